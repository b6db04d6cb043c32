"""Fatigue under real traffic."""

import fatpack
import numpy as np
import pytest
from helpers import RIBS, analysis_of, case_of, check_of, deck, errors_of, run, together, values_of, wheel
from pytest import approx

from platecli.core.errors import TooLargeError
from platecli.solvers.deck.flanges import FlangeLevels
from platecli.solvers.strip.levels import REFINING

BARS = {"profile": "FB 180x14", "spacing": 300}
CLOSED = RIBS[4] | {"spacing": 600}
CORE = {"type": "web-core", "spacing": 275, "thickness": 6, "core_height": 200, "bottom_thickness": 6}
FOOT = {"location": "stiffener-foot", "category": 71}
TRACKS = {"step": 100, "shares": [7, 18, 50, 18, 7]}
TWO_SPANS = {"length": None, "spans": [2400, 2400]}


def ribbed(*loads, **keys):
    return deck(*loads, **{"stiffeners": BARS, "thickness": 14, "length": 2000, "width": 2400} | keys)


def driven(raw, *details, passages=None, combination=None, **fatigue):
    """Each load in a fatigue combination of its own."""
    loads = [load | {"name": f"load{index}"} for index, load in enumerate(raw["loads"])]
    combinations = [
        {"name": load["name"], "factors": {load["name"]: 1}, "limit_state": "fatigue"} | (combination or {})
        for load in loads
    ]
    for table, count in zip(combinations, passages or (), strict=False):
        table["passages"] = count
    table = {"gamma_m": 1, "only_listed": True, "details": list(details or [FOOT])}
    table |= ({} if passages else {"cycles": 1e6}) | fatigue
    return raw | {"loads": loads, "combinations": combinations, "fatigue": table}


def damage(raw):
    return check_of(run(raw), "fatigue").utilisation


def stress_range(raw):
    return values_of(run(raw), "finite-strip")["stress_range"]


def tyre(force=60, **keys):
    return wheel(force, 320, 220, **{"y": 1200} | keys)


def test_two_wheels_on_five_tracks_add_at_one_point():
    """Miner's sum by hand from OpenSeesPy's stresses gives 1.268."""
    tracks = {"step": 100, "shares": [20] * 5}
    result = run(driven(ribbed(tyre(60, tracks=tracks), tyre(38, tracks=tracks)), passages=[3e5, 2e6]))
    (check,) = (check for check in result.checks if check.id == "fatigue")
    rows = result.analyses[check.analysis].spectrum
    assert check.utilisation == approx(1.268, rel=0.05)
    assert sum(row.cycles / row.endurance for row in rows if row.endurance) == approx(check.utilisation, rel=1e-3)
    assert {row.line for row in rows} == {1000, 1100, 1200, 1300, 1400}


def test_the_main_girders_range_joins_the_local_one():
    plain = stress_range(driven(ribbed(tyre())))
    for stress in (50, -50, [-20, 30]):
        assert stress_range(driven(ribbed(tyre()), combination={"global_stress": {"x": stress}})) == approx(plain + 50)


def test_count_and_sum_agree_with_fatpack():
    """Five axles over three spans; fatpack counts the history and has the curve."""
    lorry = [(0, 70), (3200, 150), (8400, 90), (9700, 90), (11000, 90)]
    wheels = [{"dx": x, "dy": 0, "force": force / 2, "print_length": 320, "print_width": 270} for x, force in lorry]
    vehicle = {"type": "vehicle", "wheels": wheels, "y": 1200, "direction": "along"}
    result = run(driven(ribbed(vehicle, length=None, spans=[2000, 2500, 2000])))
    analysis = analysis_of(result, "finite-strip")
    reversals, _ = fatpack.find_reversals(np.array(analysis.series["stiffener-foot"].y), k=100_000)
    closed, residue = fatpack.find_rainflow_cycles(reversals)
    rest, _ = fatpack.find_rainflow_cycles(fatpack.concatenate_reversals(residue, residue))
    ranges = np.sort(np.ptp(np.concatenate([closed.reshape(-1, 2), rest]), axis=1))[::-1]
    counted = [row.stress_range for row in analysis.spectrum]
    assert len(counted) >= 4
    assert counted == approx(ranges[: len(counted)], rel=1e-3)
    expected = 1e6 * fatpack.TriLinearEnduranceCurve(71).find_miner_sum(ranges)
    assert check_of(result, "fatigue").utilisation == approx(expected, rel=2e-3)


