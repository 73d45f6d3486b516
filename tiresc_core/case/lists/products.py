"""Which of the case's tires or materials a list's name means."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ...words import count, listing
from ..spelling import match, misspelt
from . import vocabulary
from .records import ADD, LEAVE_OUT, Answers, OpenQuestions, Option, Question, Target
from .vocabulary import TIRE_KINDS, simplified

# The industry counts van tires with car tires, and bus tires with truck tires.
_COUNTED_WITH = {"van": "car", "bus": "truck"}
_SIZE = re.compile(r"\d{3} ?/ ?\d\d ?z?r ?(\d\d)([.,]5)?|(?<!\d)\d\d ?r ?(\d\d)([.,]5)")
_MOST_ASKED = 12  # of unknown names; more are article numbers, and get one question


def kind_of(text: str) -> str | None:
    """Car, truck and so on, by the words for it or by a size. Truck rims come in half inches: 315/80 R22.5."""
    for kind, words in TIRE_KINDS.items():
        if words.occur_in(text):
            return kind
    if size := _SIZE.search(simplified(text)):
        return "truck" if size[2] or size[4] else "car"
    return None


def named_in(text: str, names: Iterable[str]) -> str | None:
    """The longest of these names that stands in the text as words of its own."""
    plain = simplified(text)
    found = [name for name in names if re.search(rf"(?<![^\W_]){re.escape(simplified(name))}s?(?![^\W_])", plain)]
    return max(found, key=len, default=None)


def product_meant(text: str, target: Target) -> str | None:
    if same := match(text, target.products):
        return same
    if target.product_noun != "tire":
        return named_in(text, target.products) or misspelt(text, target.products)
    kind = kind_of(text)
    if kind is None:
        return named_in(text, target.products) or misspelt(text, target.products)
    for wanted in (kind, _COUNTED_WITH.get(kind)):
        alike = [name for name in target.products if wanted and kind_of(name) == wanted]
        if alike:
            return alike[0] if len(alike) == 1 else named_in(text, alike)
    return None


def names_a_product(text: str, target: Target) -> bool:
    return bool(product_meant(text, target) or (target.product_noun == "tire" and kind_of(text)))


def _is_any_tire(text: str) -> bool:
    """As "Scrap tires" is, in a list of wastes."""
    return vocabulary.TIRES.make_up(vocabulary.USED.removed_from(text))


def name_question(text: str, noun: str, rows: list[int], choices: Iterable[str], *, may_add: bool) -> Question:
    """One question for all the rows that have an unknown name."""
    subjects = (text,)
    options = [Option(f"It is {name}", "map", name, subjects) for name in choices]
    if may_add:
        options.append(Option("Add it", "map", ADD, subjects))
    options.append(Option("Leave it out", "map", LEAVE_OUT, subjects))
    said = f"The case has no {noun} '{text}' ({count(len(set(rows)), 'row')}). What is it?"
    return Question(said, tuple(options), rows[0])


def answer_for(text: str, answers: Mapping[str, str]) -> str | None:
    subject = match(text, answers)
    return None if subject is None else answers[subject]


@dataclass
class Products:
    meant: dict[str, str] = field(default_factory=dict)  # by the list's name; one that is left out is not here
    added: list[str] = field(default_factory=list)


def _default(target: Target, answers: Answers) -> str | None:
    if answers.tire:
        return match(answers.tire, target.products)
    if target.default_product is None and len(target.products) == 1:
        return next(iter(target.products))
    return target.default_product


def _all_for_one(target: Target, text: str) -> Question:
    options = tuple(Option(name, "tire", name) for name in target.products)
    return Question(f"{text} Which {target.product_noun} are they for?", options)


def match_products(
    rows_by_name: Mapping[str, list[int]], target: Target, answers: Answers, notes: list[str]
) -> Products:
    """The name "" stands for the rows that have none. Raises `OpenQuestions`, with one for each unknown name."""
    products, default = Products(), _default(target, answers)
    unknown, left_out = [], []
    for text in filter(None, rows_by_name):
        answer = answer_for(text, answers.map)
        meant = match(answer, target.products) if answer else product_meant(text, target)
        if answer == LEAVE_OUT:
            left_out.append(text)
        elif answer == ADD:
            products.meant[text] = match(text, [*target.products, *products.added]) or text
            if products.meant[text] == text and text not in target.products:
                products.added.append(text)
        elif meant:
            products.meant[text] = meant
        elif default == "" and (kind_of(text) or vocabulary.TIRES.occur_in(text)):
            products.meant[text] = ""  # a new case has no such tire, but it is part of the sales
        elif default and target.product_noun == "tire" and _is_any_tire(text):
            products.meant[text] = default
        else:
            unknown.append(text)

    # Beside "Tires", the names "Glass" and "Paper" are other goods, and no articles of the default tire.
    has_other_goods = target.product_noun == "tire" and any(map(_is_any_tire, rows_by_name))
    are_articles = not products.meant or len(unknown) > _MOST_ASKED
    has_other_kinds = has_other_goods or any(map(kind_of, unknown))
    if default is not None and are_articles and not has_other_kinds and (answers.tire or not products.meant):
        products.meant |= dict.fromkeys(unknown, default)
        unknown = []
    noun = target.product_noun
    questions = [name_question(text, noun, rows_by_name[text], target.products, may_add=True) for text in unknown]
    if len(unknown) > _MOST_ASKED and not has_other_kinds:
        questions.insert(0, _all_for_one(target, f"{len(unknown):,} names in the list are no {noun} of the case."))
    if "" in rows_by_name and default is None:
        rows = "Some rows name" if len(rows_by_name) > 1 else "The rows name"
        questions.append(_all_for_one(target, f"{rows} no {noun}."))
    if questions:
        raise OpenQuestions(questions)
    if default is not None:
        products.meant[""] = default

    for product in dict.fromkeys(products.meant.values()):
        others = [
            f"'{text}'" for text, meant in products.meant.items() if meant == product and text not in ("", product)
        ]
        if others:
            notes.append(f"Counted as {product or 'tires of the usual mix'}: {listing(others)}.")
    if left_out:
        notes.append(f"Left out, as you chose: {listing(map(repr, left_out))}.")
    return products
