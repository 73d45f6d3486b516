"""A Folium map as one HTML page that needs no internet."""

import base64
import json
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import folium
import numpy as np
from branca.element import Element
from xstatic.pkg import leaflet

from .outlines import Bounds, outlines

_BROWSER = Path(__file__).with_name("browser")
_SCRIPTS = ("elements.js", "selection.js", "controls.js", "layout.js", "drawing.js", "picture.js", "map.js")


class _Verbatim(Element):
    """Text that Folium's templates leave alone."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **_: Any) -> str:
        return self.text


def _read(path: Path) -> str:
    """Without the link to a source map, which a browser's tools would try to fetch."""
    text, *_ = path.read_text(encoding="utf-8").split("//# sourceMappingURL")
    return text


@cache
def _assets() -> str:
    library = Path(leaflet.BASE_DIR)
    style = _read(library / "leaflet.css") + _read(_BROWSER / "map.css")
    scripts = [_read(library / "leaflet.js"), *(_read(_BROWSER / name) for name in _SCRIPTS)]
    return "\n".join([f"<style>{style}</style><script>", *scripts, "</script>"])


def _as_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


@lru_cache(maxsize=16)
def _outlines_as_json(bounds: Bounds) -> str:
    """They would be most of a map's text, so each ring is a flat list of steps, in hundredths of a degree."""
    rings = []
    for ring in outlines(bounds):
        hundredths = np.rint(100 * np.array(ring)).astype(int)
        rings.append(np.diff(hundredths, axis=0, prepend=0).ravel().tolist())
    return _as_json(rings)


def _packed(contents: Mapping[str, Any], bounds: Bounds) -> str:
    """In base 64, so that no name can be taken for markup or script."""
    south, west, north, east = bounds
    scene = _as_json({**contents, "bounds": [[south, west], [north, east]]})
    # The outlines are JSON already, so they are joined in as text.
    whole = scene.removesuffix("}") + f',"outlines":{_outlines_as_json(bounds)}}}'
    return base64.b64encode(whole.encode()).decode()


def render_map(contents: Mapping[str, Any], bounds: Bounds) -> str:
    """`contents` are those of a `Scene`."""
    south, west, north, east = bounds
    shown = folium.Map(
        [(south + north) / 2, (west + east) / 2],
        tiles=None,
        zoom_snap=0.05,
        scroll_wheel_zoom=False,
        track_resize=False,
    )
    shown.default_js, shown.default_css = [], []  # Folium would fetch them from the internet
    page = shown.get_root()
    page.header.add_child(_Verbatim(_assets()))
    # The dashboard's map_view.js finds the scene by its comment.
    draw = f'drawNetwork({shown.get_name()}, /*scene*/"{_packed(contents, bounds)}")'
    # On DOMContentLoaded, because Folium puts the script that makes the map after this one.
    page.script.add_child(_Verbatim(f'addEventListener("DOMContentLoaded", () => {draw});'))
    # Without Folium's random name, the same map is the same text, which is not sent to the browser again.
    return page.render().replace(shown.get_name(), "network_map")
