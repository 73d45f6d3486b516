"""The deck's page, type and colours. All lengths in this package are in points."""

import re
from typing import Any, NamedTuple

import pptx
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml.ns import qn
from pptx.util import Pt

from ..style import SERIES

INK = "#1F2430"
QUIET = "#555D6B"
RULE = "#D5D9E0"
PANEL = "#F1F5F9"
HIGHLIGHT = "#DDEEF8"
WHITE = "#FFFFFF"
_FONT = "Arial"  # every system has it, or a font of the same widths


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def emu(self) -> tuple[Pt, Pt, Pt, Pt]:
        """In PowerPoint's own unit, and in the order that python-pptx takes."""
        return Pt(self.left), Pt(self.top), Pt(self.width), Pt(self.height)

    def split_across(self, share: float, gap: float = 24) -> tuple["Box", "Box"]:
        """A left part with this share of the width, and the rest."""
        width = share * (self.width - gap)
        rest = Box(self.left + width + gap, self.top, self.width - width - gap, self.height)
        return self._replace(width=width), rest

    def split_down(self, height: float, gap: float = 12) -> tuple["Box", "Box"]:
        """A top part of this height, and the rest."""
        rest = Box(self.left, self.top + height + gap, self.width, self.height - height - gap)
        return self._replace(height=height), rest

    def inset(self, margin: float) -> "Box":
        return Box(self.left + margin, self.top + margin, self.width - 2 * margin, self.height - 2 * margin)


PAGE = Box(0, 0, 960, 540)  # 16:9
TOPIC = Box(44, 20, 872, 18)
TITLE = Box(44, 38, 872, 64)
BODY = Box(44, 112, 872, 388)
FOOTER = Box(44, 510, 810, 18)
PAGE_NUMBER = Box(866, 510, 50, 18)
TITLE_SIZE = 24


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour.removeprefix("#"))


def place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = box.emu


def _restyle_theme(master: Any) -> None:
    """So that what a presenter adds has the deck's font and colours. python-pptx holds the theme only as bytes."""
    part = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    theme = part.blob.decode().replace('typeface="Calibri"', f'typeface="{_FONT}"')
    for number, colour in enumerate(SERIES[:6], 1):
        theme = re.sub(rf'(<a:accent{number}>\s*<a:srgbClr val=")\w+', rf"\g<1>{colour[1:]}", theme)
    no_shadow = "<a:effectStyle><a:effectLst/></a:effectStyle>"
    theme = re.sub(r"<a:effectStyle>.*?</a:effectStyle>", no_shadow, theme, flags=re.DOTALL)
    part._blob = theme.encode()


def _restyle_master(master: Any) -> None:
    """python-pptx's template is 4:3, with a large title in the middle."""
    footer_box, date_box = FOOTER.split_across(0.8)
    for placeholder, box in zip(master.placeholders, (TITLE, BODY, date_box, footer_box, PAGE_NUMBER), strict=True):
        place(placeholder, box)
        placeholder.text_frame.margin_left = placeholder.text_frame.margin_right = 0
        placeholder.text_frame.margin_top = placeholder.text_frame.margin_bottom = 0
        placeholder.text_frame.vertical_anchor = MSO_ANCHOR.TOP
    paragraph_style = master.element.find(f".//{qn('p:titleStyle')}/{qn('a:lvl1pPr')}")
    paragraph_style.set("algn", "l")
    paragraph_style.find(qn("a:defRPr")).attrib.update({"sz": str(100 * TITLE_SIZE), "b": "1"})


def new_presentation() -> Any:
    """An empty deck whose one layout has a title."""
    presentation = pptx.Presentation()
    presentation.slide_width, presentation.slide_height = Pt(PAGE.width), Pt(PAGE.height)
    del presentation.element.find(qn("p:sldSz")).attrib["type"]  # which says 4:3
    _restyle_theme(presentation.slide_master)
    _restyle_master(presentation.slide_master)
    for layout in list(presentation.slide_layouts):
        if layout.name != "Title Only":
            presentation.slide_layouts.remove(layout)
    return presentation
