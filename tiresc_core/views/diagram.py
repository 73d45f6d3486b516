"""The chain and the three goals in one picture, for a manager who has not read the paper."""

from .style import GOAL_COLOURS, GREY, KINDS, ROLES, faded

_WIDTH, _BOX, _STEP = 900, 168, 244


def _box(x: float, y: int, width: float, colour: str, heading: str, *lines: str) -> str:
    middle = x + width / 2
    text = "".join(
        f'<text x="{middle}" y="{y + 41 + 17 * n}" font-size="13">{line}</text>' for n, line in enumerate(lines)
    )
    paint = f'fill="{faded(colour, 0.18)}" stroke="{colour}"'
    frame = f'<rect x="{x + 1}" y="{y}" width="{width - 2}" height="68" rx="7" {paint}/>'
    return f'{frame}<text x="{middle}" y="{y + 22}" font-weight="700">{heading}</text>{text}'


def _arrow(x: int, y: int, angle: int, kind: str) -> str:
    shape = "M-30 -4 H14 V-10 L30 0 L14 10 V4 H-30 Z"
    return f'<path d="{shape}" transform="translate({x} {y}) rotate({angle})" fill="{KINDS[kind][0]}"/>'


def chain_diagram() -> str:
    """An SVG image with a ground of its own, so that it reads in either theme."""
    colour = {role: style[0] for role, style in ROLES.items()}
    forward = [
        (colour["factory"], "Factory", "makes new tires"),
        (colour["distribution"], "Distribution centres", "and hybrid centres", "ship them"),
        (GREY, "Customers", "buy tires and", "wear them out"),
    ]
    back = [
        (GREY, "Buyers", "pay for crumb rubber", "and steel"),
        (colour["recycling"], "Recycling plants", "treat used tires", "Which to open?"),
        (colour["collection"], "Collection centres", "and other centres", "Which to open?"),
        (GREY, "CRM options", "persuade customers", "Which to run?"),
    ]
    goals = [
        ("profit", "Goal 1: robust profit", "high on average, and steady", "whichever scenario comes true"),
        ("satisfaction", "Goal 2: tires collected", "as many used tires", "taken back as possible"),
        ("distance", "Goal 3: return distance", "short trips for customers", "who bring tires back"),
    ]
    gap = (_STEP - _BOX) // 2
    parts = [_box(n * _STEP, 2, _BOX, *box) for n, box in enumerate(forward)]
    parts += [_box(n * _STEP, 138, _BOX, *box) for n, box in enumerate(back)]
    parts += [_arrow(n * _STEP - gap, 36, 0, kind) for n, kind in ((1, "supply"), (2, "delivery"))]
    parts += [_arrow(n * _STEP - gap, 172, 180, kind) for n, kind in ((1, "sales"), (2, "haul"))]
    parts += [_arrow(2 * _STEP + _BOX // 2, 104, 90, "collection")]
    parts += [f'<path d="M816 138 V104 H590" fill="none" stroke="{GREY}" stroke-width="2" stroke-dasharray="5 4"/>']
    parts += ['<text x="705" y="96" font-size="13">more used tires come back</text>']
    parts += [_box(n * 305, 238, 290, GOAL_COLOURS[goal], *words) for n, (goal, *words) in enumerate(goals)]
    ground = f'<rect x="-12" y="-10" width="{_WIDTH + 24}" height="328" rx="10" fill="#fff"/>'
    style = 'font-family="system-ui, sans-serif" font-size="14" text-anchor="middle" fill="#1f2430"'
    view = f'viewBox="-12 -10 {_WIDTH + 24} 328"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {view} {style}>{ground}{"".join(parts)}</svg>'
