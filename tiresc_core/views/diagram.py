"""The chain and the three goals in one picture, for a manager who has not read the paper."""

from typing import NamedTuple

from .style import GOAL_COLOURS, GREY, KINDS, ROLES, faded

# In pixels. The forward chain runs to the right along the top, and the reverse chain back to the left below it.
_WIDTH = 900
_BOX_WIDTH = 168
_BOX_HEIGHT = 68
_COLUMN_STEP = 244
_FORWARD_TOP = 2
_REVERSE_TOP = 138
_GOALS_TOP = 238
_GOAL_WIDTH = 290
_GOAL_STEP = 305
_RIGHT, _DOWN, _LEFT = 0, 90, 180  # degrees


class _Box(NamedTuple):
    colour: str
    heading: str
    lines: tuple[str, ...]


_FORWARD = (
    _Box(ROLES["factory"].colour, "Factory", ("makes new tires",)),
    _Box(ROLES["distribution"].colour, "Distribution centres", ("and hybrid centres", "ship them")),
    _Box(GREY, "Customers", ("buy tires and", "wear them out")),
)
_REVERSE = (
    _Box(GREY, "Buyers", ("pay for crumb rubber", "and steel")),
    _Box(ROLES["recycling"].colour, "Recycling plants", ("treat used tires", "Which to open?")),
    _Box(ROLES["collection"].colour, "Collection centres", ("and other centres", "Which to open?")),
    _Box(GREY, "CRM options", ("persuade customers", "Which to run?")),
)
_GOALS = (
    _Box(
        GOAL_COLOURS["profit"],
        "Goal 1: robust profit",
        ("high on average, and steady", "whichever scenario comes true"),
    ),
    _Box(GOAL_COLOURS["satisfaction"], "Goal 2: tires collected", ("as many used tires", "taken back as possible")),
    _Box(GOAL_COLOURS["distance"], "Goal 3: return distance", ("short trips for customers", "who bring tires back")),
)
# From the CRM options up to the arrow of collection.
_INFLUENCE = (
    f'<path d="M816 138 V104 H590" fill="none" stroke="{GREY}" stroke-width="2" stroke-dasharray="5 4"/>'
    '<text x="705" y="96" font-size="13">more used tires come back</text>'
)


def _box(box: _Box, left: int, top: int, width: int) -> str:
    middle = left + width / 2
    paint = f'fill="{faded(box.colour, 0.18)}" stroke="{box.colour}"'
    parts = [
        f'<rect x="{left + 1}" y="{top}" width="{width - 2}" height="{_BOX_HEIGHT}" rx="7" {paint}/>',
        f'<text x="{middle}" y="{top + 22}" font-weight="700">{box.heading}</text>',
    ]
    for number, line in enumerate(box.lines):
        parts.append(f'<text x="{middle}" y="{top + 41 + 17 * number}" font-size="13">{line}</text>')
    return "".join(parts)


def _row(boxes: tuple[_Box, ...], top: int, width: int = _BOX_WIDTH, step: int = _COLUMN_STEP) -> str:
    return "".join(_box(box, column * step, top, width) for column, box in enumerate(boxes))


def _arrow(kind: str, x: int, y: int, angle: int) -> str:
    shape = "M-30 -4 H14 V-10 L30 0 L14 10 V4 H-30 Z"  # pointing right, around its middle
    return f'<path d="{shape}" transform="translate({x} {y}) rotate({angle})" fill="{KINDS[kind].colour}"/>'


def _arrows() -> str:
    first_gap = (_BOX_WIDTH + _COLUMN_STEP) // 2
    second_gap = first_gap + _COLUMN_STEP
    third_column = 2 * _COLUMN_STEP + _BOX_WIDTH // 2
    forward = _FORWARD_TOP + _BOX_HEIGHT // 2
    reverse = _REVERSE_TOP + _BOX_HEIGHT // 2
    arrows = [
        _arrow("supply", first_gap, forward, _RIGHT),
        _arrow("delivery", second_gap, forward, _RIGHT),
        _arrow("collection", third_column, (forward + reverse) // 2, _DOWN),
        _arrow("haul", second_gap, reverse, _LEFT),
        _arrow("sales", first_gap, reverse, _LEFT),
    ]
    return "".join(arrows)


def chain_diagram() -> str:
    """An SVG image with a ground of its own, so that it reads in either theme."""
    parts = [
        f'<rect x="-12" y="-10" width="{_WIDTH + 24}" height="328" rx="10" fill="#fff"/>',
        _row(_FORWARD, _FORWARD_TOP),
        _row(_REVERSE, _REVERSE_TOP),
        _arrows(),
        _INFLUENCE,
        _row(_GOALS, _GOALS_TOP, _GOAL_WIDTH, _GOAL_STEP),
    ]
    view = f'viewBox="-12 -10 {_WIDTH + 24} 328"'
    style = 'font-family="system-ui, sans-serif" font-size="14" text-anchor="middle" fill="#1f2430"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {view} {style}>{"".join(parts)}</svg>'
