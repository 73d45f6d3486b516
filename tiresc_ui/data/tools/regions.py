"""Filling in the towns' regions from their coordinates."""

import streamlit as st

from tiresc_core.case.catalogue import Tables
from tiresc_core.case.rows import records, settings_in, with_column
from tiresc_core.case.towns.look_up import Mention, look_up
from tiresc_core.case.towns.placing import region_name
from tiresc_core.errors import CaseError
from tiresc_core.words import count, sentence

from ...session import session
from ...widgets import md
from ..features import is_wanted
from ..grids.columns import regions_of


def _without_region(tables: Tables) -> list[Mention]:
    mentions = []
    for town in records(tables, "places"):
        point = town["latitude"], town["longitude"]
        if town["region"] is None and None not in point:
            mentions.append(Mention(town["place"], point=point))
    return mentions


def regions_found(tables: Tables) -> dict[str, str]:
    """By town, for those that have none yet. Raises `CaseError` if the case's country is unknown."""
    found, _ = look_up(_without_region(tables), settings_in(tables).country)
    regions = {mention.town: region_name(town, regions_of(tables)) for mention, town in found.items()}
    return {town: region for town, region in regions.items() if region}


def _fill_in() -> None:
    tables = session().tables
    try:
        regions = regions_found(tables)
    except CaseError as error:
        st.toast(md(sentence(str(error))))
        return
    label = f"Looked up the regions of {count(len(regions), 'town')}"
    session().workspace.edit(with_column(tables, "places", "region", regions), label)
    if left := len(_without_region(session().tables)):
        st.toast(f"No region was found for {count(left, 'town')}. Set the country under Settings, or type them in.")


def regions_tool() -> None:
    if is_wanted("places", "region") and _without_region(session().tables):
        help = "Give each town without a region the state or province in which it lies. Check those near a border."
        st.button("Look up the regions", on_click=_fill_in, help=help)
