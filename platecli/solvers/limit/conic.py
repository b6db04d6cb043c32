"""The highest load factor that moments within their limits can balance, by Clarabel."""

from typing import NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from platecli.solvers.arrays import Array
from platecli.solvers.limit.bernstein import Matrix
from platecli.solvers.limit.criteria import Cones


class Optimum(NamedTuple):
    factor: float
    moments: Array
    multipliers: Array  # of the equations


def highest_factor(equations: Matrix, loads: Array, cones: Cones, hinges: Array) -> Optimum:
    """`equations @ moments = factor * loads`.

    The moments are [component, point] of the cones, and then one for each row (sagging, hogging) of `hinges`.
    Callers check what they use of the answer, so the solver's status is not asked.
    """
    points, count = len(cones.offsets), len(hinges)
    scales = 1 / np.sqrt((equations * equations).sum(axis=1))
    criterion = sparse.hstack(
        [sparse.kron(sparse.eye_array(points), sparse.csr_array(each[:, None])) for each in cones.shape.T]
    )
    limits = sparse.vstack([sparse.eye_array(count), -sparse.eye_array(count)]) if count else sparse.csr_array((0, 0))
    inequalities = sparse.block_diag([criterion, limits])
    matrix = sparse.block_array(
        [[sparse.diags_array(scales) @ equations, sparse.csr_array(-(scales * loads)[:, None])], [inequalities, None]],
        format="csc",
    )
    matrix.eliminate_zeros()
    kinds = [
        clarabel.ZeroConeT(len(loads)),
        *[clarabel.SecondOrderConeT(cones.size)] * (cones.offsets.size // cones.size),
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_iter, settings.max_threads = False, 80, 1
    settings.tol_gap_rel = settings.tol_gap_abs = 1e-5
    settings.tol_feas = 1e-7
    settings.direct_solve_method = "qdldl"
    unknowns = matrix.shape[1]
    found = clarabel.DefaultSolver(
        sparse.csc_array((unknowns, unknowns)),
        np.r_[np.zeros(unknowns - 1), -1.0],
        matrix,
        np.concatenate([np.zeros(len(loads)), cones.offsets.ravel(), hinges.T.ravel()]),
        kinds + [clarabel.NonnegativeConeT(2 * count)] * bool(count),
        settings,
    ).solve()
    solution = np.nan_to_num(np.array(found.x))
    return Optimum(float(solution[-1]), solution[:-1], -scales * np.nan_to_num(np.array(found.z[: len(loads)])))
