"""The network as a map of native shapes: land from the bundled outlines, flows, sites, names and a key."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from ...plan.measures import Fate, fate, has_existing, lanes, totals, unit_of
from ...plan.measures.flows import towns_of
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ..maps.outlines import Bounds, outlines
from ..maps.scene import Scene
from ..style import BLUE, GREEN, GREY, KINDS, ROLES
from . import theme
from .parts import paint
from .text import Paragraph, add_text, cut_to_lines, printable, text_width, write_in
from .theme import Box

Spot = tuple[float, float]  # on the slide

_SEA = "#E3EEF5"
_LAND = "#FBFAF6"
_BORDER = "#B9C0CA"
_MARKER = 17  # a site's diameter
_MOST_FLOWS = 120  # of each kind, the largest: more would hide the map and slow PowerPoint down
_MOST_DOTS = 400
_MOST_NAMES = 28
_NAME_SIZE = 10
_KEY_LINE = 21


class _Projection:
    """Mercator's, as on the dashboard, scaled so that all towns lie within a box."""

    def __init__(self, bounds: Bounds, box: Box) -> None:
        south, west, north, east = bounds
        top, bottom = self._stretched(north), self._stretched(south)
        room = box.inset(28)
        least_span = 1.5  # degrees: closer up, the outlines are too coarse
        self._scale = min(room.width / max(east - west, least_span), room.height / max(top - bottom, least_span))
        self._left = box.left + box.width / 2 - self._scale * (west + east) / 2
        self._top = box.top + box.height / 2 + self._scale * (top + bottom) / 2

    @staticmethod
    def _stretched(latitude: Any) -> Any:
        return np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -85, 85)))))

    def __call__(self, latitude: Any, longitude: Any) -> tuple[Any, Any]:
        """Takes numbers, or arrays of them."""
        return self._left + self._scale * longitude, self._top - self._scale * self._stretched(latitude)


def _add_path(shapes: Any, spots: Sequence[Spot], *, is_closed: bool) -> Any:
    first, *rest = [(Pt(x), Pt(y)) for x, y in spots]
    return shapes.build_freeform(*first).add_line_segments(rest, close=is_closed).convert_to_shape()


def _ring_in_box(ring: list[list[float]], project: _Projection, box: Box) -> list[Spot]:
    """Points outside are moved to the box's edge. That cuts the shape to the box, since the points lie close."""
    across, down = project(*np.array(ring).T)
    across = np.clip(across, box.left, box.right).round(1)
    down = np.clip(down, box.top, box.bottom).round(1)
    if min(np.ptp(across), np.ptp(down)) < 1:  # all outside, or too small to see
        return []
    spots = list(zip(across.tolist(), down.tolist(), strict=True))
    return [spot for spot, _repeats in groupby(spots)]


def _draw_land(shapes: Any, bounds: Bounds, project: _Projection, box: Box) -> None:
    paint(shapes.add_shape(MSO_SHAPE.RECTANGLE, *box.emu), _SEA)
    for ring in outlines(bounds):
        if spots := _ring_in_box(ring, project, box):
            paint(_add_path(shapes, spots, is_closed=True), _LAND, _BORDER, 0.5)
    paint(shapes.add_shape(MSO_SHAPE.RECTANGLE, *box.emu), None, _BORDER)


def _arc(start: Spot, end: Spot, bend: float) -> list[Spot]:
    """A parabola, whose middle lies to one side by `bend` times its length."""
    across, down = end[0] - start[0], end[1] - start[1]
    spots = []
    for share in np.linspace(0, 1, 13):
        aside = 4 * bend * share * (1 - share)
        spots.append((start[0] + share * across + aside * down, start[1] + share * down - aside * across))
    return spots


