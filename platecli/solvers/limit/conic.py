"""The highest load factor that moments within their limits can balance, by Clarabel."""

from typing import NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from platecli.solvers.limit.bernstein import Matrix
from platecli.solvers.limit.criteria import Cones
from platecli.solvers.numerics.arrays import Array


class Optimum(NamedTuple):
    """The highest load factor, the moments that carry it, and the multipliers, which are a mechanism."""

    factor: float
    moments: Array
    multipliers: Array  # of the equations


def highest_factor(equations: Matrix, loads: Array, cones: Cones, hinges: Array) -> Optimum:
    """Maximise the factor in `equations @ moments = factor * loads`, with the moments within yield.

    This is a second-order cone programme. The moments are ordered (component, point) for the cones, and then one
    for each row (sagging, hogging) of `hinges`. Callers check what they use of the answer, so the solver's status
    is not asked.
    """
    points = len(cones.offsets)
    count = len(hinges)
    scales = 1 / np.sqrt((equations * equations).sum(axis=1))
    criterion = sparse.hstack(
        [sparse.kron(sparse.eye_array(points), sparse.csr_array(column[:, None])) for column in cones.shape.T]
    )
    limits = sparse.vstack([sparse.eye_array(count), -sparse.eye_array(count)]) if count else sparse.csr_array((0, 0))
    inequalities = sparse.block_diag([criterion, limits])
    matrix = sparse.block_array(
        [[sparse.diags_array(scales) @ equations, sparse.csr_array(-(scales * loads)[:, None])], [inequalities, None]],
        format="csc",
    )
    matrix.eliminate_zeros()
    cone_types = [
        clarabel.ZeroConeT(len(loads)),
        *[clarabel.SecondOrderConeT(cones.size)] * (cones.offsets.size // cones.size),
    ]
    if count:
        cone_types.append(clarabel.NonnegativeConeT(2 * count))
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_iter = 80
    settings.max_threads = 1
    settings.tol_gap_rel = settings.tol_gap_abs = 1e-5
    settings.tol_feas = 1e-7
    settings.direct_solve_method = "qdldl"
    unknowns = matrix.shape[1]
    no_quadratic_cost = sparse.csc_array((unknowns, unknowns))
    cost = np.r_[np.zeros(unknowns - 1), -1.0]  # the last unknown is the load factor
    right_side = np.concatenate([np.zeros(len(loads)), cones.offsets.ravel(), hinges.T.ravel()])
    result = clarabel.DefaultSolver(no_quadratic_cost, cost, matrix, right_side, cone_types, settings).solve()
    solution = np.nan_to_num(np.array(result.x))
    duals = np.nan_to_num(np.array(result.z[: len(loads)]))
    return Optimum(factor=float(solution[-1]), moments=solution[:-1], multipliers=-scales * duals)
