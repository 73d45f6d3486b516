"""Distance tables as atlases and route planners print them, rewritten in the form of a case's own."""

import re
from dataclasses import replace

from ..files.cells import Cells, Sheet, text_at, text_of
from ..files.numbers import rough_value
from ..files.shapes.blocks import HEADER_SEARCH_ROWS

_SIDE_COLUMNS = 4  # in which codes and names are looked for
_LENGTH = re.compile(
    r"\b(miles|meilen|milles|millas|milhas|miglia|mijl(?:en)?|мил(?:и|ь|ях)|m[eè]tres|meter[sn]|metros|metri|метрах)\b"
    r"|(?:(?<=\()|(?<=\bin ))(mi|m)\b(?!\.?\w)|(英里|マイル)",
    re.IGNORECASE,
)


def _with_names(header: Cells, body: list[Cells]) -> Cells | None:
    """The header, if it repeats the codes of one side column, with the towns' names from another in their place."""
    titles = [text_of(cell) for cell in header]
    sides = [[text_at(row, position) for row in body] for position in range(_SIDE_COLUMNS)]
    for position, codes in enumerate(sides):
        coded = [at for at, title in enumerate(titles) if at > position and title and title in codes]
        if len(coded) < 2 or not all(code.isupper() or code.isdigit() for code in codes):
            continue
        worded = [side for side in sides[: coded[0]] if all(side) and all(rough_value(text) is None for text in side)]
        names = max(worded, key=lambda side: sum(map(len, side)), default=codes)
        if sum(map(len, names)) > sum(map(len, codes)):
            name_of = dict(zip(codes, names, strict=True))
            return [name_of[title] if at in coded else title for at, title in enumerate(titles)]
    return None


def with_towns_along_the_top(sheet: Sheet) -> Sheet:
    """A matrix may number its towns down the side, and have only those numbers along the top."""
    wide = [index for index, row in enumerate(sheet.rows) if sum(bool(text_of(cell)) for cell in row) > 1]
    if not wide or wide[0] >= HEADER_SEARCH_ROWS:
        return sheet
    top, *others = wide
    header = _with_names(sheet.rows[top], [sheet.rows[index] for index in others])
    return replace(sheet, rows=[*sheet.rows[:top], header, *sheet.rows[top + 1 :]]) if header else sheet


def length_in_title(sheet: Sheet, header_number: int) -> str:
    """Miles or metres, if a title above the header or a matrix's corner says so."""
    *titles, header = sheet.rows[: header_number - sheet.first_number + 1]
    texts = [text_of(cell) for row in titles for cell in row] + [text_at(header, 0)]
    found = _LENGTH.search(" ".join(texts))
    return found[0].lower() if found else ""
