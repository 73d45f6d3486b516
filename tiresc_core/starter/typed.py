"""Volumes, and lists of customers, as a planner types or pastes them."""

import csv
import math
import re
from collections import defaultdict

from ..case.files.numbers import readings
from ..case.spelling import INVISIBLE, fold
from ..case.towns.search import likely_towns
from ..errors import CaseError, Problem

_MULTIPLES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "bn": 1e9}
_WITH_MULTIPLE = re.compile(rf"(.*\d)\s*({'|'.join(_MULTIPLES)})", re.IGNORECASE)
_NUMBER = rf"[-−]?\d[\d.,'’٬٫\s]*(?:[eE]\+?\d+|\s*(?i:{'|'.join(_MULTIPLES)}))?"
_TOWN_THEN_NUMBER = re.compile(rf"(.*?[^\d\s,:،，])[\s,:،，]+({_NUMBER})")
_LONGEST_LINE = 500
_HEADINGS = ("town", "city", "place", "customer", "ciudad", "cidade", "ville", "stadt", "ort", "città", "город", "شهر")


def tires_in(text: str) -> float | None:
    """Tires are counted whole, so 120.000 and 120,000 are the same number. 2.5 M and 300k are read too."""
    scaled = _WITH_MULTIPLE.fullmatch(text.strip())
    found = readings(scaled[1] if scaled else text.strip()).values()
    if not found or "%" in text:
        return None
    return float(round(min(found) * _MULTIPLES[scaled[2].lower()], 3)) if scaled else max(found)


def _cells(line: str) -> list[str]:
    separator = next((mark for mark in "\t;|" if mark in line), "," if '"' in line else None)
    if separator:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator)) if cell.strip()]
    parts = _TOWN_THEN_NUMBER.fullmatch(line)
    return list(parts.groups()) if parts else [line]


def _entry(line: str) -> tuple[str, float] | None:
    cells = _cells(line) if len(line) <= _LONGEST_LINE else []
    names = [cell for cell in cells if tires_in(cell) is None]
    volumes = [tires for cell in cells if (tires := tires_in(cell)) is not None]
    return (names[0], volumes[0]) if len(names) == len(volumes) == 1 else None


def _is_heading(line: str, country: str) -> bool:
    """Words that name no town, or the word for a town beside a year."""
    if entry := _entry(line):
        return fold(entry[0]) in _HEADINGS and entry[1] in range(1990, 2100)
    cells = re.split("[\t;|,]", line)
    return all(tires_in(cell) is None for cell in cells) and not likely_towns(cells[0], country)


def read_customers(text: str, country: str) -> dict[str, float]:
    """A town and its tires per year on each line. A heading and a total are left out, and repeats are added up."""
    lines = [(n, line.strip()) for n, line in enumerate(text.translate(INVISIBLE).splitlines(), 1) if line.strip()]
    if lines[1:] and _is_heading(lines[0][1][:_LONGEST_LINE], country):
        del lines[0]
    entries = [_entry(line) for _, line in lines]
    mend = "give a town and its tires per year, and nothing else"
    if unread := [(n, line) for (n, line), entry in zip(lines, entries, strict=True) if not entry]:
        raise CaseError(Problem(f"customers, line {n}: '{line[:60]}' cannot be read; {mend}") for n, line in unread)
    pairs = [entry for entry in entries if entry]
    half = sum(tires for _, tires in pairs) / 2
    customers: dict[str, float] = defaultdict(float)
    for name, tires in pairs:
        if not (pairs[2:] and math.isclose(tires, half) and not likely_towns(name, country)):
            customers[name] += tires
    if not customers:
        raise CaseError(f"the list of customers is empty; on each line, {mend}")
    return dict(customers)
