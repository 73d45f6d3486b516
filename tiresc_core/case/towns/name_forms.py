"""The forms in which two spellings of a town or a country are equal."""

import re
import unicodedata
from collections.abc import Sequence

from ..spelling import fold

_APART = "\0"
_SAINT = re.compile(r"\b(?:st|ste|sainte|sankt)\b")
_SHORT = re.compile(r"\b(?:ft|mt)\b")
_LONG = {"ft": "fort", "mt": "mount"}
_NO_LETTER = re.compile(r"[\s!-/:-@\[-`{-~\u02b9-\u02ff\u0300-\u036f\u05b0-\u05c7\u0640\u064b-\u0655\u2010-\u2027]+")
_LATIN_LETTER = re.compile(r"[\u00c0-\u02af\u1e00-\u1eff]")
_CITY_SUFFIX = re.compile(r"[市시](?<=[^\0]{3})(?=\0|$)")


def in_latin(name: str) -> str:
    from anyascii import anyascii

    return anyascii(name)


def all_plain(names: Sequence[str]) -> list[str]:
    """Each name's `plain` form. They are worked as one text, since the world's towns have 350,000 names."""
    text = _APART.join(name.replace(_APART, "").strip() for name in names)
    text = unicodedata.normalize("NFKD", _CITY_SUFFIX.sub("", fold.__wrapped__(text)))
    text = _LATIN_LETTER.sub(lambda letter: in_latin(letter[0]), text).replace("ي", "ی").replace("ة", "ه")
    text = _NO_LETTER.sub("", _SHORT.sub(lambda word: _LONG[word[0]], _SAINT.sub("saint", text)))
    return text.split(_APART) if names else []


def plain(name: str) -> str:
    """Without case, accents, spaces and punctuation, but in its own script: 苏州 and 宿州 are both Suzhou in Latin."""
    return all_plain([name])[0]
