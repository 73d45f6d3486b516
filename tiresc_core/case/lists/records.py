"""What goes into the list reader and what comes out: the target, the planner's answers, questions and the reading."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Literal, NamedTuple

from ...errors import CaseError, Problem
from ...words import listing
from ..files.cells import Sheet

LEAVE_OUT = "leave-out"  # answers for a name that the case lacks
ADD = "add"
_MOST_LISTED = 30  # questions, in an error


class Upload(NamedTuple):
    """A CSV file or a workbook."""

    name: str
    data: bytes


Source = str | Upload | Sheet  # pasted text, a file, or a sheet of a workbook


class Role(StrEnum):
    """What a column of a list holds."""

    TOWN = "town"
    REGION = "region"
    POSTCODE = "postcode"
    COUNTRY = "country"
    LATITUDE = "latitude"
    LONGITUDE = "longitude"
    COORDINATES = "coordinates"  # both in one cell
    PRODUCT = "product"
    QUANTITY = "quantity"
    CREDITED = "credited"  # a quantity to subtract
    UNIT = "unit"
    DATE = "date"  # also a year, a month or a period of the case
    SCENARIO = "scenario"
    DOCUMENT = "document"  # invoice or credit note
    IGNORED = LEAVE_OUT


class Location(NamedTuple):
    """All that a row says about where it is, as it was written."""

    town: str
    region: str = ""
    postcode: str = ""
    country: str = ""
    latitude: float | None = None
    longitude: float | None = None

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.town or self.postcode or "(no town)", self.region, self.country)))


class Entry(NamedTuple):
    """The net quantity of one product in one town. `row` is the first of the rows that it adds up."""

    location: Location
    product: str
    quantity: float
    row: int
    period: str | None = None  # None stands for all
    scenario: str | None = None


@dataclass(frozen=True)
class Target:
    """What the list is read for. Quantities come out per period, which is a year unless `periods` say otherwise."""

    country: str | None = None
    products: Mapping[str, float | None] = field(default_factory=dict)  # each with the kg of one, if it is a tire
    default_product: str | None = None  # for rows that name none; "" stands for the usual mix, and None asks
    mix_kg: float | None = None  # the mass of a tire of that mix
    table: str = "tire_demand"  # or used_tires, or material_demand
    periods: tuple[str, ...] = ()
    scenarios: tuple[str, ...] = ()
    places: tuple[str, ...] = ()

    @property
    def product_noun(self) -> str:
        return "material" if self.table == "material_demand" else "tire"

    @property
    def unit(self) -> str:
        return "tonnes" if self.table == "material_demand" else "tires"


Setting = Literal[
    "sheet", "commas", "subtotals", "column", "tire", "flow", "unit", "scale", "per", "period_length", "year",
    "decimal", "dates", "map", "town",
]  # fmt: skip


@dataclass(frozen=True)
class Answers:
    """What the planner has settled. Each field is the flag of that name. None leaves it to the reader."""

    sheet: str | None = None
    commas: str | None = None
    subtotals: str | None = None
    column: Mapping[str, str] = field(default_factory=dict)  # what a column holds, by its header or letter
    tire: str | None = None
    flow: str | None = None
    unit: str | None = None
    scale: str | None = None
    per: str | None = None
    period_length: str | None = None
    year: str | None = None
    decimal: str | None = None
    dates: str | None = None
    map: Mapping[str, str] = field(default_factory=dict)  # for a name of the list: the case's, ADD or LEAVE_OUT
    town: Mapping[str, str] = field(default_factory=dict)  # for a location's label: the town meant, or LEAVE_OUT

    def with_option(self, option: "Option") -> "Answers":
        value: object = option.value
        if option.subjects:
            value = {**getattr(self, option.setting), **dict.fromkeys(option.subjects, option.value)}
        return replace(self, **{option.setting: value})  # type: ignore[arg-type]


class Option(NamedTuple):
    """One answer to a question: it gives a field of `Answers` a value, for some columns or names if it is a mapping."""

    label: str
    setting: Setting
    value: str
    subjects: tuple[str, ...] = ()

    @property
    def leaves_out_a_name(self) -> bool:
        return self.value == LEAVE_OUT and self.setting in ("map", "town")

    @property
    def flag(self) -> str:
        name = "--" + self.setting.replace("_", "-")
        if self.subjects:
            return " ".join(f'{name} "{subject}={self.value}"' for subject in self.subjects)
        is_one_word = self.value.replace("-", "").isalnum()
        return f"{name} {self.value}" if is_one_word else f'{name} "{self.value}"'


class Question(NamedTuple):
    text: str
    options: tuple[Option, ...]
    row: int | None = None
    typed: Option | None = None  # for an answer in the planner's own words; its value is a placeholder

    def with_flags(self) -> str:
        options = [*self.options, self.typed] if self.typed else self.options
        flags = listing((option.flag for option in options), most=12, last="or")
        where = f"row {self.row}: " if self.row else ""
        return f"{where}{self.text} Answer with {flags}"


class ColumnMatch(NamedTuple):
    """One of the planner's columns, and what it is taken for."""

    name: str
    examples: tuple[str, ...]
    chosen: str
    options: Mapping[str, str]  # the values for `Answers.column`, each with its label

    @classmethod
    def of(cls, name: str, cells: Iterable[str], chosen: str, options: Mapping[str, str]) -> "ColumnMatch":
        examples = tuple(dict.fromkeys(filter(None, cells)))[:3]
        return cls(name, examples, chosen, options)


class OpenQuestions(CaseError):
    """The list can be read in several ways. As an error, it names the flags that settle each question."""

    def __init__(self, questions: Iterable[Question]) -> None:
        self.questions = tuple(questions)
        lines = [question.with_flags() for question in self.questions[:_MOST_LISTED]]
        if len(self.questions) > _MOST_LISTED:
            lines.append(f"{len(self.questions) - _MOST_LISTED:,} more questions follow these")
        super().__init__(map(Problem, lines))


def ask(text: str, *options: Option) -> OpenQuestions:
    return OpenQuestions([Question(text, options)])


def town_question(location: Location, cause: str, choices: Iterable[str], row: int | None = None) -> Question:
    """For a town that was not found, or has namesakes. Each of the `choices` is a text that finds one town."""
    subjects = (location.label,)
    options = [Option(choice, "town", choice, subjects) for choice in choices]
    options.append(Option("Leave it out", "town", LEAVE_OUT, subjects))
    typed = Option("Another town, or its latitude and longitude", "town", "TOWN or LAT,LON", subjects)
    text = cause if cause.endswith(("?", ".")) else f"{cause}."
    return Question(text, tuple(options), row, typed)


@dataclass(frozen=True)
class Reading:
    entries: tuple[Entry, ...]
    lines: tuple[str, ...]  # what each column was taken for, the unit, the year, what was left out, and the total
    new_products: tuple[str, ...] = ()  # those that the planner chose to add

    @property
    def total(self) -> float:
        return sum(entry.quantity for entry in self.entries)
