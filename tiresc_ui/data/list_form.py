"""A planner's list on screen: what each column is taken for, and the reader's questions with a button for each answer.

The answers are kept in the session under a key, not in the widgets, so they outlast a switch of tab or page.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st

from tiresc_core.case.lists.layout.survey import Survey, column_matches, survey
from tiresc_core.case.lists.reader import read_survey
from tiresc_core.case.lists.records import (
    Answers,
    ColumnMatch,
    OpenQuestions,
    Option,
    Question,
    Reading,
    Setting,
    Source,
    Target,
)
from tiresc_core.case.table_import.remembered import remember
from tiresc_core.errors import CaseError
from tiresc_core.words import count, sentence

from ..status import problem_list
from ..widgets import bound, bullets, md, say

Check = Callable[[Reading], object]

_BOX_WIDTH = 156  # pixels
_MOST_MATCHED = 40  # columns
_MOST_ASKED = 8  # questions at a time
# What the planner can overrule without being asked: the field of `Answers`, its label, its help and its choices.
_OVERRULED: tuple[tuple[Setting, str, str, dict[str, str]], ...] = (
    (
        "unit",
        "Quantities are in",
        "Tonnes of tires are divided by the mass of a tire.",
        {"tires": "Tires", "tonnes": "Tonnes", "kg": "kg", "short-tons": "Short tons", "lb": "Pounds"},
    ),
    (
        "scale",
        "Counted in",
        "Each number is multiplied by this.",
        {"1": "Ones", "1000": "Thousands", "100000": "Lakhs", "1000000": "Millions"},
    ),
    (
        "per",
        "For a time of",
        "How long a time each quantity stands for.",
        {"year": "A year", "half-year": "Half a year", "quarter": "A quarter", "month": "A month", "week": "A week"},
    ),
    (
        "year",
        "Of a history, take",
        "For a list with dates. Otherwise its last full year counts.",
        {"last-12-months": "The last 12 months", "all": "All rows"},
    ),
)


def answers_under(key: str) -> Answers:
    return st.session_state.setdefault("list_answers", {}).get(key, Answers())


def keep_answers(key: str, answers: Answers) -> None:
    st.session_state.setdefault("list_answers", {})[key] = answers


def _answer(key: str, *options: Option) -> None:
    for option in options:
        keep_answers(key, answers_under(key).with_option(option))


def _answer_with(key: str, option: Option, value: str) -> None:
    _answer(key, option._replace(value=value))


def _answer_typed(key: str, option: Option, box: str) -> None:
    if text := st.session_state[box].strip():
        _answer_with(key, option, text)


def column_boxes(columns: Sequence[ColumnMatch], key: str) -> None:
    def rematch(column: ColumnMatch, value: str) -> None:
        # Once the planner picks a quantity, only the picked ones count, so those on show are picked with it.
        kept = [other.name for other in columns if other.chosen == "quantity" and other is not column]
        is_one_of_several = len(kept) > 1 or column.chosen == "quantity"
        if kept and is_one_of_several:
            _answer(key, Option("", "column", "quantity", tuple(kept)))
        _answer(key, Option("", "column", value, (column.name,)))

    with st.container(horizontal=True):  # it wraps, in the narrow column of New case too
        for column in columns[:_MOST_MATCHED]:
            with st.container(width=_BOX_WIDTH, gap=None):
                bound(
                    st.selectbox,
                    md(column.name),
                    f"{key} column {column.name}",
                    column.chosen,
                    partial(rematch, column),
                    options=list(column.options),
                    format_func=column.options.__getitem__,
                    help="What this column holds.",
                )
                say(f"{', '.join(column.examples)[:24]}…" if column.examples else "It is empty.", "quiet")


def unit_boxes(key: str) -> None:
    answers = answers_under(key)
    with st.container(horizontal=True):
        for setting, label, help, choices in _OVERRULED:
            value = getattr(answers, setting) or ""
            labels = {"": "As the list says", **choices}
            labels.setdefault(value, value)  # the answer to a question, such as 7-months
            bound(
                st.selectbox,
                label,
                f"{key} {setting}",
                value,
                partial(_answer_with, key, Option("", setting, "")),
                options=list(labels),
                format_func=labels.__getitem__,
                help=help,
                width=_BOX_WIDTH,
            )


def _question(question: Question, key: str) -> None:
    text = question.text[:1].upper() + question.text[1:]
    say(f"Row {question.row}: {text}" if question.row else text)
    with st.container(horizontal=True, vertical_alignment="center"):
        for option in question.options:
            st.button(md(option.label), f"{key} {option.flag} {question.text}", on_click=_answer, args=(key, option))
        if typed := question.typed:
            box = f"{key} typed {typed.flag}"
            st.text_input(
                typed.label,
                key=box,
                placeholder=typed.label,
                label_visibility="collapsed",
                on_change=_answer_typed,
                args=(key, typed, box),
                width=320,
            )


def question_boxes(questions: Sequence[Question], key: str) -> None:
    with st.container(border=True):
        say(f"{count(len(questions), 'question')} before the list can be used.", "quiet")
        for question in questions[:_MOST_ASKED]:
            _question(question, key)
        leaving = [option for question in questions for option in question.options if option.leaves_out_a_name]
        if len(leaving) > 2:
            help = "Their rows do not count. The total below will say what is left."
            st.button(
                f"Leave out all {len(leaving):,}", f"{key} all", on_click=_answer, args=(key, *leaving), help=help
            )


def start_over_button(key: str) -> None:
    if answers_under(key) != Answers():
        help = "Goes back to what TireSC proposes, and asks its questions again."
        st.button("Forget my answers", f"{key} forget", on_click=keep_answers, args=(key, Answers()), help=help)


@dataclass
class _Outcome:
    """Kept between runs, since a long export takes seconds to read."""

    asked: tuple[Source, Target, Answers]
    found: Survey | None = None
    result: Reading | CaseError | None = None


def _outcome(source: Source, target: Target, key: str, check: Check | None) -> _Outcome:
    answers = answers_under(key)
    last = st.session_state.get(f"{key} outcome")
    if last and last.asked == (source, target, answers):
        return last
    outcome = _Outcome((source, target, answers))
    try:
        outcome.found = survey(source, target, answers)
        outcome.result = read_survey(outcome.found, answers)
        if check:
            check(outcome.result)
        if answers != Answers():
            remember(outcome.found.sheet, target.table, answers)  # for the next export, in Bring my table
    except CaseError as error:
        outcome.result = error
    st.session_state[f"{key} outcome"] = outcome
    return outcome


def list_form(source: Source, target: Target, key: str, check: Check | None = None) -> Reading | None:
    """None until the list is read. `check` may raise questions of its own, about towns say, to be asked here."""
    last = st.session_state.get(f"{key} outcome")
    if last and last.asked[0] != source and _header_of(last.asked[0]) != _header_of(source):
        keep_answers(key, Answers())  # they were about another list
    outcome = _outcome(source, target, key, check)
    result = outcome.result
    with st.container():
        if outcome.found:
            with st.expander("Columns and units"):
                column_boxes(column_matches(outcome.found), key)
                unit_boxes(key)
    if isinstance(result, Reading):
        bullets(list(result.lines))
    elif isinstance(result, OpenQuestions):
        question_boxes(result.questions, key)
    elif result:
        st.error("The list cannot be read:" + problem_list([sentence(str(problem)) for problem in result.problems]))
    start_over_button(key)
    return result if isinstance(result, Reading) else None


def _header_of(source: Source) -> object:
    """Typed text that keeps its first line is the same list, mended."""
    return source.strip().partition("\n")[0] if isinstance(source, str) else source
