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

_GRID_WIDTH = 1000  # pixels, at 1280 × 720
_MOST_WRAPPED = 300  # rows
_MAP_SCRIPT = (Path(__file__).with_name("assets") / "map_view.js").read_text(encoding="utf-8")


def md(text: object) -> str:
    """Keeps Streamlit from reading a user's text as Markdown, an emoji, an arrow or a link."""
    unjoined = re.sub(r"(?<=:)(?=\S)|(?<=[-<>])(?=[-<>=])|(?<=www)(?=\.)|(?=@)", "\u2060", ltr(str(text)))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", unjoined).replace("\n", "  \n")


def say(text: str, style: str = "sentence") -> None:
    st.html(f'<p class="{style}">{html.escape(ltr(text))}</p>')


def bullets(lines: list[str]) -> None:
    st.html(f'<ul class="bullets">{"".join(f"<li>{html.escape(ltr(line))}</li>" for line in lines)}</ul>')


def text_table(
    frame: pd.DataFrame, *, index: bool = True, marked: Callable[[str, list[str]], bool] | None = None
) -> None:
    """A table whose text wraps. `marked` picks the cells to highlight, from a cell and its row."""
    header = "".join(f"<th>{html.escape(str(name))}</th>" for name in [*[""] * index, *frame.columns])
    body = ""
    for label, row in zip(frame.index, frame.astype(str).to_numpy().tolist(), strict=True):
        cells = (f'<td class="{"marked" * bool(marked and marked(c, row))}">{html.escape(c)}</td>' for c in row)
        body += f"<tr>{f'<th>{html.escape(str(label))}</th>' * index}{''.join(cells)}</tr>"
    st.html(f'<table class="text-table"><tr>{header}</tr>{body}</table>')


def chart(shown: Chart, key: str, **options: Any) -> None:
    say(shown.sentence)
    st.plotly_chart(shown.figure, key=key, config=PLOT_CONFIG, **options)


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
        if on_click and (at := st.session_state[key].get("click")):
            on_click(*at)

    def site_clicked() -> None:
        if on_site and (name := st.session_state[key].get("site")):
            on_site(name)

    view = st.components.v2.component(
        "map_view", html='<div class="map-holder"></div>', js=_MAP_SCRIPT, isolate_styles=False
    )
    data: dict[str, object] = {"key": key, "page": page, "height": height, "picked": picked}
    data |= {"takesSpots": bool(on_click), "takesSites": bool(on_site)}
    view(key=key, data=data, on_click_change=clicked, on_site_change=site_clicked)


def tile_row(tiles: list[Tile]) -> None:
    def shown(tile: Tile) -> str:
        label, value, change, help = (html.escape(ltr(text or "")) for text in (*tile[:3], tile.help))
        look = {None: "same", True: "better", False: "worse"}[tile.is_better]
        return f'<div class="tile" title="{help}">{label}<b>{value}</b><span class="{look}">{change}</span></div>'

    st.html(f'<div class="tiles">{"".join(map(shown, tiles))}</div>')


def download(label: str, data: Callable[[], bytes], file_name: str, help: str, *, disabled: bool = False) -> None:
    """The file is made only when it is asked for."""
    safe = re.sub(r'[\\/:*?"<>|\s]+', " ", file_name).strip()
    icon = ":material/download:"
    st.download_button(
        label, data, safe, key=f"download {label} {safe}", help=help, on_click="ignore", icon=icon, disabled=disabled
    )


def _cell(value: object, column: str, *, is_brief: bool) -> str:
    if not isinstance(value, float):
        return "" if value is None else ltr(str(value))
    if pd.isna(value) or "(share)" in column:
        return "" if pd.isna(value) else percent(value)
    return short(value) if is_brief or abs(value) < 100 else decimal(value, 15)


def data_table(frame: pd.DataFrame, name: str, columns: list[str] | None = None) -> None:
    """Shows these `columns`, and downloads all. One that would be too wide for a grid wraps instead."""
    shown = frame[columns or frame.columns].replace("", None).dropna(axis="columns", how="all")
    numbers = shown.select_dtypes("number").columns
    shown = shown.assign(**{c: shown[c].mask(shown[c].abs() >= 100, shown[c].round()) for c in numbers})
    labels = {column: column.removesuffix(" (unit per period)") for column in shown}
    is_brief = len(numbers) > 8 and len(shown) > 1
    texts = pd.DataFrame(
        {labels[c]: [_cell(value, c, is_brief=is_brief) for value in shown[c][:_MOST_WRAPPED]] for c in shown}
    )
    widths = {column: 24 + 7 * max(map(len, [label, *texts[label]])) for column, label in labels.items()}
    width = sum(widths.values())
    if width > _GRID_WIDTH and len(shown) == 1:
        text_table(texts.T.set_axis([""], axis="columns"))
    elif width > _GRID_WIDTH and len(shown) <= _MOST_WRAPPED:
        text_table(texts, index=False)
    else:
        formats = {c: st.column_config.Column(labels[c], width=widths[c]) for c in shown}
        for c in numbers:
            look = "percent" if "(share)" in c else "localized"
            formats[c] = st.column_config.NumberColumn(labels[c], width=widths[c], format=look)
        st.dataframe(shown, hide_index=True, column_config=formats, placeholder="")
    download("Download as CSV", lambda: to_csv(frame), f"{name}.csv", "The whole table, unrounded.")


@dataclass
class _Drawn:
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
    drawn: dict[str, _Drawn] = state.setdefault("bound", {})
    own = drawn.setdefault(key, _Drawn(0, value))
    if own.value != value or state.get(f"{key} {own.number}", value) != value:
        own = drawn[key] = _Drawn(own.number + 1, value)
    name = f"{key} {own.number}"

    def changed() -> None:
        if (new := state[name]) != own.value:
            own.value = new
            apply(new)

    if widget.__name__ == "selectbox":
        options["index"] = list(options["options"]).index(value)
    else:
        options["default" if widget.__name__ == "segmented_control" else "value"] = value
    widget(label, key=name, on_change=changed, **options)


@contextmanager
def errors_shown() -> Iterator[None]:
    try:
        yield
    except TireSCError as error:
        st.error(md(error))


def new_view() -> None:
    """Notes a switch of page, tab or view. The browser drops the editors that it had, so they must start afresh."""
    st.session_state.view = st.session_state.get("view", 0) + 1


def lazy_tabs(key: str, tabs: dict[str, Callable[[], object]]) -> None:
    """Draws only the tab that is open, so that a hidden one costs nothing."""
    for tab, draw in zip(st.tabs(list(tabs), key=key, on_change=new_view), tabs.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def one_of(label: str, key: str, views: Mapping[str, Callable[[], object]], help: str) -> None:
    """A choice of views within a tab."""
    first, options = next(iter(views)), dict[str, Any](required=True, label_visibility="collapsed", help=help)
    chosen = st.segmented_control(label, list(views), default=first, key=key, **options) if len(views) > 1 else first
    views[str(chosen)]()
