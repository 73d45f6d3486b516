"""What slides are made of: the frame, panels, tables and bar charts."""

import io
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_LEGEND_POSITION, XL_TICK_LABEL_POSITION, XL_TICK_MARK
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from ...files import add_sheet, new_workbook
from ...words import large_step, multiplied_out
from ..briefing.briefing import Briefing
from ..style import BLUE
from . import theme
from .text import Paragraph, add_text, cut_to_lines, fill_frame, height_needed, printable, scaled, write_in
from .theme import Box, rgb

_THICKEST_BAR = 52  # with its gap
_CELL_MARGIN = 5
_SMALLEST_TABLE_SCALE = 0.6
_NO_TABLE_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # PowerPoint's "No Style, No Grid"


def _add_page_number(slide: Any, number: int) -> None:
    """As a field, which follows the slide when it is moved."""
    shape = slide.shapes.add_textbox(*theme.PAGE_NUMBER.emu)
    write_in(shape, [Paragraph(str(number), 10, theme.QUIET)], align=PP_ALIGN.RIGHT)
    run = shape.element.find(f".//{qn('a:r')}")
    run.tag = qn("a:fld")
    run.attrib.update({"id": "{B6F15528-21DE-4FAA-801E-634DDDAF4B2B}", "type": "slidenum"})


def add_slide(presentation: Any, briefing: Briefing, topic: str, finding: str) -> Any:
    """The title states the finding, and the small line above it the topic."""
    slide = presentation.slides.add_slide(presentation.slide_layouts[0])
    title = Paragraph(finding.removesuffix("."), theme.TITLE_SIZE, is_bold=True)
    write_in(slide.shapes.title, [title])
    add_text(slide.shapes, theme.TOPIC, [Paragraph(topic, 13, BLUE, is_bold=True)])
    footer = f"{briefing.title} · TireSC · {date.today().isoformat()}"
    add_text(slide.shapes, theme.FOOTER, [Paragraph(footer, 10, theme.QUIET)])
    _add_page_number(slide, len(presentation.slides))
    return slide


def paint(shape: Any, fill: str | None, line: str | None = None, line_width: float = 0.75) -> None:
    if fill:
        shape.fill.solid()
        shape.fill.fore_color.rgb = rgb(fill)
    else:
        shape.fill.background()
    if line:
        shape.line.color.rgb = rgb(line)
        shape.line.width = Pt(line_width)
    else:
        shape.line.fill.background()


def add_panel(slide: Any, box: Box, paragraphs: Sequence[Paragraph], fill: str = theme.PANEL) -> None:
    panel = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *box.emu)
    paint(panel, fill)
    write_in(panel, paragraphs, margin=9, anchor=MSO_ANCHOR.MIDDLE)


class Cell(NamedTuple):
    paragraphs: Sequence[Paragraph]
    fill: str | None = None


def plain_row(texts: Sequence[str], size: float = 14, *, is_heading: bool = False) -> list[Cell]:
    return [Cell([Paragraph(text, size, is_bold=is_heading)]) for text in texts]


def _row_height(row: Sequence[Cell], widths: Sequence[float]) -> float:
    heights = [
        height_needed(cell.paragraphs, width - 2 * _CELL_MARGIN) for cell, width in zip(row, widths, strict=True)
    ]
    return max(heights) + _CELL_MARGIN + 1


def _fitted_rows(rows: Sequence[Sequence[Cell]], widths: Sequence[float], height: float) -> Sequence[Sequence[Cell]]:
    """A table's rows grow with their text, so it is set smaller, and then cut, until all fit."""

    def is_too_high(table: Sequence[Sequence[Cell]]) -> bool:
        return sum(_row_height(row, widths) for row in table) > height

    def cut(cell: Cell, width: float, lines: int) -> Cell:
        room = width - 2 * _CELL_MARGIN
        return cell._replace(paragraphs=[cut_to_lines(paragraph, room, lines) for paragraph in cell.paragraphs])

    def cut_all(table: Sequence[Sequence[Cell]], lines: int) -> Sequence[Sequence[Cell]]:
        return [[cut(cell, width, lines) for cell, width in zip(row, widths, strict=True)] for row in table]

    if is_too_high(rows):  # so that one very long name does not shrink all the figures
        rows = cut_all(rows, 4)
    scale, fit = 1.0, rows
    while is_too_high(fit) and scale > _SMALLEST_TABLE_SCALE:
        scale -= 0.04
        fit = [[cell._replace(paragraphs=scaled(cell.paragraphs, scale)) for cell in row] for row in rows]
    for lines in (3, 2, 1):
        if is_too_high(fit):
            fit = cut_all(fit, lines)
    return fit


def _underline(cell: Any) -> None:
    """python-pptx has no call for a border. The file format wants it before the cell's fill."""
    colour = f'<a:solidFill><a:srgbClr val="{theme.RULE[1:]}"/></a:solidFill>'
    cell._tc.get_or_add_tcPr().insert(0, parse_xml(f'<a:lnB {nsdecls("a")} w="{Pt(0.75)}">{colour}</a:lnB>'))


