"""CO₂: the tonnes claimed, their cap, and their price."""

from ..measures.carbon import co2_by_source, emissions
from .books import Books
from .ledger import TOLERANCE


def check(books: Books) -> None:
    sources, result, cap = co2_by_source(books.plan), books.result, books.d.settings.max_co2
    emitted, avoided = sum(source.emitted for source in sources), sum(source.avoided for source in sources)
    per_tire = max(terms.co2 + terms.co2_avoided for terms in books.d.routes.values()) / 1000
    size = emitted + avoided + books.used * per_tire
    books.ledger.agree("CO₂ emitted", (), result.co2_emitted, emitted, TOLERANCE * size)
    books.ledger.agree("CO₂ avoided", (), result.co2_avoided, avoided, TOLERANCE * size)
    if cap is not None and not result.aim.lenient:
        books.ledger.check("max_co2", (), emitted - avoided - cap, TOLERANCE * size)
    books.values["co2"], books.sizes["co2"] = emitted - avoided, size


def post(books: Books) -> None:
    price, credit = books.d.settings.carbon_price, books.d.settings.carbon_credit
    for _, run, period, emitted, avoided, _ in emissions(books.plan):
        books.post("carbon", run, period, -price * emitted)
        books.post("carbon", run, period, credit * avoided)
