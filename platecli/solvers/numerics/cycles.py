"""Rainflow counting of a stress history."""

import numpy as np
import rainflow

from platecli.solvers.numerics.arrays import Array


def cycles(history: Array) -> list[tuple[float, float]]:
    """Stress ranges and their counts in one passage of many (ASTM E1049): the history is closed at its highest peak."""
    start = int(history.argmax())
    closed = np.concatenate([history[start:], history[: start + 1]])
    closed = closed[np.diff(closed, prepend=np.inf) != 0]
    is_reversal = np.pad(np.diff(np.sign(np.diff(closed))) != 0, 1, constant_values=True)
    reversals = closed[is_reversal].tolist() if len(closed) > 2 else []
    return [(float(size), float(count)) for size, count in rainflow.count_cycles(reversals)]
