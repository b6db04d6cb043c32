"""What a surveyor looks for first: the sizes, the global stress, and who signs."""

from collections.abc import Iterator, Mapping

from platecli.case.words import squash
from platecli.core.deck import Deck, Material, Stiffener
from platecli.core.model import Case
from platecli.core.names import LimitState, Shape

_SIGNED = {"prepared": ("prepared", "preparedby"), "checked": ("checked", "checkedby"), "date": ("date",)}


def signatures(meta: Mapping[str, str]) -> dict[str, str]:
    """A field that `[meta]` lacks is left to be filled in by hand."""
    given = {squash(key): value for key, value in meta.items()}
    return {field: next((given[key] for key in keys if key in given), "") for field, keys in _SIGNED.items()}


def other_meta(meta: Mapping[str, str]) -> dict[str, str]:
    return {key: value for key, value in meta.items() if not any(squash(key) in keys for keys in _SIGNED.values())}


def _steel(material: Material) -> str:
    return f"{material.grade or ''} {material.yield_strength:g} MPa".strip()


def _walls(member: Stiffener) -> str:
    web = f"web {member.height:g} x {member.thickness:g} mm"
    if member.shape is Shape.WEB_CORE:
        return f"{web}, bottom face {member.flange_thickness:g} mm"
    name = "bulb as" if member.shape is Shape.BULB else "flange"
    flange = f", {name} {member.flange_width:.4g} x {member.flange_thickness:.3g} mm" * bool(member.flange_width)
    return (
        web + flange + f", {member.top_width:g} to {member.bottom_width:g} mm wide" * (member.shape is Shape.TRAPEZOID)
    )


def member_sizes(case: Case) -> Iterator[tuple[str, str, str, str]]:
    """Each member, its sizes as built and net of corrosion, and its steel."""
    net = case.deck
    built: Deck = case.rules.as_built if case.rules else net
    if net.is_slab:
        return
    spans = " + ".join(f"{span:g} mm" for span in (net.spans[:1] if net.continuous else net.spans))
    plate = (
        f"plate, spanning {spans}" + ", continuous" * net.continuous + f", {net.width:g} mm wide" * (not net.endless)
    )
    yield plate, f"{built.thickness:g} mm", f"{net.thickness:g} mm", _steel(net.material)
    if net.stiffener:
        yield (
            f"{net.ribs.name} at {net.ribs.spacing:g} mm",
            _walls(built.ribs),
            _walls(net.ribs),
            _steel(net.ribs.material),
        )
    if net.girders and built.girders:
        profile = net.girders.profile
        yield f"girders {profile.name}", _walls(built.girders.profile), _walls(profile), _steel(profile.material)


def global_stresses(case: Case) -> Iterator[str]:
    for scenario in (scenario for scenario in case.scenarios if any(scenario.global_stress)):
        words = scenario.global_stress.in_words
        is_range = LimitState.FATIGUE in scenario.limit_states
        yield f"{scenario.name}: {'a range of ' + words.replace(' tension', '') if is_range else words}"
