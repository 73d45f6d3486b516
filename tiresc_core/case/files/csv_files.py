"""Reading and writing CSV files, in whatever dialect a spreadsheet chose."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from ...errors import CaseError, Problem
from ..checks.limits import MOST_ROWS, too_many_rows
from .cells import Cells, Sheet
from .encodings import decode
from .shapes.blocks import HEADER_SEARCH_ROWS, header_score

_DELIMITERS = ",;\t|"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def delimiters(text: str, tables: Sequence[str]) -> list[str]:
    """Those that find the most known columns in a header. Without such a header, those that split the lines alike."""
    lines = [line[:20_000] for line in islice(io.StringIO(text, newline=None), HEADER_SEARCH_ROWS) if line.strip()]
    scores = {}
    for delimiter in _DELIMITERS:
        rows = [[cell.strip().strip('"') for cell in line.split(delimiter)] for line in lines]
        named = max((header_score(table, row) for table in tables for row in rows), default=0)
        counts = Counter(re.sub(r'"[^"]*"', "", line).count(delimiter) for line in lines)
        width, alike = max(counts.items(), key=lambda item: (item[1], item[0]), default=(0, 0))
        scores[delimiter] = named, alike if width and named < 1.5 and tuple(tables) != ("periods",) else 0
    return [delimiter for delimiter in _DELIMITERS if scores[delimiter] == max(scores.values())]


def split(text: str, delimiter: str, table: str) -> Sheet:
    rows: list[Cells] = []
    text = text.rstrip("\x00\x1a")
    if '" ' in text:  # harmless padding, which the strict mode refuses; that mode finds an unclosed quote
        text = re.sub(rf'(?<=[^"{delimiter}\n\r ])" +(?=[{delimiter}\r\n]|$)', '"', text)
    has_guards = "'" in text
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True):
            rows.append([c[1:] if c[:1] == "'" and _FORMULA.match(c) else c for c in row] if has_guards else row)
            if len(rows) > MOST_ROWS:
                raise too_many_rows(table)
    except csv.Error as error:
        message = f"the row cannot be read ({error}); look for a quotation mark that is not closed"
        raise CaseError([Problem(message, table, len(rows) + 1)]) from None
    return Sheet(rows, delimiter)


def read_csv_files(files: Mapping[str, bytes], errors: list[Problem], warnings: list[Problem]) -> dict[str, Sheet]:
    """By table. A file that does not show its delimiter, such as one of one column, takes that of the others."""
    texts = decode(files, errors, warnings)
    possible = {table: delimiters(text, (table,)) for table, text in texts.items()}
    votes = Counter(found[0] for found in possible.values() if len(found) == 1)
    sheets = {}
    for table, text in texts.items():
        try:
            sheets[table] = split(text, max(possible[table], key=votes.__getitem__), table)
        except CaseError as error:
            errors += error.problems
    return sheets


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
