"""Small widgets that every page shares."""

import html
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from tiresc_core.errors import TireSCError
from tiresc_core.plan.export import to_csv
from tiresc_core.views.style import PLOT_CONFIG, Chart
from tiresc_core.views.summary import Tile
from tiresc_core.words import decimal, ltr, percent, short

from .file_names import plan_file

_ASSETS = Path(__file__).with_name("assets")
_MAP_SCRIPT = (_ASSETS / "map_view.js").read_text(encoding="utf-8")
_GRID_GUARD = (_ASSETS / "grid_guard.js").read_text(encoding="utf-8")

_GRID_WIDTH = 1000  # pixels, at 1280 × 720
_MOST_WRAPPED_ROWS = 300
_MOST_COLUMNS_IN_FULL = 8  # a table with more numbers across shows them rounded, as 1.15 bn

# Where Streamlit would make an emoji (:smile:), an arrow (->) or a link (www., an @) even of escaped text.
_SHORTCODE_JOINTS = re.compile(r"(?<=:)(?=\S)|(?<=[-<>])(?=[-<>=])|(?<=www)(?=\.)|(?=@)")
_WORD_JOINER = "\u2060"  # invisible
_ASCII_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")


def md(text: object) -> str:
    """Keeps Streamlit from reading a user's text as Markdown, an emoji, an arrow or a link."""
    parted = _SHORTCODE_JOINTS.sub(_WORD_JOINER, ltr(str(text)))
    escaped = _ASCII_PUNCTUATION.sub(r"\\\1", parted)
    return escaped.replace("\n", "  \n")


def _escaped(text: object) -> str:
    return html.escape(ltr(str(text)))


def say(text: str, style: str = "sentence") -> None:
    """`style` is a class of style.css: sentence, lead, quiet or change."""
    st.html(f'<p class="{style}">{_escaped(text)}</p>')


def bullets(lines: list[str]) -> None:
    items = "".join(f"<li>{_escaped(line)}</li>" for line in lines)
    st.html(f'<ul class="bullets">{items}</ul>')


def text_table(
    frame: pd.DataFrame, *, index: bool = True, marked: Callable[[str, list[str]], bool] | None = None
) -> None:
    """A table whose text wraps. `marked` picks the cells to highlight, from a cell and its row."""
    headings = ["", *frame.columns] if index else list(frame.columns)
    rows = ["".join(f"<th>{_escaped(heading)}</th>" for heading in headings)]
    for label, row in zip(frame.index, frame.astype(str).to_numpy().tolist(), strict=True):
        cells = [f"<th>{_escaped(label)}</th>"] if index else []
        for text in row:
            look = "marked" if marked and marked(text, row) else ""
            cells.append(f'<td class="{look}">{_escaped(text)}</td>')
        rows.append("".join(cells))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    st.html(f'<table class="text-table">{body}</table>')


def chart(shown: Chart, key: str, **options: Any) -> None:
    """The camera in its corner saves it as a picture, at twice the screen's resolution."""
    title = html.unescape(re.sub("<[^>]*>", "", shown.figure.layout.title.text or "chart"))
    picture = {"filename": plan_file(title, ""), "scale": 2}
    # The picture cannot use Streamlit's own font, and a legend that was measured in it would be cut off there.
    shown.figure.layout.legend.font.family = "Arial, sans-serif"
    say(shown.sentence)
    st.plotly_chart(shown.figure, key=key, config=PLOT_CONFIG | {"toImageButtonOptions": picture}, **options)


def map_view(
    page: str,
    key: str,
    height: str = "420px",
    on_click: Callable[[float, float], object] | None = None,
    *,
    on_site: Callable[[str], object] | None = None,
    picked: str | None = None,
) -> None:
    """The height `fill` reaches the bottom of the window."""

    def clicked() -> None:
        spot = st.session_state[key].get("click")
        if on_click and spot:
            on_click(*spot)

    def site_clicked() -> None:
        site = st.session_state[key].get("site")
        if on_site and site:
            on_site(site)

    view = st.components.v2.component(
        "map_view", html='<div class="map-holder"></div>', js=_MAP_SCRIPT, isolate_styles=False
    )
    data = {
        "key": key,
        "page": page,
        "height": height,
        "picked": picked,
        "takesSpots": bool(on_click),
        "takesSites": bool(on_site),
        "fileName": plan_file("map", ".png"),
    }
    view(key=key, data=data, on_click_change=clicked, on_site_change=site_clicked)


def _tile_html(tile: Tile) -> str:
    look = {None: "same", True: "better", False: "worse"}[tile.is_better]
    value = f"<b>{_escaped(tile.value)}</b>"
    change = f'<span class="{look}">{_escaped(tile.change or "")}</span>'
    return f'<div class="tile" title="{_escaped(tile.help)}">{_escaped(tile.label)}{value}{change}</div>'


def tile_row(tiles: list[Tile]) -> None:
    st.html(f'<div class="tiles">{"".join(map(_tile_html, tiles))}</div>')


def download(
    label: str, data: Callable[[], bytes], file_name: str, help: str, *, disabled: bool = False, key: str = ""
) -> None:
    """The file is made only when it is asked for. Take its name from `file_names`."""
    st.download_button(
        label,
        data,
        file_name,
        key=key or f"download {label} {file_name}",
        help=help,
        on_click="ignore",
        icon=":material/download:",
        disabled=disabled,
    )


