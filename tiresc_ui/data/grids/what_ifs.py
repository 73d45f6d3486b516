"""The editor of a case's what-ifs, for changes that no slider makes."""

import streamlit as st

from tiresc_core.case.case import with_changes
from tiresc_core.case.catalogue import Field, Tables
from tiresc_core.case.edits.changes import names_for
from tiresc_core.case.edits.scaling import field_of
from tiresc_core.case.rows import choices_of
from tiresc_core.case.spelling import match
from tiresc_core.case.what_ifs import CHANGEABLE, Change, describe, what_ifs_of, with_what_if
from tiresc_core.errors import CaseError

from ...session import session
from ...widgets import bullets
from ..tools.forms import Values, number, popover, refusal, submit
from ..tools.name_forms import change_tool
from .editors import table_editor
from .live import currency, typed

_FORM = "add_change"
_BY_PERCENT, _TO_VALUE = "By a percentage", "To a value"


def _label(name: str) -> str:
    return CHANGEABLE[name].label


def _amount_fields(name: str, field: Field, tables: Tables) -> None:
    """The keys hold the input's name, so that a value typed for one input is not offered for the next."""
    key = f"{_FORM}_value {name}"
    if field.kind == "number":
        ways = _BY_PERCENT, _TO_VALUE
        help = "A percentage still means the same after new numbers come in."
        if st.radio("Change it", ways, key=f"{_FORM}_how", horizontal=True, help=help) == _BY_PERCENT:
            number("Change (%)", f"{_FORM}_percent", "20 is a fifth more; −20 a fifth less.", 20.0, -100.0, step=5.0)
            return
    options = choices_of(tables, field.refers) if field.refers else field.choices
    if options:
        st.selectbox("New value", options, key=key, help=field.help)
    else:
        st.text_input("New value", key=key, help=field.help, placeholder=field.unit_in(currency()))


def _change(values: Values) -> Change:
    name = values["input"]
    field, only = field_of(*CHANGEABLE[name].columns[0]), tuple(values.get(f"only {name}", ()))
    if field.kind == "number" and values["how"] == _BY_PERCENT:
        return Change(name, only, percent=values["percent"])
    try:
        value = typed(values[f"value {name}"], field)
    except ValueError as error:
        raise CaseError(f"The new value: {error}") from None
    if value is None:
        raise CaseError("The new value is blank; enter one")
    return Change(name, only, value=value)


def _add_change(tables: Tables, values: Values) -> Tables:
    """It replaces the what-if's earlier change to the same input and rows."""
    what_ifs, new = what_ifs_of(tables), _change(values)
    name = match(values["name"] or "", what_ifs) or values["name"] or describe(new)
    others = [old for old in what_ifs.get(name, ()) if (old.input, set(old.only)) != (new.input, set(new.only))]
    if case := session().draft.case:
        with_changes(case, [*others, new])  # refuses what could not be run
    return with_what_if(tables, name, [*others, new])


def _where_fields(tables: Tables) -> str:
    """Returns the input that is chosen."""
    offered = list(CHANGEABLE)
    help = "A group of columns, a setting or a single column. Type to search."
    name = st.selectbox("Input", offered, offered.index("freight"), _label, f"{_FORM}_input", help=help)
    if choices := names_for(tables, CHANGEABLE[name]):
        help = "A row changes if it has one of these names of each kind: two towns and a tire is that tire in both."
        st.multiselect("Only for", choices, key=f"{_FORM}_only {name}", placeholder="Every row", help=help)
    return name


def _add_tool() -> None:
    tables = session().tables
    with popover("Add a change", _FORM, "To a new what-if, or to one that the case has.", "add"):
        with st.container(width=660):
            st.selectbox(
                "What-if",
                list(what_ifs_of(tables)),
                None,
                key=f"{_FORM}_name",
                placeholder="Type a new name, or choose one",
                accept_new_options=True,
                help="Left blank, a new what-if is named after the change.",
            )
            left, right = st.columns(2)
        with left:
            name = _where_fields(tables)
        with right:
            _amount_fields(name, field_of(*CHANGEABLE[name].columns[0]), tables)
        submit("Add the change", _FORM, _add_change, st.button)
        refusal(_FORM)


def _tools() -> None:
    what_ifs = what_ifs_of(session().tables)
    with st.container(horizontal=True):
        _add_tool()
        if what_ifs:
            change_tool("what_ifs")
    bullets([f"{name}: {'; '.join(map(_described, changes))}" for name, changes in what_ifs.items()])


def _described(change: Change) -> str:
    is_whole = change.input in CHANGEABLE and (change.percent is None) != (change.value is None)
    return describe(change) if is_whole else "a row that is not finished"


def what_ifs_editor() -> None:
    table_editor("what_ifs", tools=_tools)
