"""Each error and warning names its place, its cause and its mend."""

import pickle
import shutil

import pytest
from builders import CENTRE, DEPOT, FACTORY, forward, reverse

import tiresc
from tiresc_core.case.case import inputs_of
from tiresc_core.resources import DATA


def edited(tmp_path, *edits):
    folder = shutil.copytree(DATA / "iran", tmp_path / "case")
    for table, old, new in edits:
        file = folder / f"{table}.csv"
        assert old in file.read_text()
        file.unlink() if new is None else file.write_text(file.read_text().replace(old, new, 1))
    return folder


def problems(folder):
    with pytest.raises(tiresc.CaseError) as caught:
        tiresc.load_case(folder)
    return caught.value.problems


ERRORS = [
    (
        "tire_demand",
        "Mashhad,car,1,pess",
        "Mashad,car,1,pess",
        "tire_demand row 14, column place: no place 'Mashad'; did you mean 'Mashhad'?",
    ),
    ("settings", "beta,16", "betta,16", "settings row 5, column setting: no setting 'betta'; did you mean 'beta'?"),
    ("settings", "beta,16", "beta,0.5", "settings row 5, column value: beta: 0.5 is too low; enter 1 or more"),
    ("settings", "aversion,0.25", "aversion,0.6", "risk_aversion: 0.6 is too high; enter 0.5 or less"),
    ("settings", "operations,fixed", "operations,adaptiv", "did you mean 'adaptive'?"),
    ("settings", "beta,16", "beta,16\nBeta,20", "settings row 6, column setting: row 5 also gives setting 'beta'"),
    (
        "settings",
        "format_version,1",
        "format_version,4\nnew_thing,1",
        "format 4 and this TireSC reads up to 3; upgrade",
    ),
    ("places", "Kerman,", "tehran,1,1\nKerman,", "places row 5, column place: row 2 also gives place 'Tehran'"),
    ("places", "35.6892", "135.6892", "places row 2, column latitude: 135.6892 is too high; enter 90 or less"),
    ("places", "51.389", "-200", "column longitude: -200 is too low"),
    ("tires", "car,1,215", "car,1,", "tires row 2, column price: it is blank; enter a number"),
    ("tires", "car,1,215", "car,1,-215", "-215 is too low; enter 0 or more"),
    ("tires", "car,1,215", "car,1,inf", "'inf' is not a number"),
    ("tires", "car,1,215", "car,1,NaN", "'NaN' is not a number"),
    ("tires", "car,1,215", "car,1,1e999", "not a finite number"),
    ("tires", "car,1,215", "car,1,215 rials", "'215 rials' is not a number"),
    ("tires", "car,2,225,100,12,60,0.015,0.03,0.01,,0\n", "", "'car' has no row for period '2'"),
    ("tires", "price", "prize", "tires row 1, column price: the column is missing; rename 'prize' to 'price'"),
    ("tires", "stockpile", "price", "the column appears twice"),
    ("tire_demand", "1000000", "1,000,000", "tire_demand row 2: '000' stands beyond the last column"),
    ("tire_demand", "Tehran,car", '"Tehran,car', "tire_demand row 2: the row cannot be read"),
    ("scenarios", "0.5", "0.4", "scenarios, column probability: the probabilities sum to 0.9"),
    ("scenarios", "0.25\nmoderate,0.5", "0\nmoderate,0.75", "scenarios row 2, column probability: it is 0"),
    ("facilities", "3000000,5000000", "6000000,5000000", "row 5, column return_min: 6,000,000 is above return_max"),
    ("facilities", "800000,1000000", "1800000,1000000", "row 7, column forward_min: 1,800,000 is above forward_max"),
    ("facilities", "50000,,3000000", "50000,,", "row 3, column forward_max: it is blank"),
    ("facilities", "50000,,3000000", "50000,5,3000000", "a distribution site does not use forward_min"),
    ("facilities", ",,,,,,0,", ",,,,,,0,closed", "a factory cannot be 'closed'"),
    ("facilities", ",hybrid,", ",shop,", "'shop' is not allowed; use factory, distribution"),
    ("capacities", "factory,car,pess", "factory,,pess", "capacities row 2, column tire: it is blank"),
    ("capacities", "recycling,,pess", "recycling,car,pess", "a recycler's capacity is in tonnes"),
    ("capacities", "Tehran recycling,,pess", "Tehran collection,,pess", "is a collection centre"),
    ("yields", "car,crumb rubber,0.0024\ncar,steel,0.0016\n", "", "'car' can be returned but yields nothing"),
    ("crm_options", "0.1,no", "0.1,yes", "crm_options row 3, column free_tire: 'A' already gives the free tire"),
    ("goals", "0.96,0.0", "0.1,0.9", "the best satisfaction, 0.1, must be above the worst"),
    ("goals", "0.2,0,9820000000", "0.2,5,1", "the best distance, 5, must be below the worst"),
    ("tires", "215,90,10,50,0.01,0.02,0.005,,0", "1,215,90,10,50,0.01,0.02,0.005,,", "row 2: it has 12 cells under 11"),
    ("periods", "period", None, "periods: the table is missing"),
]


