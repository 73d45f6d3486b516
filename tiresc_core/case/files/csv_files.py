"""Reading and writing one CSV file, in whatever encoding and dialect a spreadsheet chose."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import islice

from ...errors import CaseError, Problem
from ..checks.limits import MOST_ROWS, too_many_rows
from .sheets import HEADER_SEARCH_ROWS, Sheet, header_score

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SOME_UTF8 = re.compile(rb"[A-Za-z]\xc3[\xa1-\xbf]|(?:[\xd8-\xdb][\x80-\xbf]){3}")  # an accent, or a Persian word
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def _code_page(data: bytes) -> str:
    """Persian words are runs of high bytes; Western accents stand beside ASCII letters."""
    letters = data.replace(b"\xa0", b" ")
    in_runs = len(re.findall(rb"[\x80-\xff](?=[\x80-\xff])", letters))
    beside_ascii = len(re.findall(rb"[A-Za-z][\x80-\xff]|[\x80-\xff][A-Za-z]", letters))
    return "Windows-1256" if in_runs > beside_ascii else "Windows-1252"


def _decode(data: bytes, table: str) -> tuple[str, list[Problem]]:
    marked = next((encoding for bom, encoding in _BOMS if data.startswith(bom)), None)
    if marked is None and data[:400].count(0) > len(data[:400]) / 5:
        marked = "utf-16-le" if data[1:400:2].count(0) > data[0:400:2].count(0) else "utf-16-be"
    try:
        return data.decode(marked or "utf-8"), []
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        if marked or _SOME_UTF8.search(data):
            message = f"the text is damaged or mixes encodings (byte {error.start}); save it again as CSV UTF-8"
            raise CaseError([Problem(message, table, line)]) from None
    page = _code_page(data)
    message = f"it is not UTF-8, so it was read as {page}; if names look wrong, save it as CSV UTF-8"
    return data.decode(page, errors="replace"), [Problem(message, table, line)]


def _delimiter(text: str, table: str) -> str:
    """The one that finds the most known columns in a header."""
    lines = list(islice(io.StringIO(text, newline=None), HEADER_SEARCH_ROWS))

    def score(delimiter: str) -> int:
        rows = ([cell.strip().strip('"') for cell in line[:5000].split(delimiter)] for line in lines)
        return max((header_score(table, row) for row in rows), default=0)

    return max(",;\t|", key=score)


def read_csv(data: bytes, table: str) -> Sheet:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise CaseError([Problem("the file is a workbook or an archive, not text; save it as CSV UTF-8", table)])
    text, warnings = _decode(data, table)
    text = text.rstrip("\x00\x1a")
    delimiter = _delimiter(text, table)
    rows: list[Sequence[object]] = []
    # Padding after a closing quote is harmless, but the strict mode, which finds an unclosed quote, refuses it.
    text = re.sub(rf'(?<=[^"{delimiter}\n\r ])" +(?=[{delimiter}\r\n]|$)', '"', text)
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True):
            rows.append([cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in row])
            if len(rows) > MOST_ROWS:
                raise too_many_rows(table)
    except csv.Error as error:
        message = f"the row cannot be read ({error}); look for a quotation mark that is not closed"
        raise CaseError([Problem(message, table, len(rows) + 1)]) from None
    return Sheet(table, rows, has_commas=delimiter == ",", warnings=warnings)


def _written(cell: object) -> object:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A reader could take 1.234 for a thousand and more; 1.2340 is safe.
        return "" if cell != cell else text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
    # The apostrophe keeps a spreadsheet from running the text as a formula. `read_csv` takes it off again.
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def write_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs to show Persian names."""
    out = io.StringIO()
    csv.writer(out).writerows([_written(cell) for cell in row] for row in (header, *rows))
    return out.getvalue().encode("utf-8-sig")
