"""A raw table as columns, in which each cell has its field. In a few columns that depends on the rest of the row."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ....errors import CaseError
from ...catalogue import LARGEST_NUMBER, ROLE_COLUMNS, SETTINGS, TABLES, Field, Table
from ...edits.changes import Change
from ...edits.scaling import field_of
from ...files.cells import text_of
from ...files.numbers import is_dash, rough_value
from ...files.units import Measured
from ...spelling import fold, match
from .parsed import RawTable

_PRODUCT = TABLES["shipments"].field("product")
_TIRE_SHIPPED, _MATERIAL_SHIPPED = replace(_PRODUCT, refers="tires"), replace(_PRODUCT, refers="materials")


class Column(NamedTuple):
    cells: Sequence[Any]
    fields: Sequence[Field]

    def number_texts(self) -> Iterator[tuple[str, Field]]:
        """The numbers that are still text, from which the decimal mark can be told."""
        for cell, field in zip(self.cells, self.fields, strict=True):
            if field.kind == "number" and cell is not None and type(cell) is not float:
                text = cell.cell if isinstance(cell, Measured) else cell
                if type(text) is str and text:
                    yield text, field


def _setting_field(name: object) -> Field:
    setting = match(text_of(name), SETTINGS)
    return SETTINGS[setting] if setting else TABLES["settings"].field("value")


def _what_if_value_field(input_name: object, value: object) -> Field:
    """A number for a numeric input is read with the file's decimal mark. Its range is judged when it is applied."""
    as_text = TABLES["what_ifs"].field("value")
    try:
        target = field_of(*Change(text_of(input_name)).target.columns[0])
    except CaseError:
        return as_text
    if target.kind == "number" and rough_value(value) is not None:
        return replace(as_text, kind="number", unit=target.unit, low=-LARGEST_NUMBER)
    return as_text


def _intake_limit(cell: object, role: object) -> object:
    """A dash could mean 0 or no limit. For a role that has no intake limit, it says just that."""
    is_used = "intake_max" in ROLE_COLUMNS.get(fold(text_of(role)), ())
    if isinstance(cell, str) and is_dash(cell) and not is_used:
        return None
    return cell


def columns_of(table: Table, raw: RawTable) -> list[Column]:
    transposed = list(zip(*raw.rows, strict=True)) or [()] * len(table.fields)
    cells: dict[str, Sequence[Any]] = dict(zip(table.columns, transposed, strict=True))
    fields = {field.name: [field] * len(raw.rows) for field in table.fields}
    if table.name == "settings":
        fields["value"] = list(map(_setting_field, cells["setting"]))
    elif table.name == "what_ifs":
        fields["value"] = list(map(_what_if_value_field, cells["input"], cells["value"]))
    elif table.name == "shipments":
        are_sales = (fold(text_of(flow)) == "sales" for flow in cells["flow"])
        fields["product"] = [_MATERIAL_SHIPPED if is_sale else _TIRE_SHIPPED for is_sale in are_sales]
    elif table.name == "facilities":
        cells["intake_max"] = list(map(_intake_limit, cells["intake_max"], cells["role"]))
    return [Column(cells[name], fields[name]) for name in table.columns]