@pytest.mark.parametrize(("table", "old", "new", "message"), ERRORS)
def test_one_mistake_gives_one_error(tmp_path, table, old, new, message):
    (problem,) = problems(edited(tmp_path, (table, old, new)))
    assert message in str(problem)


def test_all_problems_come_in_one_list(tmp_path):
    found = problems(edited(tmp_path, *(ERRORS[n][:3] for n in (0, 2, 11, 21, 23))))
    assert [problem.table for problem in found] == ["scenarios", "facilities", "tires", "tire_demand", "settings"]
    assert (found[3].row, found[3].column, found[3].value) == (14, "place", "Mashad")


def test_errors_survive_the_way_back_from_another_process():
    error = pickle.loads(pickle.dumps(tiresc.CaseError([tiresc.Problem("wrong", "tires", 2)])))
    assert str(error) == "tires row 2: wrong"


def test_three_weights_of_0(iran):
    with pytest.raises(tiresc.CaseError, match="all three weights are 0"):
        iran.with_weights(0, 0, 0)


def test_overrides():
    axes = {"periods": [("1",), ("2",)], "scenarios": [("a", 0.5), ("b", 0.5)]}
    rows = [("B", "car", None, None, 1), ("B", "car", "1", None, 2), ("B", "car", None, "a", 3)]
    with pytest.raises(tiresc.CaseError, match=r"row 3 also gives .* period '1', scenario 'a'"):
        forward(tire_demand=rows, **axes)
    demand = inputs_of(forward(tire_demand=[*rows, ("B", "car", "1", "a", 4)], **axes)).tire_demand
    assert {key[2:]: n for key, n in demand.items()} == {("1", "a"): 4, ("1", "b"): 2, ("2", "a"): 3, ("2", "b"): 1}


def test_an_override_replaces_the_whole_row():
    case = forward(periods=[("1",), ("2",)], tires=[("car", None, 10, 4, 9), ("car", "2", 11, 4)])
    assert [terms.holding_cost for terms in inputs_of(case).tire_terms.values()] == [9, 0]


def test_probabilities_are_rescaled():
    case = forward(scenarios=[("a", 0.333), ("b", 0.333), ("c", 0.333)])
    assert list(inputs_of(case).probability.values()) == pytest.approx([1 / 3] * 3)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (
            forward(scenarios=[("a", 0.5), ("b", 0.5)], capacities=[("F", "car", "a", 5)]),
            "factory_stretch_penalty is 0",
        ),
        (forward(facilities=[FACTORY, DEPOT], capacities=[]), "'F' has no row in capacities"),
        (reverse(facilities=[CENTRE], capacities=[]), "no recycler, so nothing can be collected"),
        (reverse(crm_options=[("A", None, 0, 16)]), "16 is a share above 100%; did you mean 0.16?"),
        (reverse(crm_options=[("A", None, 0, 0.1), ("Total", None, 0, 0.1)]), "row of totals"),
        (reverse(material_demand=[]), "no material buyer"),
    ],
)
def test_warnings(case, message):
    (warning,) = case.warnings
    assert message in str(warning)
