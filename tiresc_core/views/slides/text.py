"""Text that fits its box.

PowerPoint shrinks text only once someone edits it, and no font can be measured on every system. So widths are estimated
from the kind of each letter, a little too wide, and the type is set smaller until the estimate fits. What still does
not fit at the smallest size is cut.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml.ns import qn
from pptx.util import Pt

from ...words import ltr
from .theme import INK, Box, rgb

LINE_HEIGHT = 1.2  # of the type size
_SMALLEST_SCALE = 0.6
_BULLET_INDENT = 14
_NOT_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]+")


class Paragraph(NamedTuple):
    text: str
    size: float = 16
    colour: str = INK
    is_bold: bool = False
    is_bullet: bool = False
    space_after: float = 0


def bullet(text: str, size: float = 15) -> Paragraph:
    return Paragraph(text, size, is_bullet=True, space_after=0.55 * size)


def heading(text: str, size: float = 15) -> Paragraph:
    return Paragraph(text, size, is_bold=True, space_after=0.4 * size)


def printable(text: str) -> str:
    return ltr(_NOT_IN_XML.sub(" ", text))


def _letter_width(letter: str) -> float:
    """In ems."""
    if unicodedata.category(letter) in ("Mn", "Cf"):  # accents and marks of direction
        return 0
    if unicodedata.east_asian_width(letter) in ("W", "F") or letter in "…★":
        return 1.0
    if letter in "WMm%@":
        return 0.9
    if letter in " .,:;'()iljtfrI-":
        return 0.31
    if letter.isupper():
        return 0.72
    return 0.56 if letter.isascii() else 0.62


def text_width(text: str, size: float, *, is_bold: bool = False) -> float:
    boldness = 1.08 if is_bold else 1.0
    return boldness * size * sum(map(_letter_width, text))


def lines_needed(paragraph: Paragraph, width: float) -> int:
    """Wraps word by word. A word longer than a line, as all of a Chinese sentence is, breaks anywhere."""
    if paragraph.is_bullet:
        width -= _BULLET_INDENT
    space = text_width(" ", paragraph.size)
    lines, used = 1, 0.0
    for word in paragraph.text.split(" "):
        length = text_width(word, paragraph.size, is_bold=paragraph.is_bold)
        if used and used + length > width:
            lines, used = lines + 1, 0.0
        extra_lines = max(math.ceil(length / width) - 1, 0)
        lines += extra_lines
        used += length - extra_lines * width + space
    return lines


def height_needed(paragraphs: Sequence[Paragraph], width: float) -> float:
    if not paragraphs:
        return 0
    text = sum(lines_needed(paragraph, width) * LINE_HEIGHT * paragraph.size for paragraph in paragraphs)
    return text + sum(paragraph.space_after for paragraph in paragraphs[:-1])


def cut_to_lines(paragraph: Paragraph, width: float, lines: int) -> Paragraph:
    kept = paragraph.text
    while len(kept) > 1 and lines_needed(paragraph, width) > lines:
        kept = kept[: int(0.95 * len(kept))].rstrip()
        paragraph = paragraph._replace(text=f"{kept}…")
    return paragraph


def scaled(paragraphs: Sequence[Paragraph], scale: float) -> list[Paragraph]:
    """Sizes go in half points, as PowerPoint shows them."""
    smaller = []
    for paragraph in paragraphs:
        size = math.floor(2 * scale * paragraph.size) / 2
        smaller.append(paragraph._replace(size=size, space_after=scale * paragraph.space_after))
    return smaller


def fitted(paragraphs: Sequence[Paragraph], box: Box) -> list[Paragraph]:
    scale, fit = 1.0, list(paragraphs)
    while height_needed(fit, box.width) > box.height and scale > _SMALLEST_SCALE:
        scale -= 0.04
        fit = scaled(paragraphs, scale)
    most_lines = max((lines_needed(paragraph, box.width) for paragraph in fit), default=0)
    while height_needed(fit, box.width) > box.height and most_lines > 1:  # the longest paragraphs give way first
        most_lines -= 1
        fit = [cut_to_lines(paragraph, box.width, most_lines) for paragraph in fit]
    return fit


def _add_bullet(paragraph: Any) -> None:
    """python-pptx has no call for it. The file format wants it after the paragraph's spacing."""
    style = paragraph._p.get_or_add_pPr()
    style.attrib.update({"marL": str(Pt(_BULLET_INDENT)), "indent": str(-Pt(_BULLET_INDENT))})
    style.append(style.makeelement(qn("a:buChar"), char="•"))


def fill_frame(frame: Any, paragraphs: Sequence[Paragraph], align: PP_ALIGN = PP_ALIGN.LEFT) -> None:
    for number, paragraph in enumerate(paragraphs):
        written = frame.add_paragraph() if number else frame.paragraphs[0]
        written.alignment = align
        written.space_after = Pt(paragraph.space_after)
        if paragraph.is_bullet:
            _add_bullet(written)
        run = written.add_run()
        run.text = printable(paragraph.text) or " "  # an empty run would not keep its size
        run.font.size = Pt(paragraph.size)
        run.font.bold = paragraph.is_bold
        run.font.color.rgb = rgb(paragraph.colour)


def write_in(
    shape: Any,
    paragraphs: Sequence[Paragraph],
    *,
    margin: float = 0,
    align: PP_ALIGN = PP_ALIGN.LEFT,
    anchor: MSO_ANCHOR = MSO_ANCHOR.TOP,
) -> None:
    frame = shape.text_frame
    frame.word_wrap = True
    frame.auto_size = MSO_AUTO_SIZE.NONE
    frame.vertical_anchor = anchor
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = Pt(margin)
    room = Box(0, 0, shape.width.pt, shape.height.pt).inset(margin)
    fill_frame(frame, fitted(paragraphs, room), align)


def add_text(shapes: Any, box: Box, paragraphs: Sequence[Paragraph], align: PP_ALIGN = PP_ALIGN.LEFT) -> None:
    if paragraphs:
        write_in(shapes.add_textbox(*box.emu), paragraphs, align=align)