def test_a_mix_is_the_sum_of_its_lorries():
    """The lorries of the note on EN 1991-2, typed out as a measured spectrum."""
    single, twin, wide = ({"print_width": 220}, {"print_width": 220, "tyres": 2, "gap": 100}, {"print_width": 270})
    lorries = [
        [(0, 70, single), (4500, 130, twin)],
        [(0, 70, single), (4200, 120, twin), (5500, 120, twin)],
        [(0, 70, single), (3200, 150, twin), (8400, 90, wide), (9700, 90, wide), (11000, 90, wide)],
        [(0, 70, single), (3400, 140, twin), (9400, 90, twin), (11200, 90, twin)],
        [(0, 70, single), (4800, 130, twin), (8400, 90, wide), (12800, 80, wide), (14100, 80, wide)],
    ]
    place = {"type": "vehicle", "y": 1900, "tracks": TRACKS, "direction": "along"}
    typed = [
        place
        | {
            "wheels": [
                {"dx": x, "dy": y, "force": force / 2, "print_length": 320} | tyres
                for x, force, tyres in axles
                for y in (0, 2000)
            ]
        }
        for axles in lorries
    ]
    mix = driven(ribbed(place | {"model": "FLM4", "mix": "medium"}, width=3600))
    assert damage(mix) == approx(damage(driven(ribbed(*typed, width=3600), passages=[4e5, 1e5, 3e5, 1.5e5, 5e4])))


def test_the_band_of_tracks_is_put_where_it_is_worst():
    def on_band(y):
        return damage(driven(ribbed(tyre(y=y, tracks={"step": 100, "shares": [10, 60, 30]}))))

    assert on_band([1050, 1350]) >= 0.99 * max(map(on_band, range(1050, 1351, 25))) > 0


def test_aashto_has_one_slope_and_a_threshold():
    """N = 22e8 ksi^3 / range^3 for category D, whose threshold is 7 ksi."""
    raw = driven(ribbed(tyre()), FOOT | {"category": "d"}, curve="AASHTO", cycles=2e5)
    in_ksi = stress_range(raw) / 6.894757
    assert damage(raw) == approx(2e5 * in_ksi**3 / 22e8)
    at_threshold = 60 * 7 / (1.75 * in_ksi)
    below, above = (
        driven(ribbed(tyre(share * at_threshold)), FOOT | {"category": "D"}, curve="AASHTO") for share in (0.98, 1.02)
    )
    assert damage(below) == 0 < damage(above)


def test_the_life_is_what_the_damage_so_far_leaves():
    new = damage(driven(ribbed(tyre(30))))
    check = check_of(run(driven(ribbed(tyre(30)), years=50, damage_so_far=0.4)), "fatigue")
    assert (check.utilisation, check.life) == approx((0.4 + new, 50 * 0.6 / new))
    assert check_of(run(driven(ribbed(tyre(20)), years=50, damage_so_far=1.2)), "fatigue").life == 0


def test_a_throat_takes_the_walls_moment():
    """Its section modulus goes with the square of its size."""
    ranges = [
        stress_range(driven(ribbed(tyre(y=1350)), {"location": "web-top", "category": 50, "throat": throat, "x": 1000}))
        for throat in (8, 4)
    ]
    assert ranges[1] == approx(4 * ranges[0], rel=1e-3)


def test_surfacing_shares_the_moment_as_a_second_layer():
    """A long print on the middle of very stiff bars: a clamped strip of two layers with one curvature.

    Over a bar M = q b^2 / 12, of which the steel takes its share of the two rigidities.
    """
    layer = {"thickness": 60, "spread": 0, "modulus": 3000}
    ribs = {"profile": "FB 600x30", "spacing": 300}
    raw = ribbed(wheel(1000, 2400, 2400, y=1200), stiffeners=ribs, surfacing=layer)
    share = 210000 * 14**3 / (210000 * 14**3 + 3000 * 60**3)
    expected = share * 6 / 14**2 * (1e6 / 2400**2) * 300**2 / 12
    detail = {"location": "plate-over-web", "category": 71, "x": 1000, "y": 1200}
    assert stress_range(driven(raw, detail)) == approx(expected, rel=0.03)


def test_the_plate_at_a_girder_is_not_below_the_hot_spot_of_a_solid():
    """CalculiX gives 437.2 MPa under 100 kN, by benchmarks/joint_solids.py."""
    raw = deck(wheel(50, 320, 220, y=1200), stiffeners=CLOSED, thickness=14, width=2400, **TWO_SPANS)
    assert 1 < 2 * stress_range(driven(raw, {"location": "plate-at-girder", "category": 125})) / 437.2 < 1.1


