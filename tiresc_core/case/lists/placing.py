"""The towns of a list's entries, with a question for each that is not found or has namesakes."""

from collections.abc import Iterable, Mapping, Sequence

from ...errors import CaseError
from ..catalogue import Row
from ..towns.placing import Mention, Place, Placing, place_towns
from .records import Entry, Location, OpenQuestions, Question, town_question


def _mention(location: Location) -> Mention:
    point = None
    if location.latitude is not None and location.longitude is not None:
        point = location.latitude, location.longitude
    return Mention(location.town, location.region, location.postcode, location.country, point)


def place_locations(
    rows: Mapping[Location, int], country: str | None, places: Sequence[Row] = ()
) -> tuple[dict[Location, Place], Placing]:
    """`rows` has the first row that names each location. Raises `OpenQuestions`."""
    mentions = {location: _mention(location) for location in rows}
    placing = place_towns(mentions.values(), country, places)
    if placing.has_only_postcodes:
        raise CaseError(placing.refusals())  # no answer would help
    questions: dict[str, Question] = {}
    for location, mention in mentions.items():
        if unplaced := placing.unplaced.get(mention):
            cause = unplaced.cause if location.town else "The row names no town"
            questions.setdefault(location.label, town_question(location, cause, unplaced.choices, rows[location]))
    if questions:
        raise OpenQuestions(questions.values())
    return {location: placing.placed[mention] for location, mention in mentions.items()}, placing


def place_entries(
    entries: Iterable[Entry], country: str | None, places: Sequence[Row] = ()
) -> tuple[dict[Location, Place], Placing]:
    rows: dict[Location, int] = {}
    for entry in entries:
        rows.setdefault(entry.location, entry.row)
    return place_locations(rows, country, places)
