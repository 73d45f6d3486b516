"""Parts of a business that a case may leave out. The page hides each until the case uses it or the planner asks."""

from typing import NamedTuple

import streamlit as st

from tiresc_core.case.case import tables_of
from tiresc_core.case.rows import columns_in_use

from ..session import session
from ..widgets import new_view, say
from .tools.forms import close_popover, popover

_FORM = "features"


class Feature(NamedTuple):
    label: str
    how: str  # shown at the top of its tab, once it is asked for
    tab: str
    columns: tuple[str, ...]  # as table.column


_FEATURES = (
    Feature(
        "Warehouses, and sites that may close",
        "Press Add a site and choose the role Warehouse, or change a site's role below. For a site that you have "
        "today, enter yes under Existing, and its closing and running costs. The plan then keeps it or closes it.",
        "Sites",
        ("facilities.existing", "facilities.closing_cost", "facilities.needs", "facilities.running_cost"),
    ),
    Feature(
        "Handling costs",
        "Enter what each site spends on a new tire, or on a tonne of used tires, in the last grid of the sites.",
        "Sites",
        ("facilities.forward_handling", "facilities.return_handling"),
    ),
    Feature(
        "A collective scheme's fees",
        "Enter the fee for each tire sold, and choose scheme for today if you are a member. "
        "With the law's obligations entered too, the Results page says whether to stay in it.",
        "Routes and law",
        ("tires.scheme_fee", "settings.compliance", "settings.compliance_today"),
    ),
    Feature(
        "Targets by region",
        "Check the towns' regions below the map. Where any is blank, type it or press Look up the regions. "
        "Then, under Routes and law, give an obligation one region, or each.",
        "Places",
        ("places.region", "obligations.region"),
    ),
    Feature(
        "Lane tariffs",
        "Type or paste a row for each lane with an agreed price, or take a file of them under Bring my table.",
        "Freight",
        ("tariffs.per_tonne",),
    ),
    Feature(
        "Last year's shipments",
        "Type or paste what moved and what you paid, or take a file under Bring my table. "
        "The Results page then compares the case with your books.",
        "Freight",
        ("shipments.quantity",),
    ),
    Feature(
        "One centre for each town",
        "Set Centres for a town to single, at the end of the settings below.",
        "Settings",
        ("settings.sourcing",),
    ),
    Feature(
        "What-ifs, row by row",
        "Press Add a change. The sliders beside the map are the quicker way to the usual what-ifs.",
        "What-ifs",
        ("what_ifs.input",),
    ),
)


def _asked() -> list[Feature]:
    """In the order asked, and for the open case only."""
    by_case: dict[str, list[Feature]] = st.session_state.setdefault("features_asked", {})
    return by_case.setdefault(session().draft.title, [])


def asked_for(table: str) -> set[str]:
    """The columns of a table, or the settings, that the planner has asked to see."""
    dotted = (name.split(".") for feature in _asked() for name in feature.columns)
    return {column for its_table, column in dotted if its_table == table}


def is_wanted(table: str, column: str | None = None) -> bool:
    """Whether a table, or one column, is asked for, in use, or was in use when the case was loaded."""
    draft = session().draft
    columns = asked_for(table) | columns_in_use(draft.tables, table) | columns_in_use(tables_of(draft.loaded), table)
    return column in columns if column else bool(columns)


def _ask(feature: Feature) -> None:
    _asked().append(feature)
    st.session_state.data_tab = feature.tab
    close_popover(_FORM)
    new_view()


def features_tool() -> None:
    help = "Warehouses, closing and handling costs, scheme fees, regions, tariffs, shipments and more."
    with popover("Describe more of the business", _FORM, help, "add_business"):
        for feature in _FEATURES:
            st.button(feature.label, on_click=_ask, args=(feature,), type="tertiary", help=feature.how)


def directions(tab: str) -> None:
    """How to fill in what was last asked for, if it is on this tab."""
    with st.container():  # so that what follows keeps its place
        if _asked() and _asked()[-1].tab == tab:
            say(f"{_asked()[-1].label}. {_asked()[-1].how}")