def _draw_flows(shapes: Any, plan: Plan, towns: dict[str, Spot]) -> list[str]:
    """From town to town, as wide as the root of the amount. Gives the kinds that it drew."""
    amounts: dict[str, dict[tuple[str, str], float]] = {kind: defaultdict(float) for kind in KINDS}
    largest: dict[str, float] = defaultdict(float)  # by unit
    for (kind, start, end), amount in lanes(plan).items():
        origin, destination = towns_of(plan, kind, start, end)
        if towns[origin] != towns[destination] and amount > 0:
            amounts[kind][origin, destination] += amount
            largest[unit_of(kind)] = max(largest[unit_of(kind)], amounts[kind][origin, destination])
    for number, (kind, by_lane) in enumerate(amounts.items()):
        bend = 0.04 + 0.02 * number  # so that two kinds on one lane lie apart
        for origin, destination in sorted(by_lane, key=lambda lane: -by_lane[lane])[:_MOST_FLOWS]:
            share = by_lane[origin, destination] / largest[unit_of(kind)]
            path = _add_path(shapes, _arc(towns[origin], towns[destination], bend), is_closed=False)
            paint(path, None, KINDS[kind].colour, 0.4 + 3 * math.sqrt(share))
    return [kind for kind, by_lane in amounts.items() if by_lane]


class _Look(NamedTuple):
    """Of a site's marker."""

    letter: str
    fill: str
    ring: str = theme.WHITE
    ring_width: float = 0.75


_OPENED = _Look("", theme.WHITE, theme.INK, 2.25)
_KEPT = _Look("", theme.RULE)
_CLOSED = _Look("×", theme.WHITE, GREY, 1.25)


def _role_look(role: str) -> _Look:
    return _Look(ROLES[role].letter, ROLES[role].colour)


def _site_look(role: str, what: Fate) -> _Look:
    if what is Fate.CLOSED:
        return _CLOSED
    if what is Fate.OPENED:
        return _role_look(role)._replace(ring=_OPENED.ring, ring_width=_OPENED.ring_width)
    return _role_look(role)


def _square(middle: Spot, side: float) -> Box:
    return Box(middle[0] - side / 2, middle[1] - side / 2, side, side)


def _add_marker(shapes: Any, middle: Spot, look: _Look) -> Any:
    marker = shapes.add_shape(MSO_SHAPE.OVAL, *_square(middle, _MARKER).emu)
    paint(marker, look.fill, look.ring, look.ring_width)
    ink = theme.WHITE if look.fill in (BLUE, GREEN) else theme.INK
    write_in(marker, [Paragraph(look.letter, 10, ink, is_bold=True)], align=PP_ALIGN.CENTER, anchor=MSO_ANCHOR.MIDDLE)
    return marker


def _overlaps(one: Box, other: Box) -> bool:
    return one.left < other.right and other.left < one.right and one.top < other.bottom and other.top < one.bottom


def _spiral(middle: Spot) -> Iterator[Spot]:
    """Spots ever further from a town: the town itself, and then rings around it."""
    yield middle
    for ring in range(1, 40):
        radius = ring * _MARKER / 2
        for angle in np.linspace(0, 2 * math.pi, 6 * ring, endpoint=False):
            yield middle[0] + radius * math.cos(angle), middle[1] + radius * math.sin(angle)


def _free_spot(town: Spot, taken: Sequence[Spot]) -> Spot:
    for spot in _spiral(town):
        if all(math.dist(spot, other) > _MARKER - 0.5 for other in taken):
            return spot
    return town


def _draw_sites(shapes: Any, plan: Plan, fates: dict[str, Fate], towns: dict[str, Spot]) -> dict[str, list[Box]]:
    """Each takes the nearest free spot to its town. Gives the markers' boxes, by town."""
    markers: dict[str, list[Box]] = defaultdict(list)
    taken: list[Spot] = []
    for name, what in fates.items():
        site = plan_inputs(plan).facilities[name]
        middle = _free_spot(towns[site.place], taken)
        taken.append(middle)
        markers[site.place].append(_square(middle, _MARKER))
        _add_marker(shapes, middle, _site_look(site.role, what)).name = printable(name)
    return markers


def _spots_for_name(around: Sequence[Box], width: float) -> list[Box]:
    """To the right of a town's markers, to the left, below and above."""
    left, right = min(box.left for box in around), max(box.right for box in around)
    top, bottom = min(box.top for box in around), max(box.bottom for box in around)
    height = 1.3 * _NAME_SIZE
    level, centred = (top + bottom - height) / 2, (left + right - width) / 2
    corners = (right + 2, level), (left - width - 2, level), (centred, bottom + 1), (centred, top - height - 1)
    return [Box(x, y, width, height) for x, y in corners]


