"""The case that a command is given, with the changes that its flags ask for."""

from argparse import Namespace

from ..case.case import Case
from ..case.files.reading import load_case
from ..errors import CaseError
from .terminal import warn


def _with_settings(case: Case, assignments: list[str]) -> Case:
    settings = {}
    for text in assignments:
        name, _, value = text.partition("=")
        if not value.strip():
            raise CaseError(f"--set {text}: write NAME=VALUE, such as beta=20")
        settings[name] = value
    return case.with_settings(**settings)


def _with_weights(case: Case, text: str) -> Case:
    weights = text.split(",")
    if len(weights) != 3 or not all(weight.strip() for weight in weights):
        raise CaseError(f"--weights {text.strip()}: give three numbers, such as 0.3,0.5,0.2")
    return case.with_weights(*weights)  # type: ignore[arg-type]  # the case reads and checks text as it does a cell


def case_from(source: str, arguments: Namespace) -> Case:
    """The case with `--set` and `--weights` applied. Prints its warnings."""
    loaded = case = load_case(source)
    if arguments.set:
        case = _with_settings(case, arguments.set)
    if getattr(arguments, "weights", None) is not None:
        case = _with_weights(case, arguments.weights)
    warn(loaded, case)
    return case
