"""The forms in which two spellings of a town, a region or a country are equal."""

import re
import unicodedata
from collections.abc import Sequence

from ..spelling import fold

_BETWEEN_NAMES = "\0"
_SAINT = re.compile(r"\b(?:st|ste|sainte|sankt)\b")
_LONG_FORMS = {
    "ft": "fort",
    "mt": "mount",
    "cd": "ciudad",
    "gral": "general",
    "pres": "presidente",
    "pto": "puerto",
    "sn": "san",
    "sta": "santa",
    "sto": "santo",
}
# Alone, CD and SN are codes, and "près" in a French name has no point after it.
_SHORT_FORM = re.compile(r"\b(?:(?:ft|mt)\b|(?:cd|gral|pto|sn|sta|sto)(?=[. ]+\w)|pres(?=\.))")
_MARKS = r"\u02b9-\u02ff\u0300-\u036f\u05b0-\u05c7\u0640\u064b-\u0655"  # accents, and Hebrew and Arabic vowel signs
_SPACE_OR_PUNCTUATION = r"\s!-/:-@\[-`{-~\u2010-\u2027"
_MARK = re.compile(f"[{_MARKS}]+")
_BETWEEN_WORDS = re.compile(f"[{_SPACE_OR_PUNCTUATION}]+")
_LATIN_LETTER = re.compile(r"[\u00c0-\u02af\u1e00-\u1eff]")
_CITY_SUFFIX = re.compile(r"[市시](?<=[^\0]{3})(?=\0|$)")  # "city", after a Chinese, Japanese or Korean name

# Words that one spelling of a name has and another lacks, as in Weilheim (Teck) and Weilheim an der Teck.
_PARTICLES = "a ad al am an and bei d da das de dei del della dem den der des di do dos du e el en et i im in l la las"
_MORE_PARTICLES = "le les los ob of on s sul sur the und upon v vor y"
PARTICLES = frozenset(f"{_PARTICLES} {_MORE_PARTICLES}".split())

# Letters that transcriptions and spelling reforms exchange, in the order in which they are replaced.
_SOUND_ALIKE = (
    ("ph", "f"),
    ("ee", "i"),
    ("oo", "u"),
    ("ou", "u"),
    ("ae", "a"),
    ("oe", "o"),
    ("ue", "u"),
    ("h", ""),
    ("w", "v"),
    ("y", "i"),
    ("z", "s"),
    ("q", "k"),
    ("c", "k"),
)
_DOUBLED_LETTER = re.compile(r"(.)\1+")


def in_latin(name: str) -> str:
    from anyascii import anyascii

    return anyascii(name)


def _spaced(names: Sequence[str]) -> str:
    """The names as one text, without case or accents, and with a space in place of any punctuation.

    They are worked together because the world's towns have 350,000 names.
    """
    text = _BETWEEN_NAMES.join(name.replace(_BETWEEN_NAMES, "").strip() for name in names)
    text = fold.__wrapped__(text)  # past the cache, which would hold on to the whole text
    text = unicodedata.normalize("NFKD", _CITY_SUFFIX.sub("", text))
    text = _LATIN_LETTER.sub(lambda letter: in_latin(letter[0]), text)
    text = text.replace("ي", "ی").replace("ة", "ه")
    text = _MARK.sub("", text)
    text = _SAINT.sub("saint", text)
    text = _SHORT_FORM.sub(lambda word: _LONG_FORMS[word[0]], text)
    return _BETWEEN_WORDS.sub(" ", text)


def all_plain(names: Sequence[str]) -> list[str]:
    """Each name's `plain` form."""
    if not names:
        return []
    return _spaced(names).replace(" ", "").split(_BETWEEN_NAMES)


def plain(name: str) -> str:
    """Without case, accents, spaces and punctuation, but in its own script: 苏州 and 宿州 are both Suzhou in Latin."""
    return all_plain([name])[0]


def all_words(names: Sequence[str]) -> list[list[str]]:
    """Each name's `words`."""
    if not names:
        return []
    return [name.split() for name in _spaced(names).split(_BETWEEN_NAMES)]


def words(name: str) -> list[str]:
    """The `plain` form of each word."""
    return all_words([name])[0]


def sound_of(name_words: Sequence[str]) -> str:
    """A phonetic key, which Tiruchirapalli shares with Tiruchchirāppalli, and Muenchen with München."""
    key = "".join(word for word in name_words if word not in PARTICLES)
    for letters, same_sound in _SOUND_ALIKE:
        key = key.replace(letters, same_sound)
    return _DOUBLED_LETTER.sub(r"\1", key)
