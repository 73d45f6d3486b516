"""Matching names as people type them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# Tables for `str.translate`. Editors add direction marks and byte-order marks unseen.
INVISIBLE = dict.fromkeys([0x200B, 0x200E, 0x200F, 0x061C, 0xFEFF, *range(0x202A, 0x202F), *range(0x2066, 0x206A)])
_ZEROS = (0x660, 0x6F0, 0x966, 0x9E6, 0xE50)  # Arabic, Persian, Devanagari, Bengali and Thai
DIGITS = {zero + digit: str(digit) for zero in _ZEROS for digit in range(10)}
_LOOK_ALIKES = str.maketrans({"ي": "ی", "ى": "ی", "ك": "ک", "_": " ", "\u200c": " "})
_FOLDING = INVISIBLE | DIGITS | _LOOK_ALIKES

YES_NO = {"true": "yes", "y": "yes", "1": "yes", "false": "no", "n": "no", "0": "no"}


@lru_cache(maxsize=65536)
def fold(name: str) -> str:
    """The form in which two spellings of one name are equal."""
    text = unicodedata.normalize("NFKC", name).translate(_FOLDING).casefold()
    text = " ".join(text.split())
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)  # a spreadsheet turns the period 2027 into 2027.0


def match(name: str, known: Iterable[str]) -> str | None:
    """The known name that is another spelling of `name`."""
    wanted = fold(name)
    return next((candidate for candidate in known if fold(candidate) == wanted), None)


@lru_cache(maxsize=1024)
def nearest(name: str, known: tuple[str, ...]) -> str | None:
    """The known name that `name` most likely misspells."""
    folded = {fold(candidate): candidate for candidate in known}
    without_unit = re.sub(r"\s*[(\[].*", "", fold(name))  # "price (EUR)"
    close = difflib.get_close_matches(without_unit[:100], folded, n=1, cutoff=0.7)
    return folded[close[0]] if close else None


def suggestion(name: str, known: Iterable[str], otherwise: str) -> str:
    near = nearest(name, tuple(known))
    return f"did you mean '{near}'?" if near else otherwise


def _edit_distance(typed: str, meant: str) -> int:
    """The letters to add, drop, change or swap with a neighbour: the Damerau-Levenshtein distance, row by row."""
    two_above: list[int] = []
    above = list(range(len(meant) + 1))
    for i, typed_letter in enumerate(typed, 1):
        row = [i]
        for j, meant_letter in enumerate(meant, 1):
            change = 0 if typed_letter == meant_letter else 1
            edits = min(above[j] + 1, row[j - 1] + 1, above[j - 1] + change)
            if i > 1 and j > 1 and typed_letter == meant[j - 2] and meant_letter == typed[i - 2]:
                edits = min(edits, two_above[j - 2] + 1)
            row.append(edits)
        two_above, above = above, row
    return above[-1]


def _slips_allowed(word: str) -> int:
    if len(word) < 4:
        return 0
    return 1 if len(word) < 8 else 2


def misspelt(name: str, known: Iterable[str]) -> str | None:
    """The known name that differs by a mere slip of the hand: one letter, or two in a long name."""
    typed = fold(name).replace(" ", "")
    slips = {}
    for candidate in known:
        word = fold(candidate).replace(" ", "")
        allowed = _slips_allowed(word)
        if abs(len(word) - len(typed)) > allowed:
            continue
        edits = _edit_distance(typed, word)
        if edits <= allowed:
            slips[candidate] = edits
    return min(slips, key=slips.__getitem__, default=None)
