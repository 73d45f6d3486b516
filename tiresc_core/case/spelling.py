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
