"""What-ifs as a case keeps and applies them, and the edits that other values follow."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from builders import DEPOT, FACTORY, KILN, TWO_PERIODS, forward, kiln, tire
from pytest import approx

import tiresc
from tiresc_core.case import marks
from tiresc_core.case.case import build_case, inputs_of, tables_of
from tiresc_core.case.edits import editing, odds
from tiresc_core.case.edits.derived import follow_sales
from tiresc_core.case.edits.grid import set_cells
from tiresc_core.case.history import steps
from tiresc_core.case.rows import column_by_name, with_column, with_records
from tiresc_core.case.what_ifs import (
    Change,
    choices,
    describe,
    future,
    runnable,
    what_ifs_of,
    with_changes,
    with_what_if,
)


@pytest.fixture(scope="module")
def company():
    return tiresc.load_case(Path(__file__).parent / "fixtures" / "case-v3.zip")


def changed(case, *changes):
    return inputs_of(with_changes(case, changes))


def test_a_row_needs_one_name_of_each_kind(company):
    before = inputs_of(company).tire_demand
    after = changed(company, Change("tire_demand", ("köln", "Kassel", "car", "2029"), -50)).tire_demand
    assert {key[:3] for key in before if after[key] != before[key]} == {
        ("Köln", "car", "2029"),
        ("Kassel", "car", "2029"),
    }
    assert after["Köln", "car", "2029", "steady"] == before["Köln", "car", "2029", "steady"] / 2


def test_either_end_of_a_lane_is_its_town(company):
    after = changed(company, Change("freight", ("Köln", "München", "delivery"), 100))
    assert after.tariffs == {("delivery", "Kassel", "Köln"): 76, ("supply", "Kassel", "Nürnberg"): 25}
    assert after.tire_terms == inputs_of(company).tire_terms


def test_rows_apply_in_order(company):
    to_value, by_percent = Change("tires.price", ("car",), value=100), Change("tire_price", percent=10)
    assert changed(company, to_value, by_percent).tire_terms["car", "2028"].price == 110
    assert changed(company, by_percent, to_value).tire_terms["car", "2028"].price == 100
    assert changed(company, Change("beta", percent=50), Change("sourcing", value="Split")).settings.beta == 24


def test_a_probability_rescales_the_others(iran):
    for change in (
        Change("scenarios.probability", ("pessimistic",), value=0.4),
        Change("scenarios.probability", ("pessimistic",), percent=60),
    ):
        assert changed(iran, change).probability == approx({"pessimistic": 0.4, "moderate": 0.4, "optimistic": 0.2})


def test_treatment_capacity_takes_the_intake_limits_along():
    case = kiln()
    case = case.with_table("facilities", case.table("facilities").assign(intake_min=[None, None, 6]))
    after = changed(case, Change("recycling_capacity", percent=-50))
    plant = after.facilities["K"]
    assert (after.capacity["R", None, "s"], plant.intake_min, plant.intake_max) == (50, 4.5, 4.5)


def test_choices_and_futures():
    ours = "facilities.status crm_options.status goals.best site_limits.at_most budgets periods.budget beta sourcing"
    befalls = "freight carbon_price compliance_today scenarios.probability facilities.fixed_cost"
    changes = [Change(name, percent=1) for name in f"{ours} {befalls}".split()]
    assert [change.input for change in choices(changes)] == ours.split()
    assert [change.input for change in future(changes)] == befalls.split()


def test_neither_a_what_if_nor_a_percentage_confirms_a_value(company):
    case = build_case(marks.mark(tables_of(company), but=lambda value: value.key[0] == "truck"))

    def assumed_prices(one):
        found = marks.assumed(tables_of(one))
        return {value.key: value.number for value in found if (value.table, value.column) == ("tires", "price")}

    assert assumed_prices(with_changes(case, [Change("tire_price", ("2029",), 10)])) == {
        ("car", None): 70,
        ("car", "2029"): 77,
    }
    assert assumed_prices(case.scaled("tire_price", 10)) == {("car", None): 77}
    assert len(case.scaled("freight", 20).table("assumed")) == len(case.table("assumed"))


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (("base", "freight", None, 5), "'base' is the name of the case without changes"),
        (("X", "frieght", None, 5), "no input 'frieght'; did you mean 'freight'?"),
        (("X", "shipments.paid", None, 5), "no input 'shipments.paid'"),
        (("X", "freight", None, 5, 1), "keep one of the two"),
        (("X", "freight"), "enter a percent or a value"),
        (("X", "freight", None, -101), "too low"),
    ],
)
def test_a_row_that_can_never_work_is_an_error(row, said):
    with pytest.raises(tiresc.CaseError) as raised:
        forward(what_ifs=[row])
    (problem,) = raised.value.problems
    assert said in str(problem) and (problem.table, problem.row) == ("what_ifs", 2)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (("tire_demand", "B; van", 5), "no row of tire_demand is for 'van'"),
        (("tire_demand", "C", 5), "no row of tire_demand is for 'C'"),
        (("facilities.status", "F", None, "closed"), "a factory cannot be 'closed'"),
        (("facilities.status", None, 5), "is not a number"),
        (("beta", None, None, "many"), "'many' is not a number"),
        (("risk_aversion", None, None, 3), "3 is too high"),
    ],
)
def test_a_what_if_that_stopped_working_is_a_warning_and_is_not_run(row, said):
    case = forward(what_ifs=[("Fine", "beta", None, 5), ("Broken", *row)])
    what_ifs, (warning,) = runnable(case)
    assert list(what_ifs) == ["Fine"] and case.warnings == (warning,)
    assert warning.value == "Broken" and said in warning.message


def test_a_name_of_two_kinds_is_pointed_out():
    demand = [("B", "1", None, None, 5)]
    case = forward(
        tires=[tire(name="1")],
        capacities=[("F", "1", None, 9)],
        tire_demand=demand,
        what_ifs=[("X", "tire_demand", "1", 5)],
    )
    assert "'1' is a period and a tire" in case.warnings[0].message


def test_numbers_are_read_as_their_file_writes_them(tmp_path):
    forward().save(tmp_path)
    rows = ["what_if;input;only;percent;value", "X;Freight;;12,5%;", "X;tires.price;car;;1.200,5", "X;currency;;;1"]
    (tmp_path / "what_ifs.csv").write_text("\n".join(rows))
    assert what_ifs_of(tables_of(tiresc.load_case(tmp_path)))["X"] == (
        Change("freight", percent=12.5),
        Change("tires.price", ("car",), value=1200.5),
        Change("currency", value="1"),
    )


def test_a_what_if_is_replaced_where_it_stands(company):
    tables = tables_of(company)
    edited = with_what_if(tables, "dear  fuel", [Change("beta", value=20.0), Change("Freight", ("Köln",), 5)])
    assert list(what_ifs_of(edited)) == ["dear fuel", "Sell Kassel", "Slump"]
    assert list(map(describe, what_ifs_of(edited)["dear fuel"]))[1] == "Freight +5% for Köln"
    assert steps.record(tables, with_what_if(tables, "Slump", [])).text == "Removed the what-if Slump"
    assert steps.take(tables, steps.renaming("what_ifs", "Slump", "Low"))[1].text == "The what-if Slump is now Low"
    with pytest.raises(tiresc.CaseError, match="without changes"):
        with_what_if(tables, "BASE", [])


def test_a_rename_follows_into_names_and_values(company):
    late = Change("facilities.earliest", ("Nürnberg hub",), value="2029")
    tables = with_what_if(tables_of(company), "Late", [late])
    tables = editing.rename(editing.rename(tables, "periods", "2029", "Next"), "facilities", "Nürnberg hub", "Hub")
    assert what_ifs_of(tables)["Late"] == (late._replace(only=("Hub",), value="Next"),)


def test_probabilities_can_be_typed_in_turn(iran):
    tables, kept, seen = tables_of(iran), [], []
    for scenario, probability in (("pessimistic", 0.4), ("moderate", 0.5), ("optimistic", 0.1), ("optimistic", 0.3)):
        edited = with_column(tables, "scenarios", "probability", {scenario: probability})
        tables, kept = odds.after_edit(tables, edited, kept)
        seen.append(list(column_by_name(tables, "scenarios", "probability").values()))
    assert seen == [[0.4, 0.4, 0.2], [0.4, 0.5, 0.1], [0.4, 0.5, 0.1], [0.2, 0.5, 0.3]]


@pytest.fixture
def started():
    """As a new case is: all but the sales assumed, with 0.9 used tires for each one sold."""
    depot = DEPOT | {"forward_max": 150, "return_max": 100, "running_cost": 1000}
    case = kiln(
        periods=TWO_PERIODS,
        facilities=[FACTORY, depot, KILN],
        capacities=[("F", "car", None, 125)],
        tire_demand=[("A", "car", None, None, 40), ("B", "car", None, None, 60)],
        used_tires=[("A", "car", None, 36), ("B", "car", None, 54)],
    )
    return marks.mark(tables_of(case), but=lambda value: value.table == "tire_demand")


def selling(tables, **quantities):
    rows = ({"place": town, "tire": "car", "quantity": float(quantity)} for town, quantity in quantities.items())
    return with_records(tables, "tire_demand", rows)


def test_assumed_values_follow_the_sales_and_stay_assumed(started):
    tables, notes = follow_sales(started, selling(started, B=600, C=400))
    inputs = inputs_of(build_case(tables))
    assert {town: used for (town, _, _), used in inputs.used_tires.items()} == {"B": 540, "C": 360}
    depot = inputs.facilities["D"]
    assert (inputs.capacity["F", "car", "s"], depot.forward_max, inputs.facilities["K"].intake_max) == (1250, 1500, 90)
    assert (depot.running_cost, inputs.tire_terms["car", "1"].price) == (round(1000 * 10**0.7), 10)
    assert len(marks.assumed(tables)) == len(marks.assumed(started))
    assert "from 90 to 900 a period" in notes[0].message and [note.table for note in notes] == [None, None]


def test_typed_values_stay_and_get_a_warning(started):
    confirmed = marks.confirm(started, marks.assumed(started))
    edited = selling(confirmed, B=600, C=400)
    tables, notes = follow_sales(confirmed, edited)
    assert tables == edited and [note.table for note in notes] == ["used_tires"] * 2 + ["capacities", "facilities"]
    assert "went from 100 to 600" in notes[0].message and "no used tires in 'C'" in notes[1].message
    assert follow_sales(confirmed, selling(confirmed, A=41, B=60))[1] == []


def test_a_typed_town_stays_while_the_others_follow(started):
    before = set_cells(started, "used_tires", {("A", "car", None): 5.0})
    tables, step = steps.take(marks.without_ended(before), steps.scaling("tire_demand", 100, {}))
    assert [row[-1] for row in tables["used_tires"]] == [5, 108]
    assert step.text == "Tire demand +100%, and the assumed values that come from sales followed"


def test_an_edit_is_checked_against_the_tables_that_it_leaves_alone(iran):
    """Those are not read again, unless the names that they refer to have changed."""
    places = iran.table("places")
    with pytest.raises(tiresc.CaseError, match="no place 'Mashhad'"):
        iran.with_table("places", places[places["place"] != "Mashhad"])
    respelled = iran.with_table("places", places.replace("Mashhad", "MASHHAD"))
    assert "MASHHAD" in set(respelled.table("tire_demand")["place"]) & set(respelled.table("facilities")["place"])
    demand = iran.table("tire_demand").replace("Mashhad", "mashhad")
    assert iran.with_table("tire_demand", demand) == iran


@pytest.mark.parametrize("value", [True, pd.NA, np.array([1, 2])], ids=["True", "NA", "array"])
def test_a_value_that_only_seems_unchanged_is_still_read(iran, value):
    with pytest.raises(tiresc.CaseError, match="weight"):
        iran.with_weights(1, 1, 1).with_weights(value, 1, 1)