def _draw_names(shapes: Any, box: Box, towns: dict[str, Spot], markers: dict[str, list[Box]]) -> None:
    """In the order of `towns`, each where it covers no marker and no other name. One with no such spot is left out."""
    taken = [marker for boxes in markers.values() for marker in boxes]
    for town in list(towns)[: max(_MOST_NAMES, len(markers))]:
        has_site = town in markers
        name = Paragraph(town, _NAME_SIZE, theme.INK if has_site else theme.QUIET, is_bold=has_site)
        name = cut_to_lines(name, 130, 1)
        width = text_width(name.text, name.size, is_bold=name.is_bold) + 4
        for spot in _spots_for_name(markers.get(town, [_square(towns[town], 4)]), width):
            is_inside = box.left < spot.left and spot.right < box.right
            if is_inside and not any(_overlaps(spot, other) for other in taken):
                label = shapes.add_textbox(*spot.emu)
                write_in(label, [name], align=PP_ALIGN.CENTER)
                if has_site:  # where most lines meet
                    paint(label, _LAND)
                taken.append(spot)
                break


def _draw_key(shapes: Any, box: Box, looks: dict[str, _Look], kinds: Sequence[str]) -> None:
    step = min(_KEY_LINE, box.height / (len(looks) + len(kinds)))
    for number, label in enumerate([*looks, *kinds]):
        middle = box.left + _MARKER / 2, box.top + (number + 0.5) * step
        if label in looks:
            _add_marker(shapes, middle, looks[label])
            text = label
        else:
            stroke = Box(box.left, middle[1] - 1.5, _MARKER, 3)
            paint(shapes.add_shape(MSO_SHAPE.RECTANGLE, *stroke.emu), KINDS[label].colour)
            text = KINDS[label].label
        add_text(shapes, Box(box.left + _MARKER + 8, middle[1] - 8, box.width - _MARKER - 8, 16), [Paragraph(text, 12)])


def _key_looks(plan: Plan, fates: dict[str, Fate]) -> dict[str, _Look]:
    roles = {plan_inputs(plan).facilities[name].role for name, what in fates.items() if what is not Fate.CLOSED}
    looks = {ROLES[role].label: _role_look(role) for role in ROLES if role in roles}
    if Fate.OPENED in fates.values():
        looks["Opened or converted"] = _OPENED
    if has_existing(plan):
        looks["Kept"] = _KEPT
    if Fate.CLOSED in fates.values():
        looks["Closed"] = _CLOSED
    return looks


def add_map(slide: Any, box: Box, key_box: Box, plan: Plan, existing: Collection[str]) -> None:
    """Candidates that stay unbuilt are left out. A distribution centre ships whether it is converted or not."""
    scene = Scene(plan_inputs(plan).places)
    project = _Projection(scene.bounds, box)
    fates = {}
    for name, site in plan_inputs(plan).facilities.items():
        what = fate(plan, name, existing)
        if what is not Fate.UNUSED or site.role == "distribution":
            fates[name] = what
    with_sites = {plan_inputs(plan).facilities[name].place for name in fates}
    delivered, collected = totals(plan, "delivery", "customer"), totals(plan, "collection", "source")
    by_rank = sorted(scene.towns, key=lambda town: (town not in with_sites, -delivered[town,] - collected[town,]))
    towns = {town: project(scene.towns[town]["lat"], scene.towns[town]["lon"]) for town in by_rank}

    # Shapes are gathered into one group at the end: a group works out its extent anew for each that it gains.
    shapes, first = slide.shapes, len(slide.shapes)
    _draw_land(shapes, scene.bounds, project, box)
    kinds = _draw_flows(shapes, plan, towns)
    for spot in list(towns.values())[:_MOST_DOTS]:
        paint(shapes.add_shape(MSO_SHAPE.OVAL, *_square(spot, 3.5).emu), theme.QUIET)
    markers = _draw_sites(shapes, plan, fates, towns)
    _draw_names(shapes, box, towns, markers)
    _draw_key(shapes, key_box, _key_looks(plan, fates), kinds)
    shapes.add_group_shape(list(shapes)[first:]).name = "Map"
