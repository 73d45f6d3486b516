import pytest

from tiresc_core.words import decimal, duration, money, option_label


@pytest.mark.parametrize(
    ("currency", "text"),
    [
        ("10,000 rials", "11.5 tn rials"),
        ("10 000 rials", "11.5 tn rials"),
        ("۱۰۰۰۰ ریال", "11.5 tn ریال"),
        ("10k rials", "11.5 tn rials"),
        ("1e4 rials", "11.5 tn rials"),
        ("1.000 €", "1.15 tn €"),
        ("× 1000 USD", "1.15 tn USD"),
        ("10 thousand tomans", "11.5 tn tomans"),
        ("thousands of EUR", "1.15 tn EUR"),
        ("EUR (thousands)", "1.15 tn EUR"),
        ("USD '000", "1.15 tn USD"),
        ("kEUR", "1.15 tn EUR"),
        ("lakh rupees", "115 tn rupees"),
        ("EUR", "1.15 bn EUR"),
        ("MXN", "1.15 bn MXN"),
        ("kr", "1.15 bn kr"),
        ("2024 USD", "1.15 bn 2024 USD"),
        ("", "1.15 bn"),
    ],
)
def test_a_currency_is_multiplied_out(currency, text):
    assert money(1.15e9, currency) == text


def test_no_exponent_is_printed():
    times = [duration(seconds) for seconds in (0.001, 0.42, 3, 9.97, 75, 220, 600, 7500)]
    assert times == ["under 0.1 s", "0.4 s", "3 s", "10 s", "75 s", "3 min 40 s", "10 min", "2 h 5 min"]
    assert [decimal(value) for value in (220.4, 4.2e-5, -0.126, 12345)] == ["220", "0.000042", "−0.13", "12,000"]


def test_an_option_goes_by_its_description():
    assert option_label("A", "A free tire for every beta returned") == "A free tire for every β returned"
    assert [option_label(name, None) for name in ("A", "Garage app")] == ["Option A", "Garage app"]
