"""The bundled cases, and the figures of the paper."""

from pytest import approx

import tiresc
from tiresc_core.analysis.paper import claims
from tiresc_core.case.case import tables_of
from tiresc_core.case.catalogue import SETTINGS, TABLES
from tiresc_core.case.provenance import origins
from tiresc_core.plan.measures import totals
from tiresc_core.solve.control import Control


def test_iran(iran_plan):
    assert (iran_plan.goal_score, iran_plan.robust_profit) == approx((0.2208856106, 1071512707.48))
    assert "Mashhad hybrid" in iran_plan.open_facilities
    assert iran_plan.active_options == tuple("BCDEF")


def test_the_published_figures():
    case = tiresc.load_case("iran-paper")
    plan, at_20 = tiresc.solve(case), tiresc.solve(case.with_settings(beta=20))
    low, middle, high = plan.profit_by_scenario.values()
    assert (low - middle, middle - high) == approx((8_868_000, 74_112_000), abs=0.1)
    assert list(totals(plan, "production", "tire", "period").values()) == approx([3.7e6, 3.7e6, 1.2e6, 1.2e6])
    assert totals(plan, "sales", "period") == approx({("1",): 68_040, ("2",): 68_030})
    assert (plan.active_options, at_20.active_options) == (tuple("BCDEF"), tuple("ABCDEF"))
    assert (plan.satisfaction, at_20.satisfaction, plan.goal_score) == approx((0.05333, 0.06667, 0.16665), abs=1e-5)
    assert plan.robust_profit - at_20.robust_profit == approx(318.4e6, abs=0.05e6)
    assert (plan.expected_profit, plan.robust_profit) == approx((2.0019e9, 1.877e9), rel=3e-4)


def test_the_study_page_owns_up_to_what_is_not_reproduced():
    found = {claim.topic: claim for claim in claims(Control())}
    assert [claim.here for claim in found.values() if claim.verdict == "Reproduced"] == ["8,868,000 and 74,112,000"]
    assert found["The network"].verdict == "Not reproduced"
    assert "Isfahan hybrid" in found["The network"].here and "Mashhad" not in found["The network"].here


def test_every_number_of_the_bundled_cases_has_its_origin():
    for name in ("iran", "iran-paper", "spain"):
        tables = tables_of(tiresc.load_case(name))
        numbers = {
            (table, row[0] if table == "settings" else column)
            for table, spec in TABLES.items()
            for row in tables[table]
            for column, cell in zip(spec.columns, row, strict=True)
            if isinstance(cell, float) and not (table == "settings" and cell == SETTINGS[row[0]].default)
        }
        assert numbers - set(origins(name)) <= {("settings", "format_version")}
        assert origins(name)["tires", "price"].source != "published"
