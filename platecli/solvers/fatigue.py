"""Rainflow counting, and damage on the curves of EN 1993-1-9 as given by secondary sources."""

import math

import numpy as np
import rainflow

from platecli.solvers.arrays import Array

CONSTANT_AMPLITUDE_LIMIT = 0.737  # of the detail category
CUT_OFF = 0.549  # of that limit


def cycles(history: Array) -> list[tuple[float, float]]:
    """Ranges and their counts in one passage of many: the history is closed at its highest peak."""
    start = int(history.argmax())
    closed = np.concatenate([history[start:], history[: start + 1]])
    return [(float(size), float(count)) for size, count in rainflow.count_cycles(closed.tolist())]


def endurance(stress_range: float, category: float) -> float:
    limit = CONSTANT_AMPLITUDE_LIMIT * category
    if stress_range >= limit:
        return 2e6 * (category / stress_range) ** 3
    return 5e6 * (limit / stress_range) ** 5 if stress_range >= CUT_OFF * limit else math.inf


def damage(counted: list[tuple[float, float]], category: float) -> float:
    """Miner's sum for one passage."""
    return sum(count / endurance(size, category) for size, count in counted)
