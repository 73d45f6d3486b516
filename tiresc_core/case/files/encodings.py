"""From bytes to text. Files that are not Unicode share one code page, which is worked out from all of them."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from ...errors import CaseError, Problem
from ..towns.namesakes import points_called

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN, _ARABIC = "Windows-1252", "Windows-1256"
_PAGES = (
    *(
        _WESTERN,
        _ARABIC,
        "Windows-1251",
        "Windows-1250",
        "Windows-1254",
        "Windows-1253",
        "Windows-1255",
        "Windows-1257",
    ),
    *("GB18030", "Big5", "cp932", "cp949", "cp874", "KOI8-R", "cp866", "MacRoman", "cp850"),
)
_SOME_UTF8 = re.compile(rb"[A-Za-z]\xc3[\xa1-\xbf]|(?:[\xd8-\xdb][\x80-\xbf]){3}|(?:[\xd0\xd1][\x80-\xbf]){4}")
_ODD_WESTERN = re.compile(r"[^\W\d_][£¥¦§¨¬¯±³µ¶¸¹¼½¾×÷ƒˆ˜‡‰Ÿ]|[£¥¦§¨¬¯±³¶¸¹¼½¾÷ƒˆ˜‡‰Ÿ][^\W\d_]|[a-z][À-Þ]|[À-ÿ]{4}")
_ODD_ARABIC = re.compile(r"[\u0600-\u06ff][A-Za-zà-ÿ]|[A-Za-zà-ÿ][\u0600-\u06ff]|[÷×¹²³¼½¾±¶¸¯]|[^ا][\u064b-\u0652]")
_TOWNS_TRIED = 6
_MEND = "save it again as CSV UTF-8"


def _marked(data: bytes) -> str | None:
    marked = next((encoding for bom, encoding in _BOMS if data.startswith(bom)), None)
    if marked is None and data[:400].count(0) > len(data[:400]) / 5:
        return "utf-16-le" if data[1:400:2].count(0) > data[0:400:2].count(0) else "utf-16-be"
    return marked


def _foreign_cells(files: Iterable[bytes]) -> list[bytes]:
    cells = (cell.strip() for data in files for cell in re.split(rb'[,;\t\r\n"]', data) if not cell.isascii())
    return list(dict.fromkeys(cells))


def _best(pages: Sequence[str], scores: Sequence[int]) -> list[str]:
    return [page for page, score in zip(pages, scores, strict=True) if score == max(scores)] if any(scores) else []


def _by_frequency(sample: bytes, pages: Sequence[str]) -> str | None:
    """By how common the letters and their pairs are, if that leaves no close rival."""
    import chardet

    names = {codecs.lookup(page).name: page for page in pages}
    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=list(names), compat_names=False)
    ranked = [(names.get(codecs.lookup(g["encoding"] or "ascii").name), g["confidence"]) for g in guesses]
    (page, confidence), *others = [guess for guess in ranked if guess[0]] or [(None, 0.0)]
    rivals = (score for other, score in others if page and other and sample.decode(other) != sample.decode(page))
    return page if confidence >= max(0.1, 1.5 * max(rivals, default=0)) else None


def _code_page(cells: Sequence[bytes], unicode_text: str) -> str | None:
    """The page in which the cells are names from the case's other files, or else towns, or else likely words."""
    sample, texts = b"\n".join(cells), {}
    for page in _PAGES:
        with suppress(UnicodeDecodeError):
            texts[page] = unicodedata.normalize("NFC", sample.decode(page))
    pages, known = list(texts), set(map(str.strip, re.split(r'[,;\t\r\n"]', unicode_text)))
    if shared := _best(pages, [len(known.intersection(texts[page].split("\n"))) for page in pages]):
        return shared[0]
    towns = [sum(bool(points_called(name)) for name in texts[page].split("\n")[:_TOWNS_TRIED]) for page in pages]
    pages = _best(pages, towns) or pages
    if len({texts[page] for page in pages}) == 1:
        return pages[0]
    letters = sample.replace(b"\xa0", b" ")
    in_runs = len(re.findall(rb"[\x80-\xff](?=[\x80-\xff])", letters))
    beside_ascii = len(re.findall(rb"[A-Za-z][\x80-\xff]|[\x80-\xff][A-Za-z]", letters))
    usual, odd = (_ARABIC, _ODD_ARABIC) if in_runs > beside_ascii else (_WESTERN, _ODD_WESTERN)
    is_plausible = usual in pages and len(odd.findall(texts[usual])) <= len(cells) // 10
    if is_plausible and usual == _WESTERN and not re.search("[þðýÞÐÝ]", texts[usual]):
        return usual
    return _by_frequency(sample[:100_000].rpartition(b"\n")[0] if len(sample) > 100_000 else sample, pages) or (
        usual if is_plausible else None
    )


def decode(files: Mapping[str, bytes], errors: list[Problem], warnings: list[Problem]) -> dict[str, str]:
    """The text of each table's file. One that cannot be read is left out, and its cause added to `errors`."""
    texts, lines = {}, {}
    for table, data in sorted(files.items(), key=lambda item: item[0] != "places"):
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            errors.append(Problem("the file is a workbook or an archive, not text; save it as CSV UTF-8", table))
            continue
        marked = _marked(data)
        try:
            texts[table] = data.decode(marked or "utf-8")
        except UnicodeDecodeError as error:
            line = data[: error.start].count(b"\n") + 1
            if marked or any(_is_utf8(cell) and _SOME_UTF8.search(cell) for cell in _foreign_cells([data])):
                errors.append(
                    Problem(f"the text is damaged or mixes encodings (byte {error.start}); {_MEND}", table, line)
                )
            else:
                lines[table] = line
    if not lines:
        return texts
    cells = _foreign_cells(files[table] for table in lines)
    for table in [table for table, text in texts.items() if not text.isascii()]:
        if not set(cells).isdisjoint(_foreign_cells([files[table]])):  # valid UTF-8 by chance
            del texts[table]
            lines[table] = 1
    page = _code_page(cells, "\n".join(text for text in texts.values() if not text.isascii()))
    table, line = next(iter(lines.items()))
    also = f", like {len(lines) - 1} more of the files" if len(lines) > 1 else ""
    if page is None:
        errors.append(Problem(f"it is not UTF-8{also}, and its code page is not clear; {_MEND}", table, line))
        return texts
    message = f"it is not UTF-8{also}, so it was read as {page}; if names look wrong, save it as CSV UTF-8"
    warnings.append(Problem(message, table, line))
    return texts | {table: files[table].decode(page, errors="replace") for table in lines}


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def decode_one(name: str, data: bytes) -> tuple[str, list[Problem]]:
    """The text of a lone file, and a warning if its code page had to be worked out. Raises `CaseError`."""
    errors: list[Problem] = []
    warnings: list[Problem] = []
    texts = decode({name: data}, errors, warnings)
    if errors:
        raise CaseError(errors)
    return texts[name], warnings
