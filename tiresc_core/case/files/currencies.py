"""Currency signs, codes and names, and the scale words beside them."""

import re

from ..spelling import fold

_CODES = (
    "AED AFN AMD ARS AUD AZN BDT BGN BHD BRL BYN CAD CHF CLP CNY COP CZK DKK DZD EGP ETB EUR GBP GEL GHS HKD HUF IDR "
    "ILS INR IQD IRR ISK JOD JPY KES KRW KWD KZT LKR MAD MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN QAR RMB RON RSD RUB "
    "SAR SEK SGD THB TND TRY TWD TZS UAH UGX USD UYU UZS VND XAF XOF ZAR"
)
_ABBREVIATIONS = r"zł|Kč|Ft|[Kk]r\.?|lei|TL|Rs\.?|Rp\.?|RM|R|Fr\.|S/|руб\.?|р\.|грн\.?|лв\.?|元|円|원"
# A pattern for what may stand beside an amount.
CURRENCY = rf"[A-Z]{{0,3}}[$＄]|[£¥¢฿﷼￥￡\u20a0-\u20c0]|{_CODES.replace(' ', '|')}|{_ABBREVIATIONS}"
# Currencies that share a sign are not told apart.
_FAMILIES = {
    "€": "eur euro",
    "$": "usd cad aud nzd sgd hkd twd mxn ars clp cop uyu brl dollar peso real reais",
    "£": "gbp egp pound sterling",
    "¥": "jpy cny rmb yen yuan 元 円",
    "₹": "inr pkr lkr rs rupee",
    "₽": "rub руб р ruble rouble",
    "﷼": "irr sar qar omr rial riyal ریال",
    "toman": "تومان",
    "kr": "sek nok dkk isk",
    "₺": "try tl lira",
    "₩": "krw won 원",
    "₴": "uah грн",
    "zł": "pln",
    "kč": "czk",
    "chf": "fr franc",
}
_FAMILY_OF = {code.lower(): code for code in _CODES.split()}
for _sign, _words in _FAMILIES.items():
    _FAMILY_OF |= dict.fromkeys(map(fold, (_sign, *_words.split())), _sign)
_SCALES = {
    1e3: "k thousand thousands 000 000s tsd milliers тыс هزار 千",
    1e4: "万",
    1e5: "lakh lakhs",
    1e6: "m mm mn mio mln million millions millones млн میلیون",
    1e7: "crore crores",
    1e9: "bn billion billions mrd млрд میلیارد",
}
SCALES = {word: scale for scale, words in _SCALES.items() for word in words.split()}


def family(word: str) -> str | None:
    """What all spellings of one currency have in common. None for any other word."""
    word = fold(word).rstrip(".")
    if word.endswith("$"):
        return "$"
    return _FAMILY_OF.get(word) or _FAMILY_OF.get(word.removesuffix("s"))


def unit_words(text: str) -> list[str]:
    """Words, signs and whole numbers. A scale that is joined to its currency, as in kEUR, is set apart."""
    text = re.sub(r"(?<=\d)[,. ](?=\d{3})", "", fold(text))  # 10,000 is one number
    words = []
    for word in re.findall(r"000s|[^\W\d]+|\d+|[%/$£¥€₹₽₺₩₴]", text):
        if word[0] in "km" and not family(word) and family(word[1:]):
            words += [word[0], word[1:]]
        else:
            words.append(word)
    return words


def scale_of(word: str) -> float | None:
    """Of a word such as million, or of a power of ten from 100 up."""
    if re.fullmatch("10{2,12}", word):
        return float(word)
    return SCALES.get(word)


def money_unit(text: str) -> tuple[float, str | None]:
    """The scale and the family of a currency such as "10,000 rials"."""
    scale, currency = 1.0, None
    for word in unit_words(text):
        scale *= scale_of(word) or 1
        currency = currency or family(word)
    return scale, currency