def test_the_stiffener_at_a_girder_has_the_support_moment():
    """A line load on two equal spans gives at most P L / (6 sqrt 3); each bar takes its own width's share."""
    raw = ribbed(wheel(200, 150, 2400, y=1200), **TWO_SPANS)
    area = 300 * 14 + 180 * 14
    centroid = 180 * 14 * 97 / area
    inertia = 300 * 14**3 / 12 + 300 * 14 * centroid**2 + 14 * 180**3 / 12 + 180 * 14 * (97 - centroid) ** 2
    detail = {"location": "stiffener-at-girder", "category": 71, "y": 1200}
    expected = 200e3 / 8 * 2400 / (6 * 3**0.5) * (187 - centroid) / inertia
    assert stress_range(driven(raw, detail)) == approx(expected, rel=0.05)


def test_the_girders_flange_has_the_static_stress_of_the_worst_position():
    raw = ribbed(tyre(100), tables={"girders": {"profile": "T 400x150x10x12"}}, **TWO_SPANS)
    probed = raw | {"loads": [tyre(100, x=2400)], "probes": [{"x": 2400, "y": 1200, "z": 401}]}
    static = analysis_of(run(probed, "finite-strip"), "finite-strip").probes[0].sy
    assert stress_range(driven(raw, {"location": "girder-flange", "category": 100})) == approx(static, rel=0.02)


def test_a_stake_weld_is_warned_of_and_checked_at_both_ends_of_its_range():
    raw = ribbed(wheel(40, 400, 400, y=825), stiffeners=CORE, width=1650)
    raw["welds"] = {"top": 100, "bottom": [65, 148]}
    detail = {"location": "web-bottom", "category": 71}
    result = run(driven(raw, detail | {"throat": 1}) | {"criteria": {"use": "road-bridge"}})
    checks = {check.load: check.utilisation for check in result.checks if check.id == "fatigue"}
    stiff = damage(driven(raw | {"welds": {"top": 100, "bottom": 148}}, detail | {"throat": 1}))
    assert checks["load0 (bottom weld 65)"] < checks["load0 (bottom weld 148)"] == approx(stiff)
    warnings = " ".join(warning.message for warning in result.warnings if warning.code == "stake-weld")
    assert all(words in warnings for words in ("no use in fatigue", "obligatory", "at most 10 mm"))
    assert "throat" in check_of(run(driven(raw, detail)), "fatigue").reason


def test_thin_surfacing_on_a_road_deck_is_warned_of():
    raw = ribbed(tyre(), surfacing={"thickness": 8, "spread": 1}, tables={"criteria": {"use": "road-bridge"}})
    assert [warning.key for warning in case_of(raw).warnings] == ["plate.surfacing.thickness"]


FLM4 = {"type": "vehicle", "model": "FLM4", "mix": "long"}