def add_table(slide: Any, box: Box, rows: Sequence[Sequence[Cell]], shares: Sequence[float]) -> Box:
    """`shares` are the columns' relative widths. Gives the part of the box that is left below the table."""
    widths = [box.width * share / sum(shares) for share in shares]
    rows = _fitted_rows(rows, widths, box.height)
    heights = [_row_height(row, widths) for row in rows]
    spare = min((box.height - sum(heights)) / len(rows), 10)  # some air, where there is room
    heights = [height + max(spare, 0) for height in heights]

    table = slide.shapes.add_table(len(rows), len(widths), *box.emu).table
    table._tbl.tblPr.find(qn("a:tableStyleId")).text = _NO_TABLE_STYLE
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width)
    for drawn_row, row, height in zip(table.rows, rows, heights, strict=True):
        drawn_row.height = Pt(height)
        for drawn, cell in zip(drawn_row.cells, row, strict=True):
            drawn.margin_left = drawn.margin_right = Pt(_CELL_MARGIN)
            drawn.margin_top = drawn.margin_bottom = Pt(_CELL_MARGIN / 2)
            drawn.vertical_anchor = MSO_ANCHOR.MIDDLE
            fill_frame(drawn.text_frame, cell.paragraphs)
            if cell.fill:
                drawn.fill.solid()
                drawn.fill.fore_color.rgb = rgb(cell.fill)
            _underline(drawn)
    _, below = box.split_down(sum(heights))
    return below


class Series(NamedTuple):
    name: str
    values: Sequence[float | None]
    colour: str
    bar_colours: Mapping[int, str] = {}  # by position, for bars that differ from the rest


class _ChartData(CategoryChartData):
    """python-pptx would write a name such as =1+1 into the chart's workbook as a formula."""

    @property
    def xlsx_blob(self) -> bytes:
        header = ["", *(series.name for series in self)]
        labels = [category.label for category in self.categories]
        rows = list(zip(labels, *(series.values for series in self), strict=True))
        out = io.BytesIO()
        with new_workbook(out) as book:
            add_sheet(book, "Sheet1", header, rows, ["General"] * len(header))  # where the chart looks for them
        return out.getvalue()


class MoneyScale(NamedTuple):
    """Amounts in round units, such as M EUR, so that a chart's own numbers are short."""

    divisor: float
    unit: str
    number_format: str

    def __call__(self, amounts: Sequence[float]) -> list[float]:
        return [amount / self.divisor for amount in amounts]


def money_scale(amounts: Sequence[float], currency: str, *, signed: bool = False) -> MoneyScale:
    factor, name = multiplied_out(currency)
    largest = factor * max(map(abs, amounts), default=0)
    step, suffix = large_step(largest)
    if largest < 10 * step:
        digits = "0.00"
    elif largest < 1000 * step:
        digits = "0.0"
    else:
        digits = "#,##0"
    plus = "+" if signed else ""
    return MoneyScale(step / factor, f"{suffix} {name or 'money'}".strip(), f'{plus}{digits};"−"{digits};0')


def _paint_bars(drawn: Any, series: Series, number_format: str, size: float) -> None:
    drawn.invert_if_negative = False
    paint(drawn.format, series.colour)
    for position, colour in series.bar_colours.items():
        paint(drawn.points[position].format, colour)
    for bar in drawn._element.findall(qn("c:dPt")):  # else PowerPoint leaves a single negative bar white
        bar.insert(1, bar.makeelement(qn("c:invertIfNegative"), val="0"))
    labels = drawn.data_labels
    labels.show_value = True
    labels.number_format = number_format
    labels.number_format_is_linked = False
    labels.position = XL_LABEL_POSITION.OUTSIDE_END
    labels.font.size = Pt(size)


def _leave_room_for_labels(axis: Any, series: Sequence[Series]) -> None:
    values = [value for one in series for value in one.values if value is not None]
    low, high = min([0, *values]), max([0, *values])
    room = 0.18 * (high - low) or 1
    axis.minimum_scale = low - room if low < 0 else 0
    axis.maximum_scale = high + room if high > 0 or low == 0 else 0.1 * room


def add_bars(
    slide: Any,
    box: Box,
    title: str,
    categories: Sequence[str],
    series: Sequence[Series],
    number_format: str,
    *,
    upright: bool = False,
) -> None:
    """Each bar carries its number, so there is no scale to read, and the title gives the unit."""
    size = 12 if len(categories) * len(series) <= 14 else 10
    if not upright:  # a few bars must not swell to fill the box
        box = box._replace(height=min(box.height, 90 + _THICKEST_BAR * len(categories) * len(series)))
    data = _ChartData()
    data.categories = [printable(cut_to_lines(Paragraph(name, size), 0.36 * box.width, 2).text) for name in categories]
    for one in series:
        data.add_series(printable(one.name), one.values)
    kind = XL_CHART_TYPE.COLUMN_CLUSTERED if upright else XL_CHART_TYPE.BAR_CLUSTERED
    chart = slide.shapes.add_chart(kind, *box.emu, data).chart
    chart.font.size = Pt(size)
    chart.font.color.rgb = rgb(theme.INK)
    fill_frame(chart.chart_title.text_frame, [Paragraph(title, 14, is_bold=True)])
    chart.has_legend = len(series) > 1
    if chart.has_legend:
        chart.legend.position = XL_LEGEND_POSITION.BOTTOM
        chart.legend.include_in_layout = False

    chart.value_axis.visible = False
    chart.value_axis.has_major_gridlines = False
    _leave_room_for_labels(chart.value_axis, series)
    chart.category_axis.reverse_order = not upright  # the first on top
    chart.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW  # clear of negative bars
    chart.category_axis.major_tick_mark = XL_TICK_MARK.NONE
    chart.category_axis.format.line.color.rgb = rgb(theme.QUIET)
    plot = chart.plots[0]
    plot.gap_width = 55
    plot.vary_by_categories = False
    for drawn, one in zip(plot.series, series, strict=True):
        _paint_bars(drawn, one, number_format, size)
