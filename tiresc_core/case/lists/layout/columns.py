"""What each column of a list holds. The planner's word comes first, then its header, and then its contents."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from ....errors import CaseError
from ....words import listing
from ...files.cells import letters, text_of
from ...files.numbers import rough_value
from ...spelling import fold, match
from ...towns.recognition import is_country, is_postcode, is_region, is_town, lies_in
from .. import vocabulary
from ..products import names_a_product
from ..quantities.amounts import is_blank
from ..quantities.dates import Calendar
from ..quantities.units import names_money, unit_alone
from ..records import Answers, Option, Question, Role, Target
from ..vocabulary import has_letters
from .grid import Grid, is_number
from .outline import GROUP
from .quantity_columns import Label, choose_quantities, label_of, names_a_quantity

POINT = re.compile(r"\(?(-?\d{1,2}\.\d+) ?[,; ] ?(-?\d{1,3}\.\d+)\)?")  # latitude and longitude in one cell
_JUDGED = 15  # distinct values of a column
_FEW = 12  # distinct values, as a column of units or of document types has
_TIME_WORDS = (vocabulary.DATE, vocabulary.YEAR, vocabulary.QUARTER, vocabulary.MONTH, vocabulary.WEEK)


@dataclass
class Columns:
    roles: dict[int, Role] = field(default_factory=dict)  # by position; a column that is not here is left out
    labels: dict[int, Label] = field(default_factory=dict)  # of the quantities
    questions: list[Question] = field(default_factory=list)

    def positions(self, role: Role) -> list[int]:
        return sorted(position for position, held in self.roles.items() if held is role)

    def position(self, role: Role) -> int | None:
        return next(iter(self.positions(role)), None)


def position_named(name: str, titles: Sequence[str]) -> int:
    """Of the column with this header or letter."""
    for position, title in enumerate(titles):
        if title and fold(title) == fold(name):
            return position
    for position in range(len(titles)):
        if fold(name).removeprefix("column ") == letters(position).lower():
            return position
    known = listing((f"'{title}'" for title in titles if title), most=20, last="or")
    raise CaseError(f"the list has no column '{name}'; give its letter" + (f", or one of {known}" if known else ""))


@lru_cache(maxsize=4096)
def town_in(text: str, title: str, country: str | None) -> str:
    """Without the numbering of a typed list, or the street of an address."""
    text = re.sub(r"^\d{1,3}[.)] ", "", " ".join(text.split()))
    if not vocabulary.ADDRESS.occur_in(title):
        return text
    parts = text.split(",")
    endings = (",".join(parts[start:]).strip() for start in range(len(parts)))
    return next((ending for ending in endings if is_town(ending, country)), text)


class _Finder:
    """Each step gives a role to columns that have none yet, from the surest signs to the weakest."""

    def __init__(self, grid: Grid, target: Target, answers: Answers) -> None:
        self.grid, self.target = grid, target
        self.calendar = Calendar(target.country)
        self.columns = Columns()
        self.values: dict[int, list[str]] = {}  # the distinct ones of a sample
        for position in range(len(grid.titles)):
            texts = [text_of(cell) for cell in grid.sample(position) if not is_blank(cell)]
            if texts:
                self.values[position] = list(dict.fromkeys(texts))
        for name, answer in answers.column.items():
            role = match(answer, Role)
            if role is None:
                raise CaseError(f"a column cannot be '{answer}'; give {listing(Role, most=20, last='or')}")
            self.columns.roles[position_named(name, grid.titles)] = Role(role)

    def free(self) -> list[int]:
        return [position for position in self.values if position not in self.columns.roles]

    def share(self, position: int, test: Callable[[str], object]) -> float:
        values = self.values[position][:_JUDGED]
        return sum(bool(test(value)) for value in values) / len(values)

    def is_numeric(self, position: int) -> bool:
        return self.share(position, is_number) >= 0.5

    def free_texts(self) -> list[int]:
        return [position for position in self.free() if not self.is_numeric(position)]

    def titled(self, words: vocabulary.Words, positions: Iterable[int]) -> list[int]:
        return [position for position in positions if words.occur_in(self.grid.titles[position])]

    def take(self, role: Role, positions: Iterable[int]) -> None:
        """The first of the positions, unless the role is given already."""
        if role not in self.columns.roles.values() and (position := next(iter(positions), None)) is not None:
            self.columns.roles[position] = role

    def town_share(self, position: int) -> float:
        def names_a_town(text: str) -> bool:
            town = town_in(text, self.grid.titles[position], self.target.country)
            return bool(match(town, self.target.places)) or is_town(town, self.target.country)

        return self.share(position, names_a_town)

    def region_share(self, position: int) -> float:
        return self.share(position, lambda text: is_region(text, self.target.country))

    def find_coordinates(self) -> None:
        def holds_degrees(position: int, most: float) -> bool:
            return self.share(position, lambda text: "°" in text or 0 < abs(rough_value(text) or 0) <= most) > 0.6

        def is_precise(position: int) -> bool:
            return self.share(position, lambda text: re.fullmatch(r"-?\d+[.,]\d{2,}", text)) > 0.6

        for role, words, letter in (
            (Role.LATITUDE, vocabulary.LATITUDE, "y"),
            (Role.LONGITUDE, vocabulary.LONGITUDE, "x"),
        ):
            named = self.titled(words, self.free()) + [at for at in self.free() if fold(self.grid.titles[at]) == letter]
            self.take(role, (position for position in named if holds_degrees(position, 180)))
        self.take(Role.COORDINATES, (at for at in self.free() if self.share(at, POINT.fullmatch) > 0.6))
        untitled = [position for position in self.free() if not self.grid.titles[position] and is_precise(position)]
        if len(untitled) == 2 and holds_degrees(untitled[0], 90) and holds_degrees(untitled[1], 180):
            self.take(Role.LATITUDE, untitled[:1])
            self.take(Role.LONGITUDE, untitled[1:])

    def find_postcode(self) -> None:
        def is_code(text: str) -> bool:
            return bool(re.search(r"\d", text)) and len(text) <= 10 and not re.search(r"[^\W\d]{4}", text)

        named = self.titled(vocabulary.POSTCODE, self.free())
        self.take(Role.POSTCODE, (position for position in named if self.share(position, is_code) > 0.5))
        for position in self.free():
            has_leading_zero = any(re.fullmatch(r"0\d{3,}", text) for text in self.values[position])
            if has_leading_zero and not names_a_quantity(self.grid.titles[position]):
                is_postal = self.share(position, lambda text: is_postcode(text, self.target.country)) > 0.8
                if is_postal and not self.grid.titles[position]:
                    self.take(Role.POSTCODE, [position])
                self.columns.roles.setdefault(position, Role.IGNORED)

    def holds_dates(self, position: int) -> bool:
        title = self.grid.titles[position]
        if title.startswith(GROUP) and self.share(position, self.calendar.find) == 1:
            return True
        is_titled = any(words.occur_in(title) for words in _TIME_WORDS)
        if not self.is_numeric(position):
            return self.share(position, lambda text: self.calendar.read(text) or match(text, self.target.periods)) > 0.6
        others = [other for other in self.free() if other != position and self.is_numeric(other)]
        is_per_time = re.search(r"(?i)\b(per|pro|par|por)\b|/", title) and not self.share(position, self.calendar.read)
        if not (others or self.columns.labels) or names_a_quantity(title) or is_per_time:
            return False
        if not is_titled:
            are_years = self.share(position, lambda text: re.fullmatch(r"20[1-3]\d", text)) == 1
            is_quantity = label_of(title, self.target) != Label() or vocabulary.SALES.occur_in(title)
            return are_years and not is_quantity
        if label_of(title, self.target).has_time:  # "Year 2025" heads that year's quantities
            return False

        def is_time(text: str) -> bool:
            is_ordinal = text.isdigit() and int(text) <= 99
            return bool(is_ordinal or self.calendar.read(text) or self.calendar.read_number(text))

        return self.share(position, is_time) > 0.8

    def find_dates(self) -> None:
        """One column of full dates, or else a year and a month, say."""
        if Role.DATE in self.columns.roles.values():
            return
        dated = [position for position in self.free() if self.holds_dates(position)]
        self.columns.roles |= dict.fromkeys(dated, Role.IGNORED)
        dated = [position for position in dated if not vocabulary.OTHER_DATE.occur_in(self.grid.titles[position])]

        def is_full(text: str) -> bool:
            when = self.calendar.read(text) or self.calendar.read_number(text)
            return bool(when and when.year and when.months < 12)

        full = [position for position in dated if self.share(position, is_full) > 0.6]
        chosen = (self.titled(vocabulary.SALE_DATE, full) or full)[:1] or dated
        self.columns.roles |= dict.fromkeys(chosen, Role.DATE)

    def find_town(self) -> None:
        if Role.TOWN in self.columns.roles.values():
            return
        texts = [position for position in self.free_texts() if self.share(position, has_letters) > 0.5]
        named = self.titled(vocabulary.TOWN, texts)
        if len(named) > 1:
            named = [position for position in named if self.town_share(position) >= 0.3] or named
            origins = self.titled(vocabulary.ORIGIN, named)
            named = [position for position in named if position not in origins] or named
            named = self.titled(vocabulary.DESTINATION, named) or named
        if len(named) > 1:
            self.ask_for_town(named, "Which column holds the towns")
        elif named and (len(texts) == 1 or self.town_share(named[0]) or not any(map(self.town_share, texts))):
            self.take(Role.TOWN, named)
        elif texts:
            self.find_town_by_contents(texts)

    def find_town_by_contents(self, texts: list[int]) -> None:
        """A province often has its capital's name, so of two columns of towns the one with more values is meant."""
        regions = self.titled(vocabulary.REGION, texts) + self.titled(vocabulary.COUNTRY, texts)
        origins = self.titled(vocabulary.ORIGIN, texts)
        others = [position for position in texts if position not in regions]
        others = [position for position in others if position not in origins] or others
        shares = {position: self.town_share(position) for position in others}
        likely = [position for position in others if shares[position] >= max(0.3, 0.75 * max(shares.values()))]
        counties = self.titled(vocabulary.COUNTY, regions)  # Houston County is far from Houston
        seats = [position for position in regions if position not in counties and self.town_share(position) >= 0.6]
        if likely:
            self.take(Role.TOWN, [max(likely, key=lambda at: (len(self.values[at]), -self.region_share(at)))])
        elif regions and not seats:
            self.ask_for_town(texts, "The list seems to name regions, and TireSC needs towns. Which column holds them")
        elif regions:
            self.take(Role.TOWN, [max(seats, key=self.town_share)])
        elif len(others) == 1 or Role.LATITUDE in self.columns.roles.values():
            self.take(Role.TOWN, others)
        else:
            self.ask_for_town(texts, "Which column holds the towns")

    def ask_for_town(self, positions: Sequence[int], text: str) -> None:
        names = [self.grid.name(position) for position in positions]
        options = tuple(Option(name, "column", Role.TOWN, (name,)) for name in names)
        self.columns.questions.append(Question(f"{text}: {listing(map(repr, names), last='or')}?", options))

    def holds_the_towns(self, position: int) -> bool:
        """Whether most rows' towns lie in the region that this column gives them."""
        town = self.columns.position(Role.TOWN)
        pairs = dict.fromkeys((line.text(town), line.text(position)) for line in self.grid.lines[:500])
        judged = [(town, region) for town, region in pairs if town and region][:_JUDGED]
        return 2 * sum(lies_in(town, region, self.target.country) for town, region in judged) > len(judged)

    def find_country(self) -> None:
        """In German, "Land" is a country or a state."""
        texts = self.free_texts()
        named = [at for at in self.titled(vocabulary.COUNTRY, texts) if self.share(at, is_country) > 0.5]
        self.take(Role.COUNTRY, (position for position in named if not self.holds_the_towns(position)))
        untitled = [at for at in texts if not self.grid.titles[at] and self.share(at, is_country) == 1]
        self.take(Role.COUNTRY, (position for position in untitled if not self.holds_the_towns(position)))

    def find_region(self) -> None:
        """A "Region" may be a sales district, and ST a unit as well as Saxony-Anhalt, so the towns must lie in it.

        Of a state and a county, the state has fewer values. One that is called a state is believed even if it is
        unknown, since it may lie abroad.
        """
        named = self.titled(vocabulary.REGION, self.free_texts())
        numbered = [at for at in self.free() if vocabulary.REGION.make_up(self.grid.titles[at])]  # as in France
        candidates = [at for at in dict.fromkeys(self.free_texts() + numbered) if self.region_share(at) >= 0.3]
        origins = self.titled(vocabulary.ORIGIN, candidates + named)
        confirmed = [position for position in candidates if position not in origins and self.holds_the_towns(position)]
        self.take(
            Role.REGION, sorted(confirmed, key=lambda position: (position not in named, len(self.values[position])))
        )
        self.take(Role.REGION, (position for position in named if position not in origins))

    def find_kinds_of_row(self) -> None:
        """Columns of a few values that change what a row's number means."""
        few = [position for position in self.free_texts() if len(self.values[position]) <= _FEW]

        def is_unit(text: str) -> bool:
            return bool(unit_alone(text)) or names_money(text)

        def is_credit(text: str) -> bool:
            return vocabulary.CREDIT.make_up(text) or vocabulary.CANCELLED.make_up(text)

        def is_scenario(text: str) -> bool:
            return bool(match(text, self.target.scenarios)) or vocabulary.VERSION.make_up(text)

        named = self.titled(vocabulary.UNIT, few)
        units = [at for at in few if self.share(at, unit_alone) > (0 if at in named else 0.4)]
        self.take(Role.UNIT, (at for at in units if at in named))  # first, since "Tires" is a material too
        self.take(Role.UNIT, (at for at in units if self.share(at, is_unit) == 1))
        for position in few:
            is_payment = any(map(vocabulary.PAYMENT.occur_in, [self.grid.titles[position], *self.values[position]]))
            is_return = self.share(position, lambda text: is_credit(text) and fold(text) != "credit")
            if position in self.free() and (is_return or (self.share(position, is_credit) and not is_payment)):
                self.columns.roles[position] = Role.DOCUMENT
        few = [position for position in few if position in self.free()]
        self.take(Role.SCENARIO, self.titled(vocabulary.SCENARIO, few))
        self.take(Role.SCENARIO, (position for position in few if self.share(position, is_scenario) > 0.6))

    def find_unread_times(self) -> None:
        """A town's rows for "Last year" and "This year" must not be added up unasked.

        A few such values are asked about one by one, as scenarios are. Many are dates, and get an error as such.
        """
        towns = [line.text(self.columns.position(Role.TOWN)) for line in self.grid.lines]
        if Role.DATE in self.columns.roles.values() or len(set(towns)) == len(towns):
            return
        for position in self.free_texts():
            is_titled = any(words.make_up(self.grid.titles[position]) for words in _TIME_WORDS)
            if is_titled and len(self.values[position]) > 1:
                self.take(Role.SCENARIO if len(self.values[position]) <= _FEW else Role.DATE, [position])

    def find_product(self) -> None:
        """Of an article, its description and its group, the one that names most of the case's products."""
        texts = self.free_texts()
        shares = {at: self.share(at, lambda text: names_a_product(text, self.target)) for at in texts}
        of_customers = self.titled(vocabulary.CUSTOMER, texts)
        named = [at for at in self.titled(vocabulary.PRODUCT, texts) if at not in of_customers]
        likely = [at for at in texts if at not in of_customers and (shares[at] >= 0.5 or (shares[at] and at in named))]
        likely = [at for at in likely if at in named or len(self.values[at]) <= _FEW or shares[at] > 0.9]
        self.take(Role.PRODUCT, sorted(likely, key=lambda at: (len(self.values[at]) > _FEW, -shares[at])))
        self.take(Role.PRODUCT, sorted(named, key=lambda at: len(self.values[at])))
        numbered = [at for at in self.free() if vocabulary.PRODUCT.make_up(self.grid.titles[at])]  # groups 10 and 20
        self.take(Role.PRODUCT, (at for at in numbered if not names_a_quantity(self.grid.titles[at])))

    def find_quantities(self) -> None:
        columns, titles = self.columns, self.grid.titles
        if columns.labels:
            return
        numeric = [position for position in self.free() if self.is_numeric(position)]
        credits = [at for at in self.titled(vocabulary.CREDIT, numeric) if not names_money(titles[at])]
        choice = choose_quantities(self.grid, numeric, self.target)
        columns.labels = choice.labels
        columns.roles |= dict.fromkeys(choice.labels, Role.QUANTITY)
        if choice.question:
            columns.questions.append(choice.question)
        is_net = any(re.search(r"(?i)\bnet", titles[position]) for position in choice.labels)
        if self.target.table == "tire_demand" and len(choice.labels) == 1 and not is_net:
            self.take(Role.CREDITED, (position for position in credits if position not in choice.labels))
            for position in self.titled(vocabulary.RETURNED, set(numeric) & set(self.free())):
                name = self.grid.name(position)
                options = (
                    Option("New tires sent back: subtract them", "column", Role.CREDITED, (name,)),
                    Option("Something else: leave it out", "column", Role.IGNORED, (name,)),
                )
                columns.questions.append(Question(f"What does '{name}' count?", options))


def find_columns(grid: Grid, target: Target, answers: Answers) -> Columns:
    finder = _Finder(grid, target, answers)
    columns = finder.columns
    columns.labels = {at: label_of(grid.titles[at], target) for at in columns.positions(Role.QUANTITY)}
    finder.find_coordinates()
    finder.find_postcode()
    finder.find_dates()
    finder.find_town()
    finder.find_country()
    finder.find_region()
    finder.find_kinds_of_row()
    finder.find_unread_times()
    finder.find_product()
    finder.find_quantities()
    return columns
