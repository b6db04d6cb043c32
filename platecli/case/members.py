"""Materials and profiles, net of corrosion."""

import math

from platecli.case import catalogue
from platecli.case.profile_names import pillar_profile, profile
from platecli.case.tables import MaterialTable, PillarTable, ProfileTable, StiffenersTable, StrakeTable
from platecli.case.wastage import check_wastage, loss_of
from platecli.core.deck import Material, PillarSection, Stiffener
from platecli.core.errors import CaseError, refusal
from platecli.core.names import Code, Shape

_MAX_YIELD_STRAIN = 0.01


def resolve_material(table: MaterialTable, thickness: float, path: str) -> Material:
    grade = None if table.grade is None else catalogue.grade(table.grade, thickness, f"{path}.grade")
    strength = grade.strength if grade else table.yield_strength or 0.0
    if table.welded_yield_strength and table.welded_yield_strength > strength:
        message = f"welding does not make a metal stronger than its {strength:g} MPa; check the two strengths"
        raise refusal(Code.CONFLICT, message, f"{path}.welded_yield_strength")
    modulus = table.youngs_modulus or (grade.modulus if grade else catalogue.STEEL_MODULUS)
    density = table.density or (grade.density if grade else None)
    if density is None and 190000 <= modulus <= 225000:
        density = catalogue.STEEL_DENSITY
    if strength / modulus > _MAX_YIELD_STRAIN:
        message = f"{modulus:g} MPa gives a yield strain of {strength / modulus:.1%}; check its unit (steel: 210000)"
        raise refusal(Code.OUT_OF_RANGE, message, f"{path}.youngs_modulus")
    if table.hardening_modulus > modulus / 2:
        message = "this is the slope after yield, so it is far below youngs_modulus; give at most half of that"
        raise refusal(Code.OUT_OF_RANGE, message, f"{path}.hardening_modulus")
    welded = table.welded_yield_strength or (grade.welded if grade else None)
    tensile = table.tensile_strength or (grade.tensile if grade else None)
    if tensile and tensile < (welded or strength):
        message = f"this is below the yield strength of {welded or strength:g} MPa; check the two strengths"
        raise refusal(Code.CONFLICT, message, f"{path}.tensile_strength")
    hardening = table.hardening_modulus
    material = Material(welded or strength, modulus, table.poisson, hardening, density, None, bool(welded), tensile)
    return material._replace(grade=grade.name, is_tempered=grade.is_tempered) if grade else material


def material_of(
    table: ProfileTable | PillarTable | StrakeTable, of_plate: MaterialTable | None, thickness: float, path: str
) -> Material:
    """The material of a member or a strake at this thickness: the one that it states, or else the plate's."""
    if table.material:
        return resolve_material(table.material, thickness, f"{path}.material")
    return resolve_material(of_plate or MaterialTable(), thickness, "material")


def resolve_stiffener(table: StiffenersTable, plate_material: MaterialTable | None) -> Stiffener:
    sizes = {
        "height": table.height or table.core_height,
        "flange_thickness": table.flange_thickness or table.bottom_thickness,
    }
    net = _net_profile(table.model_copy(update=sizes), plate_material, "stiffeners")
    crown = net.flange_width if net.shape is Shape.HAT else 0.0
    stiffener = net._replace(
        spacing=table.spacing,
        top_width=table.top_width or crown,
        bottom_width=table.bottom_width or crown,
        lip=table.lip or 0.0,
        diaphragms=table.diaphragms,
    )
    _check_proportions(stiffener, table, "stiffeners")
    return stiffener


def resolve_girder(table: ProfileTable, plate_material: MaterialTable | None, path: str) -> Stiffener:
    girder = _net_profile(table, plate_material, path)
    _check_proportions(girder, table, path)
    return girder


def resolve_pillar(table: PillarTable, plate_material: MaterialTable | None, path: str) -> PillarSection | None:
    """A pillar's section, or None for a rigid point."""
    if table.profile is None:
        return None
    name, shape, depth, width, web, flange = pillar_profile(table.profile, f"{path}.profile")
    check_wastage(table, path, web, flange)
    material = material_of(table, plate_material, max(web, flange), path)
    return PillarSection(
        name, shape, depth, width, web - loss_of(table, web), flange - loss_of(table, flange, web), material
    )


def _net_profile(table: ProfileTable, plate_material: MaterialTable | None, path: str) -> Stiffener:
    gross = _gross_profile(table, path)
    loss = loss_of(table, gross.thickness)
    of_flange = loss if gross.shape is Shape.BULB else loss_of(table, gross.flange_thickness, gross.thickness)
    thickest = gross.thickness if gross.shape is Shape.BULB else max(gross.thickness, gross.flange_thickness)
    try:
        material = material_of(table, plate_material, thickest, path)
    except CaseError:
        material_of(table, plate_material, 0.0, path)  # raises if the material itself is at fault
        order = "the sizes are height x flange width x web x flange thickness, or web + flange"
        message = f"{gross.name} has a wall {thickest:g} mm thick; check it ({order}), or give yield_strength"
        raise refusal(Code.OUT_OF_RANGE, message, f"{path}.{'profile' if table.profile else 'thickness'}") from None
    check_wastage(table, path, *filter(None, (gross.thickness, gross.flange_thickness)))
    return Stiffener(
        shape=gross.shape,
        spacing=math.inf,
        height=gross.height,
        thickness=gross.thickness - loss,
        material=material,
        flange_width=gross.flange_width - (loss if gross.shape is Shape.BULB else 0.0),
        flange_thickness=gross.flange_thickness and gross.flange_thickness - of_flange,
        name=gross.name,
    )


def _gross_profile(table: ProfileTable, path: str) -> catalogue.Profile:
    if table.profile is not None:
        return profile(table.profile, f"{path}.profile")
    shape = table.type or Shape.FLAT
    thickness = table.thickness or 0.0
    height = table.height or 0.0
    if shape is Shape.BULB:
        return catalogue.bulb(height, thickness)
    flange = table.flange_thickness or (0.0 if shape is Shape.FLAT else thickness)
    return catalogue.Profile(
        f"{shape} {height:g}x{thickness:g}", shape, height, thickness, table.flange_width or 0.0, flange
    )


def _check_proportions(rib: Stiffener, table: ProfileTable, path: str) -> None:
    widest = max(rib.flange_width, rib.top_width, rib.bottom_width) + rib.thickness
    narrowest = min(size for size in (rib.flange_width, rib.top_width, rib.bottom_width, math.inf) if size)
    flange = 0.0 if rib.shape is Shape.WEB_CORE else rib.flange_thickness
    if widest >= rib.spacing:
        raise refusal(
            Code.CONFLICT, f"stiffeners {widest:g} mm wide touch at this spacing; widen it", f"{path}.spacing"
        )
    if rib.height <= max(rib.thickness, 2 * flange):
        key, message = "height", "the web is no higher than it is thick; check the sizes"
    elif narrowest <= rib.thickness:
        key, message = "thickness", "a flange is no wider than the web is thick; check the sizes"
    elif rib.shape is not Shape.HAT and rib.lip > rib.height / 2:
        key, message = "lip", "the lips overlap; give at most half the height"
    else:
        return
    raise refusal(Code.CONFLICT, message, f"{path}.{'profile' if table.profile else key}")
