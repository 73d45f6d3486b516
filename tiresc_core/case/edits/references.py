"""Where a case holds the names that a table defines."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..catalogue import TABLES, Field


class Reference(NamedTuple):
    """A column that holds names of the table `defined_in`."""

    table: str
    field: Field
    defined_in: str

    def holds(self, row: Mapping[str, Any], name: str) -> bool:
        if row.get(self.field.name) != name:
            return False
        if self.field.name == "product":  # a tire and a material may share a name
            return (row.get("flow") == "sales") == (self.defined_in == "materials")
        return True


def references_to(table: str) -> Iterator[Reference]:
    """The table's own first column comes first. What-ifs hold names inside a text, and are not among these."""
    yield Reference(table, TABLES[table].fields[0], table)
    for other in TABLES.values():
        for field in other.fields:
            if field.refers == table:
                yield Reference(other.name, field, table)
    if table in ("tires", "materials"):
        yield Reference("shipments", TABLES["shipments"].field("product"), table)
