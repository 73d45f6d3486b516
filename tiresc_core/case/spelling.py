"""Matching names as people type them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# Direction marks and byte-order marks, which editors add unseen.
INVISIBLE = dict.fromkeys([0x200B, 0x200E, 0x200F, 0x061C, 0xFEFF, *range(0x202A, 0x202F), *range(0x2066, 0x206A)])
DIGITS = {base + digit: str(digit) for base in (0x660, 0x6F0) for digit in range(10)}
_ALIKE = INVISIBLE | DIGITS | str.maketrans({"ي": "ی", "ى": "ی", "ك": "ک", "_": " ", "\u200c": " "})


@lru_cache(maxsize=65536)
def fold(name: str) -> str:
    """The form in which two spellings of one name are equal."""
    text = " ".join(unicodedata.normalize("NFKC", name).translate(_ALIKE).casefold().split())
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def match(name: str, known: Iterable[str]) -> str | None:
    wanted = fold(name)
    return next((candidate for candidate in known if fold(candidate) == wanted), None)


@lru_cache(maxsize=1024)
def nearest(name: str, known: tuple[str, ...]) -> str | None:
    """The known name that `name` most likely misspells."""
    folded = {fold(candidate): candidate for candidate in known}
    bare = re.sub(r"\s*[(\[].*", "", fold(name))  # "price (EUR)"
    close = difflib.get_close_matches(bare[:100], folded, n=1, cutoff=0.7)
    return folded[close[0]] if close else None


def suggestion(name: str, known: Iterable[str], otherwise: str) -> str:
    near = nearest(name, tuple(known))
    return f"did you mean '{near}'?" if near else otherwise


def _edits(a: str, b: str) -> int:
    """The letters to add, drop, change or swap with a neighbour to turn one word into the other."""
    before: list[int] = []
    above = list(range(len(b) + 1))
    for i, left in enumerate(a, 1):
        row = [i]
        for j, right in enumerate(b, 1):
            cost = min(above[j] + 1, row[-1] + 1, above[j - 1] + (left != right))
            is_swap = i > 1 and j > 1 and left == b[j - 2] and right == a[i - 2]
            row.append(min(cost, before[j - 2] + 1) if is_swap else cost)
        before, above = above, row
    return above[-1]


def misspelt(name: str, known: Iterable[str]) -> str | None:
    """The known name that differs by a mere slip of the hand: one letter, or two in a long name."""
    typed = fold(name).replace(" ", "")
    slips = {}
    for candidate in known:
        word = fold(candidate).replace(" ", "")
        allowed = 0 if len(word) < 4 else 1 if len(word) < 8 else 2
        if abs(len(word) - len(typed)) <= allowed and (edits := _edits(typed, word)) <= allowed:
            slips[candidate] = edits
    return min(slips, key=slips.__getitem__, default=None)