def guard_grids() -> None:
    """Keeps formulas out of cells copied from any grid, editable or not. The shell calls it once for every page."""
    st.components.v2.component("grid_guard", js=_GRID_GUARD)(key="grid_guard", height=0)


def _cell_text(value: object, column: str, *, is_brief: bool) -> str:
    if value is None:
        return ""
    if not isinstance(value, float):
        return ltr(str(value))
    if pd.isna(value):
        return ""
    if "(share)" in column:
        return percent(value)
    if is_brief or abs(value) < 100:
        return short(value)
    return decimal(value, 15)


def _for_reading(frame: pd.DataFrame) -> pd.DataFrame:
    """Without its empty columns, and without the decimals of numbers from 100."""
    shown = frame.replace("", None).dropna(axis="columns", how="all")
    for column in shown.select_dtypes("number").columns:
        values = shown[column]
        shown[column] = values.mask(values.abs() >= 100, values.round())
    return shown


def _label(column: str) -> str:
    return column.removesuffix(" (unit per period)")


def _as_text(shown: pd.DataFrame) -> pd.DataFrame:
    """The first rows, as a wrapping table would show them."""
    is_brief = len(shown) > 1 and len(shown.select_dtypes("number").columns) > _MOST_COLUMNS_IN_FULL
    texts = {}
    for column in shown.columns:
        values = shown[column][:_MOST_WRAPPED_ROWS]
        texts[_label(column)] = [_cell_text(value, column, is_brief=is_brief) for value in values]
    return pd.DataFrame(texts)


def _grid(shown: pd.DataFrame, widths: Mapping[str, int]) -> None:
    numbers = shown.select_dtypes("number").columns
    formats = {}
    for column in shown.columns:
        label = _label(column)
        if column in numbers:
            look = "percent" if "(share)" in column else "localized"
            formats[column] = st.column_config.NumberColumn(label, width=widths[label], format=look)
        else:
            formats[column] = st.column_config.Column(label, width=widths[label])
    st.dataframe(shown, hide_index=True, column_config=formats, placeholder="")


def data_table(frame: pd.DataFrame, name: str, columns: list[str] | None = None) -> None:
    """Shows these `columns`, and downloads all. A table that would be too wide for a grid wraps instead."""
    shown = _for_reading(frame[columns] if columns else frame)
    texts = _as_text(shown)
    widths = {}
    for label in texts.columns:
        longest = max(map(len, [label, *texts[label]]))
        widths[label] = 24 + 7 * longest  # pixels: the padding, and a letter's width
    is_too_wide = sum(widths.values()) > _GRID_WIDTH
    if is_too_wide and len(shown) == 1:
        text_table(texts.T.set_axis([""], axis="columns"))
    elif is_too_wide and len(shown) <= _MOST_WRAPPED_ROWS:
        text_table(texts, index=False)
    else:
        _grid(shown, widths)
    download("Download as CSV", lambda: to_csv(frame), plan_file(name, ".csv"), "The whole table, unrounded.")


@dataclass
class _Drawn:
    """What a bound widget holds. Each new widget under the same key takes the next `number`."""

    number: int
    value: Any


def bound(
    widget: Callable[..., Any], label: str, key: str, value: Any, apply: Callable[[Any], object], **options: Any
) -> None:
    """A widget that shows `value`, wherever that was last changed, and hands a new one to `apply` before the run.

    A change from elsewhere makes a new widget. Were the old one set instead, a message that the browser had already
    sent could set it back, and that would count as an edit. On a slow machine Streamlit also reports a widget's
    first value as a change, so what each one holds is noted here.
    """
    state = st.session_state
    every_drawn: dict[str, _Drawn] = state.setdefault("bound", {})
    drawn = every_drawn.setdefault(key, _Drawn(0, value))
    in_browser = state.get(f"{key} {drawn.number}", value)
    if drawn.value != value or in_browser != value:
        drawn = every_drawn[key] = _Drawn(drawn.number + 1, value)
    widget_key = f"{key} {drawn.number}"

    def changed() -> None:
        reported = state[widget_key]
        if reported != drawn.value:
            drawn.value = reported
            apply(reported)

    if widget.__name__ == "selectbox":
        options["index"] = list(options["options"]).index(value)
    elif widget.__name__ == "segmented_control":
        options["default"] = value
    else:
        options["value"] = value
    widget(label, key=widget_key, on_change=changed, **options)


@contextmanager
def errors_shown() -> Iterator[None]:
    try:
        yield
    except TireSCError as error:
        st.error(md(error))


def new_view() -> None:
    """Notes a switch of page, tab or view. The browser drops the editors that it had, so they must start afresh."""
    st.session_state.view = st.session_state.get("view", 0) + 1


def lazy_tabs(key: str, tabs: Mapping[str, Callable[[], object]]) -> None:
    """Draws only the tab that is open, so that a hidden one costs nothing."""
    for tab, draw in zip(st.tabs(list(tabs), key=key, on_change=new_view), tabs.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def one_of(label: str, key: str, views: Mapping[str, Callable[[], object]], help: str) -> None:
    """A choice of views within a tab."""
    chosen = next(iter(views))
    if len(views) > 1:
        chosen = st.segmented_control(
            label, list(views), default=chosen, key=key, required=True, label_visibility="collapsed", help=help
        )
    views[chosen]()
