"""Writes the reference part of docs/case-format.md from the field catalogue: `python -m scripts.case_format`."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from tiresc_core.case.catalogue import LARGEST_NUMBER, ROLE_COLUMNS, SETTINGS, TABLES, Field
from tiresc_core.case.checks import limits
from tiresc_core.case.checks.parse import LONGEST_TEXT
from tiresc_core.case.edits.scaling import MAIN_INPUTS

PAGE = Path(__file__).resolve().parents[1] / "docs" / "case-format.md"
MARK = "<!-- Generated from the field catalogue by `python -m scripts.case_format`. Edit the catalogue, not this. -->"
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def _since(version: int) -> str:
    """The mark of the format that brought something."""
    return "" if version == 1 else " " + str(version).translate(_SUPERSCRIPTS)


def _values(field: Field) -> str:
    if field.choices:
        later = dict(field.later_choices)
        return ", ".join(choice + _since(later.get(choice, 1)) for choice in field.choices)
    if field.refers:
        return f"a name in `{field.refers}`"
    if field.kind != "number":
        return "text"
    if field.high < LARGEST_NUMBER:
        return f"{field.low:g} to {field.high:.3g}"
    return f"≥ {field.low:g}" if field.low > -LARGEST_NUMBER else "any number"


def _fields(heading: str, fields: Iterable[Field]) -> Iterator[str]:
    yield f"| {heading} | Meaning | Values | Unit | If blank |\n|---|---|---|---|---|"
    for field in fields:
        name = f"**`{field.name}`**" if field.key else f"`{field.name}`"
        name += _since(field.since)
        yield f"| {name} | {field.help} | {_values(field)} | {field.unit} | {field.blank_means} |"


def reference() -> Iterator[str]:
    yield "## Tables\n\n**Bold** columns identify a row. A column that is not required may be left out."
    yield "A raised number, such as ², is the format that brought a table, column, value or setting."
    for table in TABLES.values():
        optional = " (optional)" if table.optional else ""
        yield f"\n### `{table.name}`{_since(table.since)}{optional}\n\n{table.help}\n"
        yield from _fields("Column", map(table.field, table.shown))
    yield "\n## Settings\n"
    yield from _fields("Setting", SETTINGS.values())
    yield "\n## The columns of each role\n\nA value above 0, or a name, in any other of these columns is an error.\n"
    yield "| Role | Columns |\n|---|---|"
    for role, columns in ROLE_COLUMNS.items():
        yield f"| {role} | {', '.join(f'`{column}`' for column in columns)} |"
    yield "\n## Groups of inputs\n\nWhat-ifs, sliders, sweeps and `Case.scaled` take these names.\n"
    yield "| Group | Columns |\n|---|---|"
    for name, group in MAIN_INPUTS.items():
        listed = ", ".join(f"`{table}.{column}`" for table, column in group.columns)
        whose = f", of {group.role} sites" if group.role else ""
        yield f"| `{name}` | {listed}{whose} |"
    yield "\n## Limits\n\n| What | At most |\n|---|---|"
    yield f"| A file | {limits.MOST_FILE_MB} MB |"
    yield f"| A zip or workbook unpacked, or a folder | {limits.MOST_UNPACKED_MB} MB |"
    yield f"| A table | {limits.MOST_ROWS:,} rows; a sheet may span {limits.MOST_CELLS:,} cells |"
    yield f"| `what_ifs` | {limits.MOST_WHAT_IF_ROWS:,} rows |"
    yield f"| A cell | {LONGEST_TEXT:,} characters, or a number of {LARGEST_NUMBER:g} |"
    yield f"| The model | {limits.MOST_VARIABLES:,} variables (100 towns and 40 sites make about 100,000) |"


def current_page() -> str:
    return "\n".join([PAGE.read_text(encoding="utf-8").split(MARK)[0] + MARK, "", *reference(), ""])


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
