"""From the list's unit and time to the case's: tires, or tonnes of material, per period."""

from collections.abc import Sequence

from ....errors import CaseError
from ....words import exact, listing
from ...files.currencies import SCALES
from ..products import answer_for
from ..records import LEAVE_OUT, Answers, OpenQuestions, Option, Question, Target, ask
from .figures import Figure
from .history import months_in, period_months
from .units import DAILY, KG_IN, MONTHS_IN, PACKS, SOME_MASS, TONS, Unit

MEASURES = ("tires", *KG_IN)
_SHORT_TON_COUNTRIES = ("US", "CA", "PR", "LR", None)  # elsewhere a ton is a tonne
_SCALE_NAMES = {1e2: "hundreds", 1e3: "thousands", 1e5: "lakhs", 1e6: "millions", 1e7: "crores", 1e9: "billions"}


def _positive(answer: str, what: str) -> float:
    try:
        number = SCALES.get(answer) or float(answer)
    except ValueError:
        number = 0.0
    if not 0 < number < 1e12:
        raise CaseError(f"{what} is '{answer}'; give a number above 0, such as 1000")
    return number


def settled_unit(unit: Unit, target: Target, answers: Answers) -> Unit:
    """With the planner's answers, and the usual unit where the list names none. Raises `OpenQuestions`."""
    measure = answers.unit or unit.measure or target.unit
    scale = _positive(answers.scale, "the scale") if answers.scale else unit.scale or 1.0
    if measure == TONS and target.country in _SHORT_TON_COUNTRIES:
        raise ask(
            "Which tons are these?",
            Option("Short tons, of 2,000 lb", "unit", "short-tons"),
            Option("Metric tonnes", "unit", "tonnes"),
        )
    if measure == SOME_MASS:
        options = tuple(Option(name.replace("-", " ").capitalize(), "unit", name) for name in KG_IN)
        raise ask("The quantities are masses. In what unit?", *options)
    if measure == PACKS and not answers.scale:
        options = tuple(Option(str(number), "scale", str(number)) for number in (1, 2, 4))
        text = f"The quantities are in packs or loads. How many {target.unit} is one?"
        raise OpenQuestions([Question(text, options, typed=Option("Another number", "scale", "NUMBER"))])
    measure = {TONS: "tonnes", PACKS: target.unit}.get(measure, measure)
    if measure not in MEASURES:
        raise CaseError(f"the unit is '{measure}'; give {listing(MEASURES, last='or')}")
    if measure == "tires" and target.unit == "tonnes":
        raise ask(
            "Materials are counted in tonnes, and the list says pieces. Are they?", Option("Yes", "unit", "tonnes")
        )
    return Unit(measure, scale, answers.per or unit.per)


def _tire_kg(product: str, target: Target) -> float:
    kg = target.products.get(product) if product else target.mix_kg
    if not kg:
        raise CaseError(f"the list is by mass, so it needs the mass of '{product}'; enter one mass_kg for it in tires")
    return kg


def in_target_unit(unit: Unit, product: str, target: Target) -> float:
    """How many tires, or tonnes of material, one of the list's units is. The unit is a settled one."""
    scale = unit.scale or 1.0
    if unit.measure == "tires":
        return scale
    kg = scale * KG_IN[str(unit.measure)]
    if target.unit == "tonnes":
        return kg / 1000
    return kg / _tire_kg(product, target)


def pack_sizes(figures: Sequence[Figure], target: Target, answers: Answers) -> dict[str, float]:
    """For each value of a unit column that is no known unit, what one of it counts for. 0 leaves its rows out."""
    sizes, questions = {"": 1.0}, []
    for pack, row in {figure.pack: figure.row for figure in reversed(figures) if figure.pack}.items():
        answer = answer_for(pack, answers.map)
        if answer:
            sizes[pack] = 0.0 if answer == LEAVE_OUT else _positive(answer, f"the size of '{pack}'")
            continue
        options = [Option(str(number), "map", str(number), (pack,)) for number in (1, 2, 4)]
        options.append(Option("Leave it out", "map", LEAVE_OUT, (pack,)))
        typed = Option("Another number", "map", "NUMBER", (pack,))
        questions.append(Question(f"How many {target.unit} is one '{pack}'?", tuple(options), row, typed))
    if questions:
        raise OpenQuestions(questions)
    return sizes


def months_of(per: str) -> float:
    if per == DAILY:
        raise ask(
            "The quantities are per day. How many such days has a year?",
            Option("250 working days", "per", "working-day"),
            Option("365 days", "per", "day"),
        )
    return months_in(per)


def times_in_a_period(months: float | None, target: Target, answers: Answers) -> float:
    """How often a time of this length fits into a period of the case. None is a period, however long that is."""
    if months is None:
        return 1.0
    length = months_in(answers.period_length) if answers.period_length else period_months(target)
    if length is None and months != 12:
        options = (Option(f"A {word}", "period_length", word) for word in ("year", "half-year", "quarter", "month"))
        raise ask(f"How long is each of the case's periods ({listing(target.periods)})?", *options)
    return (length or 12.0) / months


def period_word(target: Target, answers: Answers) -> str:
    length = months_in(answers.period_length) if answers.period_length else period_months(target)
    return next((word for word, months in MONTHS_IN.items() if months == length), "period")


def unit_in_words(unit: Unit, product: str, months: float | None, target: Target, answers: Answers) -> str:
    """Such as "thousands of tires per month"."""
    words, scale = str(unit.measure).replace("-", " "), unit.scale or 1.0
    if scale in _SCALE_NAMES:
        words = f"{_SCALE_NAMES[scale]} of {words}"
    elif scale != 1:
        words = f"{words} × {exact(scale)}"
    if months is None:
        words += f" per {period_word(target, answers)}"
    else:
        per = next((word for word, length in MONTHS_IN.items() if length == months), f"{months:g} months")
        words += f" per {per.replace('-', ' ')}"
    if unit.measure != "tires" and target.unit == "tires":
        words += f", at {_tire_kg(product, target):.3g} kg a tire"
    return words
