"""Legal targets, and the fines for missing them."""

from collections.abc import Iterator

from ..measures.obligations import Standing, standings
from .books import Books
from .ledger import TOLERANCE


def _excesses(books: Books) -> Iterator[tuple[Standing, float, float]]:
    """For each limit: the tonnes by which it is missed, negative where it is met, and how much of that is noise."""
    for standing in standings(books.plan):
        noise = TOLERANCE * (2 * standing.reached + books.tire_tonnes)
        if standing.least is not None:
            yield standing, standing.least - standing.reached, noise
        if standing.most is not None:
            yield standing, standing.reached - standing.most, noise


def check(books: Books) -> None:
    for standing, excess, noise in _excesses(books):
        if standing.fine_per_tonne is None and not books.result.aim.lenient:
            books.ledger.check("obligation", standing[:3], excess, noise)


def post(books: Books) -> None:
    for standing, excess, noise in _excesses(books):
        if standing.fine_per_tonne and excess > -noise:
            books.post("fines", standing.scenario, standing.period, -standing.fine_per_tonne * max(excess, 0))
            books.doubt["fines"] += standing.fine_per_tonne * noise
