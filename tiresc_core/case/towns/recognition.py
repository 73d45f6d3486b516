"""Whether a cell looks like a town, a region, a postcode or a country, to tell the columns of a list apart."""

from .addresses import split_postcode
from .countries import country_named
from .regions import regions_of
from .search import LONGEST_NAME, country_code, likely_towns, regions_called


def is_town(text: str, country: str | None) -> bool:
    return any(map(str.isalpha, text)) and bool(likely_towns(text, country))


def is_region(text: str, country: str | None) -> bool:
    """By name or by code. Where codes are numbers, as in France, small numbers pass too."""
    return bool(regions_called(text[:LONGEST_NAME], country_code(country)))


def is_postcode(text: str, country: str | None) -> bool:
    """By its shape alone, so a quantity with as many digits passes too."""
    code = country_code(country)
    rest, postcode, _ = split_postcode(text.strip()[:LONGEST_NAME], code)
    if rest or not postcode:
        return False
    digits = regions_of(code).postcode_digits if code else 0
    if digits and postcode.isdigit():
        return len(postcode) in (digits, digits - 1)  # a spreadsheet drops a leading zero
    return True


def is_country(text: str) -> bool:
    return country_named(text[:LONGEST_NAME], in_any_language=False) is not None


def lies_in(town: str, region: str, country: str | None) -> bool:
    return is_region(region, country) and bool(likely_towns(town, country, region))
