"""From bytes to text. Files that are not Unicode share one code page, which is worked out from all of them.

A case has few words, and letter frequencies alone often pick the wrong page. So surer evidence comes first: the page
in which the cells are names from the case's Unicode files, and then the one in which they are known towns.
"""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from ...errors import CaseError, Problem
from ..towns.namesakes import points_called

_BYTE_ORDER_MARKS = (  # that of UTF-32 begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WESTERN, _ARABIC = "Windows-1252", "Windows-1256"
# Of pages that read the cells alike, the first is named. Windows' Big5 is cp950, which has letters that Big5 lacks.
_PAGES = (
    _WESTERN, _ARABIC, "Windows-1251", "Windows-1250", "Windows-1254", "Windows-1253", "Windows-1255", "Windows-1257",
    "GB18030", "cp950", "cp932", "cp949", "cp874", "KOI8-R", "cp866", "MacRoman", "cp850",
)  # fmt: skip
_IN_CHARDET = {"cp950": "big5hkscs"}  # it has one model for all forms of Big5
_CELL_BOUNDARY = r'[,;\t\r\n"]'
# Accented Latin, Arabic or Cyrillic in UTF-8, which a code page seldom gives by chance.
_SOME_UTF8 = re.compile(rb"[A-Za-z]\xc3[\xa1-\xbf]|(?:[\xd8-\xdb][\x80-\xbf]){3}|(?:[\xd0\xd1][\x80-\xbf]){4}")
# What another page's text looks like in these two: signs within words, odd capitals, and mixed scripts.
_ODD_IN = {
    _WESTERN: re.compile(r"[^\W\d_][£¥¦§¨¬¯±³µ¶¸¹¼½¾×÷ƒˆ˜‡‰Ÿ]|[£¥¦§¨¬¯±³¶¸¹¼½¾÷ƒˆ˜‡‰Ÿ][^\W\d_]|[a-z][À-Þ]|[À-ÿ]{4}"),
    _ARABIC: re.compile(r"[\u0600-\u06ff][A-Za-zà-ÿ]|[A-Za-zà-ÿ][\u0600-\u06ff]|[÷×¹²³¼½¾±¶¸¯]|[^ا][\u064b-\u0652]"),
}
_ICELANDIC = re.compile("[þðýÞÐÝ]")  # or Turkish, read as Western
_TOWNS_TRIED = 6
_LONGEST_SAMPLE = 100_000  # bytes
_MEND = "save it again as CSV UTF-8"


def _unicode_form(data: bytes) -> str | None:
    """By its byte-order mark, or by the zero bytes that UTF-16 has in plain text."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    if start.count(0) <= len(start) / 5:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[0::2].count(0) else "utf-16-be"


def _non_ascii_cells(files: Iterable[bytes]) -> list[bytes]:
    cells = (cell.strip() for data in files for cell in re.split(_CELL_BOUNDARY.encode(), data))
    return list(dict.fromkeys(cell for cell in cells if not cell.isascii()))


def _has_some_utf8(data: bytes) -> bool:
    def is_utf8(cell: bytes) -> bool:
        return cell.decode(errors="ignore").encode() == cell

    return any(is_utf8(cell) and _SOME_UTF8.search(cell) for cell in _non_ascii_cells([data]))


def _best(scores: Mapping[str, int]) -> list[str]:
    """No page, if none scores."""
    highest = max(scores.values(), default=0)
    return [page for page, score in scores.items() if score and score == highest]


def _by_frequency(sample: bytes, pages: Sequence[str]) -> str | None:
    """By how common the letters and their pairs are, if that leaves no close rival."""
    import chardet

    if len(sample) > _LONGEST_SAMPLE:
        sample = sample[:_LONGEST_SAMPLE].rpartition(b"\n")[0]
    by_codec = {codecs.lookup(_IN_CHARDET.get(page, page)).name: page for page in pages}
    ranked = []
    for guess in chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=list(by_codec), compat_names=False
    ):
        if page := by_codec.get(codecs.lookup(guess["encoding"] or "ascii").name):
            ranked.append((page, guess["confidence"]))
    if not ranked:
        return None
    (best, confidence), *others = ranked
    rivals = [score for page, score in others if sample.decode(page) != sample.decode(best)]
    return best if confidence >= max(0.1, 1.5 * max(rivals, default=0)) else None


def _usual_page(sample: bytes) -> str:
    """Accents stand beside ASCII letters, while the letters of another script come in runs."""
    letters = sample.replace(b"\xa0", b" ")
    in_runs = len(re.findall(rb"[\x80-\xff](?=[\x80-\xff])", letters))
    beside_ascii = len(re.findall(rb"[A-Za-z][\x80-\xff]|[\x80-\xff][A-Za-z]", letters))
    return _ARABIC if in_runs > beside_ascii else _WESTERN


def _code_page(cells: Sequence[bytes], unicode_text: str) -> str | None:
    sample = b"\n".join(cells)
    texts = {}
    for page in _PAGES:
        with suppress(UnicodeDecodeError):
            texts[page] = unicodedata.normalize("NFC", sample.decode(page))
    names = {page: text.split("\n") for page, text in texts.items()}

    known = {cell.strip() for cell in re.split(_CELL_BOUNDARY, unicode_text)}
    if with_known_names := _best({page: len(known.intersection(names[page])) for page in texts}):
        return with_known_names[0]
    towns = {page: sum(bool(points_called(name)) for name in names[page][:_TOWNS_TRIED]) for page in texts}
    pages = _best(towns) or list(texts)
    if len({texts[page] for page in pages}) == 1:
        return pages[0]

    usual = _usual_page(sample)
    is_plausible = usual in pages and len(_ODD_IN[usual].findall(texts[usual])) <= len(cells) // 10
    if is_plausible and usual == _WESTERN and not _ICELANDIC.search(texts[usual]):
        return usual
    if page_by_frequency := _by_frequency(sample, pages):
        return page_by_frequency
    return usual if is_plausible else None


def decode(files: Mapping[str, bytes], errors: list[Problem], warnings: list[Problem]) -> dict[str, str]:
    """The text of each table's file. One that cannot be read is left out, and its cause added to `errors`."""
    texts = {}
    not_unicode = {}  # each with its first line that is not
    for table in sorted(files, key=lambda table: table != "places"):  # the first cells are tried as towns
        data = files[table]
        if data.startswith(_WORKBOOK_MARKS):
            errors.append(Problem("the file is a workbook or an archive, not text; save it as CSV UTF-8", table))
            continue
        form = _unicode_form(data)
        try:
            texts[table] = data.decode(form or "utf-8")
        except UnicodeDecodeError as error:
            line = data[: error.start].count(b"\n") + 1
            if form or _has_some_utf8(data):
                message = f"the text is damaged or mixes encodings (byte {error.start}); {_MEND}"
                errors.append(Problem(message, table, line))
            else:
                not_unicode[table] = line
    if not not_unicode:
        return texts

    cells = _non_ascii_cells(files[table] for table in not_unicode)
    for table in [table for table, text in texts.items() if not text.isascii()]:
        if not set(cells).isdisjoint(_non_ascii_cells([files[table]])):  # valid UTF-8 by chance
            del texts[table]
            not_unicode[table] = 1
    page = _code_page(cells, "\n".join(text for text in texts.values() if not text.isascii()))
    table, line = next(iter(not_unicode.items()))
    cause = "it is not UTF-8"
    if len(not_unicode) > 1:
        cause += f", like {len(not_unicode) - 1} more of the files"
    if page is None:
        errors.append(Problem(f"{cause}, and its code page is not clear; {_MEND}", table, line))
        return texts
    warnings.append(
        Problem(f"{cause}, so it was read as {page}; if names look wrong, save it as CSV UTF-8", table, line)
    )
    return texts | {table: files[table].decode(page, errors="replace") for table in not_unicode}


def decode_one(name: str, data: bytes) -> tuple[str, list[Problem]]:
    """The text of a lone file, and a warning if its code page had to be worked out. Raises `CaseError`."""
    errors: list[Problem] = []
    warnings: list[Problem] = []
    texts = decode({name: data}, errors, warnings)
    if errors:
        raise CaseError(errors)
    return texts[name], warnings
