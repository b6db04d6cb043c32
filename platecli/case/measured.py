"""A table of measured traffic as a mix of lorries. In kN and mm.

A long table is sampled. Each vehicle's chance of being drawn is in proportion to the damage that it is likely to do,
and the heaviest of each kind are always drawn. The counts of the sample are then calibrated (Deville and Särndal,
1992), so that it has the whole table's sums of the third and fifth powers of the loads on axles and groups of axles.
`benchmarks/measured_traffic.py` compares its damage with that of every vehicle.
"""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from platecli.case.catalogue import COUNTED, LEADING, Vehicle
from platecli.case.load_tables import LoadTable
from platecli.case.notes import Notes
from platecli.case.sheet.traffic import TYRES, Numbers, Vehicles, read_traffic
from platecli.core.errors import CaseError, refusal
from platecli.core.names import Code

MOST_COUNTED = 240  # vehicles whose passages are counted
_MOST_LEADING = 6  # besides the heaviest, in the search for the worst point
_TRACK = 2000.0
_PRINTS = {0: [320, 220], TYRES["single"]: [320, 220], TYRES["twin"]: [320, 220, 100], TYRES["wide"]: [320, 270]}
_SPANS = 2500.0, 4000.0, 8000.0, 20_000.0
_INFLUENCE = (0.0, 0.5, 0.9, 1.5), (1.0, 0.0, -0.2, 0.0)  # of a moment in a continuous beam, by the spans from it
_SLOPES = 3, 5, 7  # those of the S-N curve, and a steeper one for its cut-off
_FOR_LIGHT_ONES = 0.05  # of the sample, which is drawn by count alone
_AT_ONCE = 50_000
Indices = NDArray[np.intp]


def measured_traffic(table: LoadTable, name: str, path: str, notes: Notes, folder: Path) -> Vehicle:
    """The prints and the track are those of fatigue load model 4, unless the load has its own."""
    file = folder / (table.table or "")
    try:
        vehicles = read_traffic(file)
    except CaseError as error:
        raise CaseError(problem._replace(key=f"{path}.table") for problem in error.errors) from None
    without_tyres = ((vehicles.loads > 0) & (vehicles.tyres == 0)).any(axis=1)
    if without_tyres.any() and not (table.print_length and table.print_width):
        message = (
            f"row {vehicles.rows[without_tyres][0]} of the table does not give the tyres of every axle; give"
            f" {', '.join(TYRES)} under tyres 1, tyres 2 and so on, or give this load print_length and print_width"
        )
        raise refusal(Code.MISSING_KEY, message, f"{path}.table")
    shares = _shares(vehicles)
    counted = sum(COUNTED in of_row for of_row in shares.values())
    sample = f", of which {counted} stand for all" if counted < np.count_nonzero(vehicles.counts) else ""
    notes.assume(
        f"{name}: {table.table} has {vehicles.counts.sum():.6g} vehicles in {len(vehicles.rows)} rows{sample};"
        f" they share the passages, on a track of {table.track or _TRACK:g} mm"
    )
    lorries = [_lorry(vehicles, number) | {"shares": shares[number]} for number in sorted(shares)]
    return Vehicle(name, "measured", [], table.track or _TRACK, road=True, lorries=lorries)


def _lorry(vehicles: Vehicles, number: int) -> dict[str, Any]:
    places = np.cumsum([0.0, *vehicles.gaps[number, :-1]]).tolist()
    axles = zip(places, vehicles.loads[number].tolist(), vehicles.tyres[number].tolist(), strict=True)
    return {
        "name": f"row {vehicles.rows[number]}",
        "axles": [[x, force, *_PRINTS[int(tyres)]] for x, force, tyres in axles if force],
    }


