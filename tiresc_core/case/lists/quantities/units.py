"""What a header, a title or a cell says of its numbers: tires or mass, thousands or millions, per month or per year."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

from ...files.currencies import family, unit_words
from .. import vocabulary
from ..vocabulary import Words, has_letters, simplified
from .dates import WEEK

_Meaning = TypeVar("_Meaning")

KG_IN = {"tonnes": 1000.0, "kg": 1.0, "short-tons": 907.18474, "long-tons": 1016.0469088, "lb": 0.45359237}
MONTHS_IN = {
    "year": 12.0,
    "half-year": 6.0,
    "quarter": 3.0,
    "month": 1.0,
    "fortnight": 2 * WEEK,
    "week": WEEK,
    "working-day": 12 / 250,
    "day": 12 / 365,
}
# These need a question: which ton, which unit of mass, how many tires to a pack, and how many days to a year.
TONS, SOME_MASS, PACKS, DAILY = "tons", "mass", "packs", "daily"

# The first that occurs counts, so "short tons" comes before "tons".
_MEASURES = {
    "short-tons": Words("short ton*, us ton*, net ton*, sh tn, tons short, tons us, toneladas cortas"),
    "long-tons": Words("long ton*, imperial ton*, uk ton*"),
    "tonnes": Words(
        "tonne, tonnes, metric ton*, tons metric, *tonnen, tonelada*, tonnellat*, tonn, tonnia, tony, tun, tuny, "
        "tonna, tone, tấn, тонн*, تن, طن, टन, ตัน, 吨, 噸, トン, 톤, kilotonne*"
    ),
    TONS: Words("ton, tons, tonnage"),
    "kg": Words("kg, kgs, kilo, kilos, kilogram*, quilo*, кг, کیلو*, 公斤, 千克, キロ, quintali"),
    "lb": Words("lb, lbs, pound, pounds, libras"),
    PACKS: Words(
        "pallet*, palette*, container*, truckload*, loads, sets, pairs, satz, m3, cubic, cwt, quintal, quintals, "
        "quintales"
    ),
    "tires": vocabulary.PIECES,
}
_SCALES = {
    1e9: Words("billion*, milliard*, mrd, млрд"),
    1e8: Words("亿, 億"),
    1e7: Words("crore*, करोड़"),
    1e6: Words(
        "million*, mio, mln, millón, millones, milhão, milhões, milion*, miljoen*, miljon*, milyon, juta, triệu, млн, "
        "миллион*, میلیون, مليون, ล้าน, 百万, 백만"
    ),
    1e5: Words("lakh*, lac, lacs, लाख"),
    1e4: Words("万, 萬, 만개, 만본"),
    1e3: Words(
        "thousand*, thou, ths, thsd, tausend*, tsd, tstk, tstück, millier*, mille, miles, millares, milhar*, migliaia, "
        "duizend*, tusen*, tusind*, tuhat*, tys, tysiąc*, tis, tisíc*, ezer, mii, ribu*, nghìn, ngàn, χιλ*, тыс*, тис, "
        "هزار, ألف, آلاف, بالآلاف, हजार, พัน, 千, 천, kilotonne*"
    ),
    1e2: Words("hundreds, cientos, centaines, centenas, centinaia, quintali"),
    12: Words("dozen*, doz, dutzend, docenas, douzaines, dúzias"),
}
_PER = {
    "year": Words(
        "year, jahre, años, anos, ans, anni, yearly, annual*, annum, yr, p a, ltm, ttm, jahr, jahres*, jährlich*, an, "
        "annuel*, año, ano, anual*, anno, annu*, jaar*, år, årlig*, vuosi*, rok, roczn*, ročn*, év, éves, yıl*, "
        "tahun*, năm, год, годов*, рік, سال*, سنوي*, ปี, 年间, 年間, 每年, 年度, 年销*, 年需*, 연간"
    ),
    "half-year": Words(
        "half year*, semiannual*, semi annual*, halbjahr*, halfjaar*, semest*, półrocz*, полугод*, 半年, 半期"
    ),
    "quarter": Words("quarter*, qtr, quartal*, trimest*, kwarta*, kvartal*, çeyrek*, квартал*, 季度, 四半期, 분기"),
    "month": Words(
        "month, meses, mesi, monthly, mth, mo, pcm, p m, monat*, mtl, mois, mensu*, mes, mensal, mensais, mese, "
        "mensil*, maand*, månad*, måned*, kuukau*, miesi*, měsí*, havi, hónap*, lunar, lună, ay, aylık, bulan*, tháng, "
        "месяц, мес, *месячн*, *месечн*, mnd, mdr, mån, hó, mjeseč*, meseč*, mesač*, mėnes*, μηνιαί*, חודשי*, "
        "місяць, *місячн*, ماه*, شهري*, मासिक, เดือน, 月, 월"
    ),
    "2-months": Words("bimest*"),
    "4-months": Words("cuatrimest*, quadrimest*"),
    "week": Words(
        "week, weekly, wk, woche*, wöchentlich*, semaine, hebdo*, semana*, settiman*, wekelijks*, vecka, uge, uke, "
        "viikko*, tydzień, tygodn*, týd*, hafta*, minggu*, tuần, недел*, *недельн*, هفت*, 每周, 周, 週, 주간"
    ),
    "fortnight": Words("fortnight*, biweekly, bi weekly, quincena*, quinzena*"),
    DAILY: Words(
        "day, daily, tag, tages*, täglich*, jour, journali*, quotidien*, día, diari*, giorno, giornalier*, dag, "
        "dagelijks*, dzienn*, günlük, harian, день, сут, сутки, суточн*, ежедневн*, 每天, 每日, 日均, 日量"
    ),
}
# Abbreviations that are units only where a unit is expected: in a header, or in a title's brackets.
_SHORT_MEASURES = {"tonnes": Words("t, mt, kt, tn, tm, tpa, tpy, tpm, tpd, mtpa, ktpa, mg, т")}  # Mg, as in Poland
_SHORT_SCALES = {1e3: Words("k, kt, ktpa, mil, bin, kpcs, kunits, ku"), 1e6: Words("m, mn, mm, mill"), 1e9: Words("bn")}
_SHORT_PER = {"year": Words("tpa, tpy, mtpa, ktpa"), "month": Words("tpm"), DAILY: Words("tpd")}
_WHERE_UNITS_STAND = re.compile(r"[(\[]([^)\]]*)|(?:\b(?:in|en|em|w|v|в)\b|:)\s*(\S+(?: \S+)?)")
_THOUSANDS = re.compile(r"(?<![\d.,])(?:['’‘`]?000|1[ ,.']?000)(?P<more>[ ,.']?000)?(?:'?s|er)?(?!\d)")
_MULTIPLE = re.compile(r"(?<![\d.,])(100)'?s\b|\bx ?(100)\b(?![ ,.']?\d)|(?<![\d.,])(10|100) ?k\b")
_SEVERAL = re.compile(r"(?<![\d.,/-])([1-9]\d?)[ -]?([^\W\d]{2,})")  # as in "last 6 months"
_AVERAGE = Words("average, avg, mean, monthly, weekly, per month, per week, per year, durchschnitt*, promedio, média")
_SIGNS = tuple(
    (re.compile(sign, re.IGNORECASE), words)
    for sign, words in (
        (r"(\bp)?/ ?[ayj]\b", " per year"),
        (r"(\bp)?/ ?q\b", " per quarter"),
        (r"(\bp)?/ ?m\b", " per month"),
        (r"(\bp)?/ ?w\b|\bp\.?w\b", " per week"),
        (r"(\bp)?/ ?d\b|\bp\.?d\b", " per day"),
        (r"\b[lt]?(3|6|9|12)m\b", r"\1 months"),
        (r"10(\^3|³|e3)", " thousand "),
        (r"10(\^4|⁴|e4)", " 10k "),
        (r"10(\^6|⁶|e6)", " million "),
        (r"(?<=\()to\b(?=[.)/ ]*(\)|per ))", "tonnes"),  # as in German
    )
)
_FILLERS = Words("in, en, em, of, per, pr, a, de, x, pro, par, por, al")


class Unit(NamedTuple):
    """None stands for what was not said."""

    measure: str | None = None  # tires, a key of KG_IN, or one that needs a question
    scale: float | None = None
    per: str | None = None  # a key of MONTHS_IN, DAILY, or such as 6-months

    def filled_from(self, other: "Unit") -> "Unit":
        return Unit(self.measure or other.measure, self.scale or other.scale, self.per or other.per)


def _first(meanings: Mapping[_Meaning, Words], text: str) -> _Meaning | None:
    return next((meaning for meaning, words in meanings.items() if words.occur_in(text)), None)


def _per(text: str) -> str | None:
    """The shortest time that is named, since "monthly average for the year" is by the month."""
    text = re.sub(r"\d+ ?[年月년월]", " year ", simplified(text))
    if (several := _SEVERAL.search(text)) and not _AVERAGE.occur_in(text):
        if length := _first({word: _PER[word] for word in ("year", "month")}, several[2].removesuffix("s")):
            return f"{int(several[1]) * round(MONTHS_IN[length])}-months"
        if _PER["week"].occur_in(several[2].removesuffix("s")):
            return f"{int(several[1]) * WEEK:g}-months"
    return _first(dict(reversed(_PER.items())), text)


def _unit(text: str, where_units_stand: str) -> Unit:
    measure = _first(_MEASURES, text)
    if measure in (None, "tires", TONS):
        measure = _first(_SHORT_MEASURES, where_units_stand) or measure
    without_mass = text.replace("千克", " ")  # that is a kg, not a thousand of anything
    scale = _first(_SCALES, without_mass) or _first(_SHORT_SCALES, _PER["month"].removed_from(where_units_stand))
    if multiple := _MULTIPLE.search(simplified(where_units_stand)):
        scale = 1e3 * int(multiple[3]) if multiple[3] else 1e2
    if not scale and (digits := _THOUSANDS.search(simplified(where_units_stand))):
        scale = 1e6 if digits["more"] else 1e3
    return Unit(measure, scale, _per(text) or _first(_SHORT_PER, where_units_stand))


def spelt_out(header: str) -> str:
    """With words for the signs whose meaning hangs on their place: m is a million, but a month in t/m and in 9M."""
    for sign, words in _SIGNS:
        header = sign.sub(words, header)
    return header


def unit_in_header(text: str) -> Unit:
    text = spelt_out(text)
    return _unit(text, text)


def _is_currency(word: str, text: str) -> bool:
    """Pounds are left to be a mass, and a short word such as "real" or "try" is a currency only in capitals."""
    if not family(word) or word.startswith("pound"):
        return False
    if not word.isalpha():
        return True
    if word.isascii() and len(word) <= 4 and word not in ("eur", "usd", "euro", "rs"):
        return word.upper() in text and word != "real"
    return word != "р"


def names_money(text: str) -> bool:
    return vocabulary.MONEY.occur_in(text) or any(_is_currency(word, text) for word in unit_words(text))


def _with_brackets_spelt_out(caption: str) -> str:
    return re.sub(r"\([^)]*\)", lambda found: spelt_out(found[0]), caption)


def unit_in_captions(captions: Iterable[str]) -> Unit:
    """From titles and footnotes. A clause such as "revenue in EUR thousand" is about another column."""
    unit = Unit()
    for caption in captions:
        for clause in re.split(r"[;|]|,\s|\sand\s|\sund\s", _with_brackets_spelt_out(caption)):
            if names_money(clause):
                continue
            places = [found[1] or found[2] or "" for found in _WHERE_UNITS_STAND.finditer(simplified(clause))]
            places = [place for place in places if not place.strip().isdigit() or ":" not in clause]  # "Plant: 1000"
            places += re.findall(r"['’‘]000|\b000s|x ?1[ ,.]?000", clause)
            unit = unit.filled_from(_unit(clause, " ".join(places)))
    return unit


def without_unit_words(text: str) -> str:
    text = spelt_out(text)
    for meanings in (_MEASURES, _SHORT_MEASURES, _SCALES, _SHORT_SCALES, _PER):
        for words in meanings.values():
            text = words.removed_from(text)
    return _FILLERS.removed_from(vocabulary.TIRES.removed_from(text))


def unit_alone(text: str) -> Unit | None:
    """Of a text that is nothing but a unit, such as the "k pcs" after a number."""
    rest = without_unit_words(text)
    if has_letters(rest) or re.search(r"[\d%$€£¥]", _THOUSANDS.sub("", rest)):
        return None
    return unit_in_header(text)
