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

_HERE = Path(__file__).parent


class _Verbatim(Element):
    """Text that Folium's templates leave alone."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **_: Any) -> str:
        return self.text


@cache
def _assets() -> str:
    def read(folder: Path, name: str) -> str:
        return (folder / name).read_text(encoding="utf-8").split("//# sourceMappingURL")[0]

    library = Path(leaflet.BASE_DIR)
    style = read(library, "leaflet.css") + read(_HERE, "map_layer.css")
    scripts = read(library, "leaflet.js"), read(_HERE, "map_filters.js"), read(_HERE, "map_layer.js")
    return "\n".join([f"<style>{style}</style><script>", *scripts, "</script>"])


def _as_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


@lru_cache(maxsize=16)
def _outlines_as_json(bounds: Bounds) -> str:
    """They would be most of a map's text, so each ring is a flat list of steps, in hundredths of a degree."""
    rings = (np.rint(100 * np.array(ring)).astype(int) for ring in outlines(bounds))
    return _as_json([np.diff(ring, axis=0, prepend=0).ravel().tolist() for ring in rings])


def render_map(scene: Mapping[str, Any], bounds: Bounds) -> str:
    """`scene` is what map_layer.js draws. It travels in base 64, so no name can be taken for markup or script."""
    south, west, north, east = bounds
    shown = folium.Map(
        [(south + north) / 2, (west + east) / 2],
        tiles=None,
        zoom_snap=0.05,
        scroll_wheel_zoom=False,
        track_resize=False,
    )
    shown.default_js, shown.default_css = [], []
    data = _as_json({**scene, "bounds": [[south, west], [north, east]]})
    packed = base64.b64encode(f'{data[:-1]},"outlines":{_outlines_as_json(bounds)}}}'.encode()).decode()
    page = shown.get_root()
    page.header.add_child(_Verbatim(_assets()))
    # On DOMContentLoaded, because Folium puts the script that makes the map after this one.
    draw = f'drawNetwork({shown.get_name()}, /*scene*/"{packed}")'
    page.script.add_child(_Verbatim(f'addEventListener("DOMContentLoaded", () => {draw});'))
    # Without Folium's random name, the same map is the same text, which is not sent to the browser again.
    return page.render().replace(shown.get_name(), "network_map")