def _shares(vehicles: Vehicles) -> dict[int, dict[str, float]]:
    """In per cent, by the index of each vehicle that is counted or that leads the search."""
    passing = np.flatnonzero(vehicles.counts)
    shares = 100 * vehicles.counts[passing] / vehicles.counts.sum()
    samples = {COUNTED: (np.arange(len(passing)), shares)}
    if len(passing) > 2 * _MOST_LEADING:
        parts = np.array_split(passing, 1 + len(passing) // _AT_ONCE)
        of_parts = [_powers(Vehicles._make(column[part] for column in vehicles)) for part in parts]
        powers, peaks = (np.concatenate(arrays) for arrays in zip(*of_parts, strict=True))
        heaviest = np.unique(peaks.argmax(axis=0)[peaks.any(axis=0)])
        sums = np.einsum("v,vm->m", shares, powers)
        powers /= np.where(sums, sums, np.inf)
        axles = np.count_nonzero(vehicles.loads[passing], axis=1)
        samples[LEADING] = _drawn(shares, powers, axles, heaviest, _MOST_LEADING)
        if len(passing) > MOST_COUNTED:
            drawn, weights = _drawn(shares, powers, axles, heaviest, MOST_COUNTED - len(heaviest))
            samples[COUNTED] = drawn, _calibrated(weights, powers[drawn][:, sums > 0].astype(float))
    found: dict[int, dict[str, float]] = defaultdict(dict)
    for purpose, (numbers, weights) in samples.items():
        for number, weight in zip(passing[numbers].tolist(), weights.tolist(), strict=True):
            found[number][purpose] = weight
    return found


def _powers(vehicles: Vehicles) -> tuple[NDArray[Any], NDArray[Any]]:
    """Measures of damage [vehicle, measure], of which the first is 1; and the largest of each effect."""
    loads = vehicles.loads
    places = np.cumsum(vehicles.gaps, axis=1) - vehicles.gaps
    effects = [np.where(vehicles.tyres == kind, loads, 0.0) for kind in _PRINTS]
    for span in _SPANS:
        ordinates = (np.interp(abs(places - place[:, None]) / span, *_INFLUENCE) for place in places.T)
        at_axles = np.column_stack([(loads * line).sum(axis=1) for line in ordinates]).clip(0) * (loads > 0)
        effects += [at_axles, at_axles.max(axis=1, keepdims=True)]
    measures = [np.ones(len(loads)), *((effect**slope).sum(axis=1) for effect in effects for slope in _SLOPES)]
    peaks = [effect.max(axis=1) for effect in effects]
    return np.column_stack(measures).astype(np.float32), np.column_stack(peaks).astype(np.float32)


def _drawn(shares: Numbers, powers: Numbers, axles: Indices, heaviest: Indices, count: int) -> tuple[Indices, Numbers]:
    """A systematic sample in the order of axles and damage, with the share that each of its vehicles stands for."""
    damage = powers[:, 1:].sum(axis=1) / np.count_nonzero(powers[:, 1:].any(axis=0))
    sizes = shares * ((1 - _FOR_LIGHT_ONES) * damage + _FOR_LIGHT_ONES * powers[:, 0])
    sizes[heaviest] = 0.0
    order = np.lexsort((damage, axles))
    step = sizes.sum() / count
    drawn, hits = np.unique(
        order[np.cumsum(sizes[order]).searchsorted(step * (np.arange(count) + 0.5))], return_counts=True
    )
    weights = hits * step / sizes[drawn] * shares[drawn]
    return np.concatenate([heaviest, drawn]), np.concatenate([shares[heaviest], weights])


def _calibrated(weights: Numbers, powers: Numbers) -> Numbers:
    """The nearest weights w exp(powers . λ) with which each measure sums to 1. A small ridge keeps λ finite."""

    def dual(multipliers: Numbers) -> tuple[float, Numbers]:
        tilted = weights * np.exp(np.minimum(powers @ multipliers, 20.0))
        ridge = 1e-7 * multipliers
        return float(tilted.sum() - multipliers.sum() + ridge @ multipliers / 2), tilted @ powers - 1 + ridge

    def curvature(multipliers: Numbers) -> Numbers:
        tilted = weights * np.exp(np.minimum(powers @ multipliers, 20.0))
        return np.asarray((powers.T * tilted) @ powers + 1e-7 * np.eye(len(multipliers)))

    best = minimize(dual, np.zeros(powers.shape[1]), jac=True, hess=curvature, method="trust-exact")
    return np.asarray(weights * np.exp(powers @ best.x))
