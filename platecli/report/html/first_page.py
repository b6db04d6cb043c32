"""What a surveyor looks for first: the sizes, and who signs."""

from collections.abc import Iterator, Mapping

from platecli.case.words import squash
from platecli.core.deck import Deck, Material, Stiffener
from platecli.core.model import Case
from platecli.core.names import Shape

Row = tuple[str, str, str, str]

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
    flange = f", {name} {member.flange_width:.4g} x {member.flange_thickness:.3g} mm" if member.flange_width else ""
    widths = f", {member.top_width:g} to {member.bottom_width:g} mm wide" if member.shape is Shape.TRAPEZOID else ""
    return web + flange + widths


def member_sizes(case: Case) -> Iterator[Row]:
    """Each member, its sizes as built and net of corrosion, and its steel."""
    net = case.deck
    built: Deck = case.rules.as_built if case.rules else net
    if net.is_slab:
        return
    spans = " + ".join(f"{span:g} mm" for span in (net.spans[:1] if net.continuous else net.spans))
    continuous = ", continuous" if net.continuous else ""
    width = "" if net.endless else f", {net.width:g} mm wide"
    plate = f"plate, spanning {spans}{continuous}{width}"
    yield plate, f"{built.thickness:g} mm", f"{net.thickness:g} mm", _steel(net.material)
    for strake, gross in zip(net.strakes, built.strakes, strict=True):
        name = "strake from y {:g} mm to {:g} mm".format(*strake.y)
        yield name, f"{gross.thickness:g} mm", f"{strake.thickness:g} mm", _steel(strake.material)
    if net.stiffener:
        name = f"{net.ribs.name} at {net.ribs.spacing:g} mm"
        yield name, _walls(built.ribs), _walls(net.ribs), _steel(net.ribs.material)
    yield from dict.fromkeys(_girders(net, built))
    yield from dict.fromkeys(_pillars(net, built))


def _girders(net: Deck, built: Deck) -> Iterator[Row]:
    along = zip(net.longitudinal_girders, built.longitudinal_girders, strict=True)
    kinds = [("girders", net.girders, built.girders), ("end girders", net.end_girders, built.end_girders)]
    kinds += [("longitudinal girders", girder.kind, gross.kind) for girder, gross in along]
    for name, kind, gross in kinds:
        if kind and gross:
            profile = kind.profile
            yield f"{name} {profile.name}", _walls(gross.profile), _walls(profile), _steel(profile.material)


def _pillars(net: Deck, built: Deck) -> Iterator[Row]:
    for pillar, gross in zip(net.pillars, built.pillars, strict=True):
        if pillar.section and gross.section:
            yield (
                f"pillars {pillar.section.name}, {pillar.height:g} mm high",
                f"wall {gross.section.thickness:g} mm",
                f"wall {pillar.section.thickness:g} mm",
                _steel(pillar.section.material),
            )
