"""From text to cells: a CSV file in any dialect, cells pasted from a spreadsheet, or lines typed by hand."""

import re
from collections.abc import Sequence

from ...files.cells import Sheet
from ...files.csv_files import declared_delimiter, split
from ...spelling import INVISIBLE
from .. import vocabulary
from ..quantities.amounts import amount_in
from ..quantities.dates import Calendar
from ..records import Answers, Option, Target, ask
from ..vocabulary import has_letters
from .grid import header_index, lines_of

_NAME = "the list"
_SAMPLE = 200  # lines
_LONGEST_TYPED_LINE = 500
_GAP = re.compile(r"\s+[-–—]\s+|[\s,:;|=،，]+")
_TWO_NUMBERS_OR_ONE = re.compile(r"\D (\d{1,3} [1-9]\d\d)\s*$")
_COMMA_IN_DIGITS = re.compile(r"\d+(?:,\d+)+")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}")  # also as in India: 1,20,000


def _first_lines(text: str) -> list[str]:
    return [line for line in text[:200_000].splitlines()[:_SAMPLE] if line.strip()]


def plain_delimiter(text: str) -> str | None:
    """One that most lines with a number have. Commas are left for later, since names and numbers have them too."""
    if declared := declared_delimiter(text):
        return declared
    lines = _first_lines(text)
    with_numbers = [line for line in lines if re.search(r"\d", line)] or lines
    counts = {delimiter: sum(delimiter in line.strip(" ") for line in with_numbers) for delimiter in "\t;|"}
    best = max(counts, key=counts.__getitem__)
    is_in_last_lines = len(lines) > 1 and all(best in line for line in lines[-2:])
    return best if 2 * counts[best] > len(with_numbers) or is_in_last_lines else None


def _commas_part_columns(text: str, lines: Sequence[str], target: Target, answers: Answers) -> bool:
    """Whether every comma parts two cells. In "Qom, 120,000" the second does not, and "Omaha,640,110" is unclear."""
    if not any("," in line for line in lines):
        return False
    if answers.commas:
        return answers.commas == "columns"
    if any(re.search(r'(^|,)\s*"', line) for line in lines):
        return True
    rows = lines_of(split(text, ",", _NAME))
    index = header_index(rows, target)
    if index is not None and len(rows[index].cells) > 1:
        width = len(rows[index].cells)
        return width > 2 or all(len(row.texts) <= width for row in rows[index:])

    with_numbers = [line for line in lines if re.search(r"\d", line)]
    if len({line.count(",") for line in with_numbers}) != 1 or "," not in with_numbers[0]:
        return False
    if not any(amount_in(text) for row in rows for text in row.texts):
        return False  # "Omaha, NE 640"
    numbers = [found for line in with_numbers for found in _COMMA_IN_DIGITS.findall(line)]
    if not numbers or not all(map(_GROUPED.fullmatch, numbers)):
        return True
    if any(",0" in number for number in numbers) or not all(re.search(r"\D,\d", line) for line in with_numbers):
        return False  # no cell is 000, and who types a space after one comma types it after each
    raise _one_number_or_several(numbers[0])


def _one_number_or_several(text: str) -> Exception:
    return ask(
        f"Is '{text}' one number, or a number for each of several columns?",
        Option("One number", "commas", "thousands"),
        Option("Several columns", "commas", "columns"),
    )


def _typed_cells(line: str) -> list[str]:
    """A name and its number, in either order. The number is the longest that can be read, as in "Qom 100 000"."""
    line = line.strip()
    gaps = list(_GAP.finditer(line)) if len(line) <= _LONGEST_TYPED_LINE else []
    for gap in gaps:
        name, number = line[: gap.start()], line[gap.end() :]
        if name and amount_in(number):
            return [name, number]
    for gap in reversed(gaps):
        number, name = line[: gap.start()], line[gap.end() :]
        if has_letters(name) and amount_in(number) and not amount_in(line):
            return [name, number]
    return [part.strip() for part in re.split(r"[,:;|\t](?=[^,:;|\t]*$)", line)]


def _spaced_columns(lines: Sequence[str], target: Target) -> int:
    """How many columns of numbers a header such as "Town Car Truck" announces. 0 if it is no such header."""
    _, *titles = lines[0].split()
    calendar = Calendar(target.country)
    for title in titles:
        is_tire = any(words.occur_in(title) for words in vocabulary.TIRE_KINDS.values())
        if not is_tire and not calendar.read(title):
            return 0
    return len(titles)


def sheet_of_text(text: str, target: Target, answers: Answers) -> Sheet:
    text = text.translate(INVISIBLE)
    all_lines = text.splitlines()
    lines = _first_lines(text)
    if not lines:
        return Sheet(())
    if delimiter := plain_delimiter(text):
        return split(text, delimiter, _NAME)
    if _commas_part_columns(text, lines, target, answers):
        return split(text, ",", _NAME)
    if 2 * sum("  " in line.strip() for line in lines) > len(lines):  # columns lined up with spaces
        rows = [re.split(r" {2,}", line.strip()) for line in all_lines]
        if len({len(row) for row in rows if any(map(amount_in, row))}) == 1:
            return Sheet(rows)
    if (columns := _spaced_columns(lines, target)) > 1:
        return Sheet([line.rsplit(maxsplit=columns) for line in all_lines])
    unclear = [found[1] for line in lines if (found := _TWO_NUMBERS_OR_ONE.search(line))]
    if len(unclear) == len(lines) and answers.commas != "thousands":
        if not answers.commas:
            raise _one_number_or_several(unclear[0])
        return Sheet([line.rsplit(maxsplit=2) for line in all_lines])
    return Sheet([_typed_cells(line) for line in all_lines])
