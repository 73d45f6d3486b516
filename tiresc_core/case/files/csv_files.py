"""Reading and writing CSV files, in whatever dialect a spreadsheet chose."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from ...errors import CaseError, Problem
from ..checks.limits import MOST_ROWS, too_many_rows
from .cells import Cells, Sheet
from .encodings import decode
from .shapes.blocks import CLEAR_HEADER, HEADER_SEARCH_ROWS, header_score

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=([,;\t|])"?(?=[\r\n])', re.IGNORECASE)
_FORMULA = re.compile(r"'*[=+\-@\t\r]")  # text that a spreadsheet would run, also behind apostrophes
_LOOKS_GROUPED = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def declared_delimiter(text: str) -> str | None:
    """Excel reads a first line such as sep=; as naming the delimiter."""
    found = _DECLARATION.match(text)
    return found[1] if found else None


def _lines_split_alike(lines: Sequence[str], delimiter: str) -> int:
    """How many lines have the commonest number of this delimiter, if that is not 0."""
    counts = Counter(re.sub(r'"[^"]*"', "", line).count(delimiter) for line in lines)
    commonest = max(counts, key=lambda number: (counts[number], number), default=0)
    return counts[commonest] if commonest else 0


def delimiters(text: str, tables: Sequence[str]) -> list[str]:
    """Those that find the most known columns in a header. Without such a header, those that split the lines alike."""
    if declared := declared_delimiter(text):
        return [declared]
    top = islice(io.StringIO(text, newline=None), HEADER_SEARCH_ROWS)
    lines = [line[:20_000] for line in top if line.strip()]
    may_have_one_column = tuple(tables) == ("periods",)
    scores = {}
    for delimiter in _DELIMITERS:
        rows = [[cell.strip().strip('"') for cell in line.split(delimiter)] for line in lines]
        named = max((header_score(table, row) for table in tables for row in rows), default=0)
        alike = 0
        if named < CLEAR_HEADER and not may_have_one_column:
            alike = _lines_split_alike(lines, delimiter)
        scores[delimiter] = named, alike
    return [delimiter for delimiter in _DELIMITERS if scores[delimiter] == max(scores.values())]


def _unguarded(cell: str) -> str:
    """Without the apostrophe that `write_csv` puts before a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def split(text: str, delimiter: str, table: str) -> Sheet:
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if declaration := _DECLARATION.match(text):
        text = text[declaration.end() :]  # its line stays, so that the rows keep their numbers
    if '" ' in text:  # harmless padding, which the strict mode refuses; that mode finds an unclosed quote
        text = re.sub(rf'(?<=[^"{delimiter}\n\r ])" +(?=[{delimiter}\r\n]|$)', '"', text)
    has_guards = "'" in text
    rows: list[Cells] = []
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True):
            rows.append(list(map(_unguarded, row)) if has_guards else row)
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
        delimiter = max(possible[table], key=lambda candidate: votes[candidate])
        try:
            sheets[table] = split(text, delimiter, table)
        except CaseError as error:
            errors += error.problems
    return sheets


def _written(cell: object) -> object:
    if isinstance(cell, str) and _FORMULA.match(cell):
        return f"'{cell}"  # so that a spreadsheet does not run it
    if not isinstance(cell, float):
        return cell
    if math.isnan(cell):
        return ""
    text = repr(cell).removesuffix(".0")
    if _LOOKS_GROUPED.fullmatch(text):
        return text + "0"  # a reader could take 1.234 for a thousand and more; 1.2340 is safe
    return text


def write_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs to show Persian names."""
    out = io.StringIO()
    writer = csv.writer(out)
    for row in (header, *rows):
        writer.writerow(map(_written, row))
    return out.getvalue().encode("utf-8-sig")
