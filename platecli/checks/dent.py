"""What a limit on set would find, where Zhang's collapse load fails a plate. That load leaves only a small dent."""

from collections.abc import Iterator, Sequence

from platecli.core.deck import Deck
from platecli.core.errors import Message
from platecli.core.fields import fields
from platecli.core.names import CheckId, Code, Method, Verdict
from platecli.core.results import Analysis, Check

_USUAL_LIMIT = 100  # the field's short side over the set


def dent_instead(deck: Deck, checks: Sequence[Check], analyses: Sequence[Analysis]) -> Iterator[Message]:
    """The worst failure's dent by Zhang's membrane curves, unless even a clamped field would keep more than b/100."""
    failed = (check for check in checks if check.id is CheckId.PLATE_COLLAPSE and check.verdict is Verdict.FAIL)
    worst = max(failed, key=lambda check: check.utilisation or 0.0, default=None)
    if worst is None:
        return
    curves = [found.values for found in analyses if found.method is Method.MEMBRANE and found.load == worst.load]
    if not curves:
        return
    least, most = (max(values[f"permanent_set_{edges}"] or 0.0 for values in curves) for edges in ("clamped", "pinned"))
    limit = max(field.short_side for field in fields(deck)) / _USUAL_LIMIT
    if least < limit and most:
        message = (
            f"plate.collapse fails under {worst.load}, but a limit on set may pass. By Zhang's curves a wheel that"
            f" stands leaves a dent of {least:.2g} to {most:.2g} mm, with clamped or pinned edges, and one that rolls"
            f' about twice that; b/100 is {limit:.2g} mm. To check that, add permanent_set = "b/100" to [criteria]'
        )
        yield Message(Code.SMALL_DENT, message, "criteria.permanent_set")
