"""The docs say what the code does: their examples run, and their tables have not drifted."""

import re
from pathlib import Path

import pytest

import tiresc
from scripts import case_format
from tiresc_core.case.edits.scaling import MAIN_INPUTS
from tiresc_core.cli import main
from tiresc_core.model.network import RULES
from tiresc_core.plan.plan import FIGURES
from tiresc_core.plan.tables import RESULT_TABLES
from tiresc_core.terms import PROFIT_LINES

ROOT = Path(__file__).parents[1]
REFERENCE = (ROOT / "docs" / "cli-and-api.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", REFERENCE, re.DOTALL)


def test_the_case_format_page_is_current():
    assert case_format.PAGE.read_text("utf-8") == case_format.current_page(), "run: python -m scripts.case_format"


@pytest.mark.parametrize("example", blocks("python"), ids=lambda example: str(len(example)))
def test_the_python_examples(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "assert " in example
    exec(example, {})


def test_the_command_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (example,) = blocks("console")
    assert {main(line.split()[1:]) for line in example.splitlines()} == {0}


def test_every_public_name_is_documented():
    members = [name for kind in (tiresc.Case, tiresc.Plan) for name in dir(kind) if not name.startswith("_")]
    names = [*tiresc.__all__, *members, *FIGURES, *RESULT_TABLES, *MAIN_INPUTS]
    assert [name for name in names if not re.search(rf"`{name}[`(]", REFERENCE)] == []


def test_every_rule_is_documented():
    page = (ROOT / "docs" / "model.md").read_text("utf-8")
    assert [rule.name for rule in RULES if rule.kind != "cut" and f"| `{rule.name}` |" not in page] == []
    assert [label for label in PROFIT_LINES.values() if f"| {label} |" not in page] == []


def test_no_link_is_broken():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [page.parent / link for page in pages for link in re.findall(r"\]\(([^):#]+)[#)]", page.read_text("utf-8"))]
    assert links and [link for link in links if not link.exists()] == []
