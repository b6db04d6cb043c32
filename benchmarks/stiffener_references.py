"""The stiffener's checks against imperfect solid models in CalculiX. It takes about five minutes.

The allowances come from the decks whose `use` is "study", and are tried on the others.
"""

import timing

import sys

from platecli.core.names import CheckId, Method
from platecli.study.verify.comparison import table
from platecli.study.verify.runs import check_in, result_by
from platecli.study.verify.stiffeners import by_shell, capacity_of, described, has_set, passed_load, tables_of


def capacities(row):
    """The loads that the beam and the shell pass, and the least that the shell fails, over the bricks' capacity."""
    tables = tables_of(row, capacity_of(row))
    beam = check_in(result_by(Method.BEAM, tables), Method.BEAM, CheckId.BENDING)
    shell = by_shell(CheckId.BENDING, tables)
    if not shell.utilisation:
        print(f"{described(row)}: {shell.reason}")
        return None
    lower = shell.bounds[0]
    shares = passed_load(beam, 1), passed_load(shell, 1), 1 / lower if lower else float("inf")
    print(
        f"{described(row)}: the beam passes {shares[0]:.2f}; the shell gives {1 / shell.utilisation:.3f},"
        f" passes {shares[1]:.3f} and fails {shares[2]:.3f}",
        flush=True,
    )
    return shares[0] * capacity_of(row) / row["highest"], *shares[1:]


def load_for_set(row):
    """The same for the load that leaves the bricks' set."""
    tables = tables_of(row, row["set_load"]) | {"criteria": {"stiffener_set": f"{row['set']} mm"}}
    shell = by_shell(CheckId.STIFFENER_SET, tables)
    if not shell.utilisation:
        return 0.0, float("inf")
    lower = shell.bounds[0]
    shares = passed_load(shell, 1), 1 / lower if lower else float("inf")
    print(
        f"    a set of L/{row['span'] / row['set']:.0f}: the shell gives {1 / shell.utilisation:.3f},"
        f" passes {shares[0]:.3f} and fails {shares[1]:.3f}",
        flush=True,
    )
    return shares


def main():
    for use in sys.argv[1:] or ("study", "trial"):
        loads, sets = [], []
        for row in (row for row in table("calculix_stiffeners") if row["use"] == use):
            loads += filter(None, [capacities(row)])
            if has_set(row):
                sets.append(load_for_set(row))
        beam, passes, fails = zip(*loads, strict=True)
        timing.report(f"{use}: the beam's pass over the highest load", max(beam), at_most=1, note=f"{len(loads)} decks")
        timing.report(f"{use}: the shell's pass over the capacity, most", max(passes), at_most=1)
        timing.report(f"{use}: the same, least", min(passes), at_least=0.8)
        timing.report(f"{use}: the shell's failure over the capacity, least", min(fails), at_least=1)
        passes, fails = zip(*sets, strict=True)
        note = f"least {min(passes):.2f}, {len(sets)} decks"
        timing.report(f"{use}: the pass over the load that leaves the set", max(passes), at_most=1, note=note)
        timing.report(f"{use}: the failure over that load", min(fails), at_least=1)


if __name__ == "__main__":
    main()
