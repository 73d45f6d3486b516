"""The scenarios and towns of a list, as the planner's answers have corrected them."""

from collections.abc import Sequence

from ...words import listing
from ..spelling import match
from .layout.columns import POINT
from .products import answer_for
from .quantities.figures import Figure
from .records import LEAVE_OUT, Answers, Location, OpenQuestions, Option, Question, Target

_EVERY_SCENARIO = "all"


def scenarios_meant(figures: Sequence[Figure], target: Target, answers: Answers) -> dict[str, str | None]:
    """By the list's name; None stands for all. Rows of Actual and of Budget must not be added up unasked."""
    rows = {figure.label.scenario: figure.row for figure in reversed(figures)}
    meant: dict[str, str | None] = {}
    questions = []
    for text, row in rows.items():
        answer = answer_for(text, answers.map) if text else _EVERY_SCENARIO
        scenario = match(answer or text, target.scenarios)
        if scenario or answer == _EVERY_SCENARIO or (len(rows) == 1 and not answer):
            meant[text] = scenario
        elif answer != LEAVE_OUT:
            options = [Option("Count them", "map", _EVERY_SCENARIO, (text,))]
            options += [Option(f"They are for {name}", "map", name, (text,)) for name in target.scenarios]
            options.append(Option("Leave them out", "map", LEAVE_OUT, (text,)))
            questions.append(Question(f"Do the rows marked '{text}' count?", tuple(options), row))
    if questions:
        raise OpenQuestions(reversed(questions))
    return meant


def answered_location(location: Location, answers: Answers) -> Location | None:
    """As the planner has corrected it. None if they left it out."""
    answer = answer_for(location.label, answers.town) if answers.town else None
    if answer is None:
        return location
    if point := POINT.fullmatch(answer.strip()):
        return location._replace(latitude=float(point[1]), longitude=float(point[2]))
    return None if answer == LEAVE_OUT else Location(answer)


def locations_meant(figures: Sequence[Figure], answers: Answers, notes: list[str]) -> dict[Location, Location]:
    """Without those that are left out."""
    meant, left_out = {}, []
    for location in dict.fromkeys(figure.location for figure in figures):
        if answered := answered_location(location, answers):
            meant[location] = answered
        else:
            left_out.append(f"'{location.label}'")
    if left_out:
        notes.append(f"Left out, as you chose: {listing(dict.fromkeys(left_out))}.")
    return meant
