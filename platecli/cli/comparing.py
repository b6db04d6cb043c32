"""The command `diff`."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Annotated, Any

import typer

from platecli.cli.options import Force, Jobs, Kind, Output, Report, Saved

Side = Annotated[str, typer.Argument(help="A result as .json; or a case file or a folder of them, which is then run.")]


def diff(
    old: Side,
    new: Side,
    kind: Kind = None,
    output: Output = None,
    report: Report = None,
    saved: Saved = None,
    force: Force = False,
    jobs: Jobs = None,
) -> None:
    """List each input and check that changed. Exits with 1 if a verdict got worse."""
    from platecli.cli import outputs, streams
    from platecli.report.diff import Comparison, written
    from platecli.study import interrupts
    from platecli.study.diff import changes, exit_code

    targets = outputs.targets_of(kind, output, report, saved)
    streams.check_targets([target.path for target in targets], force, [old, new])

    def parts(target: outputs.Target) -> list[str | bytes]:
        return list(outputs.encoded_for(target, written(found, target.kind, streams.screen(target.path))))

    with interrupts.held():
        found = Comparison(old, new, list(changes(_cases(old, jobs), _cases(new, jobs))))
        streams.write_each([(partial(parts, target), target.path) for target in targets])
    raise typer.Exit(exit_code(found.changes))


def _cases(file: str, jobs: int | None) -> Sequence[Mapping[str, Any]]:
    """The cases of one side, as the JSON has them. A case that cannot be run is an error of the command."""
    import json

    from platecli.cli.progress import progress
    from platecli.core.errors import CaseError, Message
    from platecli.core.names import Code
    from platecli.report import as_json
    from platecli.report.text import Screen
    from platecli.study.batch import run_batch
    from platecli.study.diff import is_result, saved_cases
    from platecli.study.pool import Workers
    from platecli.study.tasks import find_tasks

    if is_result(file):
        return saved_cases(file)
    with progress() as report:
        texts = run_batch(find_tasks([file], {}, ()), partial(as_json.of_case, Screen()), Workers(jobs, report))
    cases = list(map(json.loads, texts))
    for case in (case for case in cases if case["errors"]):
        raise CaseError((Message(**error | {"code": Code(error["code"])}) for error in case["errors"]), case["file"])
    return cases