@pytest.mark.parametrize(
    ("raw", "key", "words"),
    [
        (driven(ribbed(tyre(tracks={"step": 100, "shares": [50, 40]}))), "loads[0].tracks.shares", "add up to 90"),
        (driven(ribbed(tyre(), tyre()), passages=[1000]), "combinations[1].passages", "on all or on none"),
        (driven(ribbed(tyre()), passages=[1000], cycles=1000), "fatigue.cycles", "remove cycles"),
        (together(ribbed(tyre()), passages=1000), "combinations[0].passages", "for fatigue"),
        (driven(ribbed({"type": "vehicle", "model": "FLM4"})), "loads[0].mix", "long, medium, local"),
        (driven(ribbed(FLM4 | {"model": "FLM3"})), "loads[0].mix", "no mix"),
        (driven(ribbed(FLM4 | {"model": "FLM 5"})), "loads[0].model", '"FLM'),
        (ribbed(FLM4), "loads[0].mix", "is for fatigue"),
        (together(ribbed(FLM4)), "combinations[0].factors.load0", "of its own"),
        (driven(ribbed(tyre()), FOOT | {"category": "D"}), "fatigue.details[0].category", "AASHTO"),
        (driven(ribbed(tyre()), curve="AASHTO"), "fatigue.details[0].category", "letters"),
        (driven(ribbed(tyre()), FOOT | {"x": 9000}), "fatigue.details[0].x", "0 to 2000"),
        (driven(ribbed(tyre()), FOOT | {"throat": 4}), "fatigue.details[0].throat", "web-top"),
        (driven(ribbed(tyre()), FOOT | {"location": "girder-flange"}), "fatigue.details[0].location", "girders"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_traffic_is_a_located_error(raw, key, words):
    (error,) = errors_of(raw)
    assert (error.key, words in error.message) == (key, True)


def test_fatigue_of_one_wheel_is_one_cycle_of_its_static_stress():
    settings = {
        "fatigue": {"cycles": 1e6, "gamma_m": 1.15, "details": [{"location": "stiffener-foot", "category": 80}]}
    }
    bars = {"profile": "FB 150x20", "spacing": 600}
    raw = deck(wheel(60, 300, 300, y=600), stiffeners=bars, width=1200, tables=settings)
    result = run(together(raw, limit_state="fatigue"))
    static = raw | {"loads": [wheel(60, 300, 300, x=1200, y=600)], "probes": [{"x": 1200, "y": 600, "z": 156}]}
    stress = analysis_of(run(static, "finite-strip"), "finite-strip").probes[0].sx
    assert values_of(result, "finite-strip")["stress_range"] == approx(stress, rel=2e-3)
    assert check_of(result, "fatigue").utilisation == approx(0.5 * (1.15 * stress / 80) ** 3, rel=6e-3)


@pytest.mark.parametrize("direction", ["along", "across"])
def test_fatigue_finds_the_worst_line(direction):
    details = [{"location": "web-top", "category": 71}]
    settings = {"fatigue": {"cycles": 1e6, "gamma_m": 1, "only_listed": True, "details": details}}

    def on_line(**place):
        raw = deck(
            wheel(60, 300, 300, direction=direction, **place),
            stiffeners=BARS | {"spacing": 600},
            width=1800,
            tables=settings,
        )
        return check_of(run(together(raw, limit_state="fatigue")), "fatigue").utilisation

    lines = (
        [{"y": f"{y} mm"} for y in range(100, 901, 50)]
        if direction == "along"
        else [{"x": x} for x in range(200, 1201, 200)]
    )
    assert on_line() >= 0.99 * max(on_line(**line) for line in lines) > 0


def test_fatigue_finds_the_worst_detail_of_two_spans():
    """A scan of every weld at 33 stations a span, on lines 30 mm apart, finds its worst on y = 2665."""
    hat = {"type": "hat", "height": 160, "thickness": 6, "flange_width": 150, "lip": 30, "spacing": 600}
    settings = {"fatigue": {"cycles": 1e6, "gamma_m": 1, "details": [{"location": "plate-over-web", "category": 36}]}}
    raw = deck(
        wheel(50, 200, 250), stiffeners=hat, thickness=16, length=None, spans=[3000, 4000], width=3000, tables=settings
    )
    assert check_of(run(together(raw, limit_state="fatigue")), "fatigue").utilisation > 0.99 * 38.21


def test_fatigue_is_refined_until_it_converges():
    settings = {"fatigue": {"cycles": 1e6, "gamma_m": 1, "details": [{"location": "web-bottom", "category": 71}]}}
    angle = {
        "type": "angle",
        "height": 220,
        "thickness": 10,
        "flange_width": 90,
        "flange_thickness": 12,
        "spacing": 500,
    }
    raw = deck({"type": "vehicle", "model": "LM1"}, stiffeners=angle, thickness=20, width=3000, tables=settings)
    assert values_of(run(together(raw, limit_state="fatigue")), "finite-strip")["estimated_error"] <= 0.015


def test_a_girders_flange_is_never_compared_with_the_same_model():
    """That would show no change, and so leave out the allowance for the mesh."""
    raw = ribbed(tyre(100), tables={"girders": {"profile": "T 400x150x10x12"}}, **TWO_SPANS)
    levels, sizes = FlangeLevels(case_of(raw).deck), []
    with pytest.raises(TooLargeError):
        sizes.extend(levels.model(level).model.size for level in REFINING)
    assert sizes[0] < sizes[1] < sizes[2]


def test_a_detail_that_is_not_listed_is_shown_beside_one_that_fails():
    result = run(driven(ribbed(tyre(150)), FOOT, only_listed=False, cycles=1e7))
    rows = {check.place.detail: check.verdict for check in result.checks if check.id == "fatigue"}
    assert (rows["stiffener-foot"], rows["plate-over-web"]) == ("fail", "unchecked")
