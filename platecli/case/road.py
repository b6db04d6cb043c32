"""Road traffic on a deck: the lanes that loads share, and load model 1 over a whole carriageway. In N and mm."""

from collections.abc import Mapping, Sequence

from platecli.case.load_tables import LaneTable, LoadTable
from platecli.case.notes import Notes
from platecli.case.words import choose, quote, squash
from platecli.codes import en1991_2
from platecli.core.deck import Deck
from platecli.core.errors import refusal
from platecli.core.loads import TOUCH, Lane, Load, Patch
from platecli.core.names import Code, Direction, LoadType

_FIRST_LANE = 9.0  # kN/m2
_TOKEN = 1e-6  # a lane needs some pressure to have a place


def in_lanes(tables: Mapping[int, LoadTable], lanes: Sequence[LaneTable], notes: Notes) -> dict[int, LoadTable]:
    """The loads, each with the y and the tracks of the lane that it names."""
    by_name = {lane.name: lane for lane in lanes}
    placed = dict(tables)
    used = set()
    for index, table in ((index, table) for index, table in tables.items() if table.lane):
        key = f"loads[{index}].lane"
        with notes.collecting(key):
            if not lanes:
                raise refusal(Code.UNKNOWN_NAME, "the case has no lanes; add [[lanes]] with this name and a y")
            lane = by_name[choose(table.lane, by_name, "lane")]
            if table.y or table.carriageway or (table.tracks and lane.tracks):
                raise refusal(Code.CONFLICT, "the lane gives this load its place across the deck; remove its own")
            used.add(lane.name)
            given = {
                "y": lane.y,
                "tracks": table.tracks or lane.tracks,
                "direction": table.direction or Direction.ALONG,
            }
            placed[index] = table.model_copy(update=given)
    for index, lane in enumerate(lanes):
        if by_name[lane.name] is not lane:
            notes.refuse(Code.CONFLICT, f"lanes[{index}].name", f"{quote(lane.name)} is used twice; rename one")
        elif lane.name not in used:
            notes.warn(Code.NO_EFFECT, f"lanes[{index}]", f"the lane {lane.name} has no effect: no load names it")
    return placed


def on_carriageway(table: LoadTable, load: Load, path: str, deck: Deck, notes: Notes) -> tuple[Load, ...]:
    """The tandem of each lane, and then the pressure that lies on the whole carriageway.

    The first lane has the rest of its pressure with it. The others keep their width, so that none overlaps another.
    """
    assert table.carriageway is not None
    key = f"{path}.carriageway"
    start, end = table.carriageway
    if squash(table.model or "") != "lm1" or load.lane is None:
        raise refusal(Code.CONFLICT, 'a carriageway is laid out for model = "LM1"; give this load a y', key)
    if deck.endless:
        raise refusal(Code.CONFLICT, "a carriageway needs a deck with sides; give plate.width", key)
    if table.y or table.direction not in (None, Direction.ALONG):
        raise refusal(Code.CONFLICT, "the lanes run along the carriageway; remove y and direction", key)
    if start < -TOUCH or end > deck.width + TOUCH:
        raise refusal(Code.OFF_DECK, f"the carriageway is off the deck; keep it within 0 to {deck.width:g} mm", key)
    if end - start < en1991_2.LANE - TOUCH:
        raise refusal(Code.OUT_OF_RANGE, f"a lane is {en1991_2.LANE:g} mm wide; give at least that", key)
    count, width = en1991_2.notional_lanes(end - start)
    everywhere = load.lane.pressure * en1991_2.REMAINING_AREA / _FIRST_LANE
    first = load._replace(y=(start + width / 2, end - width / 2), lane=Lane(load.lane.pressure - everywhere, width))
    bare_lane = Lane(_TOKEN * everywhere, width)
    others = [
        first.scaled(axle / en1991_2.TANDEMS[0])._replace(name=f"{load.name} lane {number}", lane=bare_lane)
        for number, axle in enumerate(en1991_2.TANDEMS[1:count], 2)
    ]
    spread = Patch(0.0, deck.length, start, end, everywhere * deck.length * (end - start))
    notes.assume(
        f"{load.name}: the carriageway has {count} of the lanes, {width:g} mm wide, each placed where it is worst;"
        f" all of it but lane 1 carries {1000 * everywhere:.3g} kN/m2, which is unconfirmed for the remaining area"
    )
    area = Load(f"{load.name} spread", LoadType.PRESSURE, patches=(spread,), is_patterned=len(deck.spans) > 1)
    return first, *others, area
