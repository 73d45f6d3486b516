"""The oldest case format that can hold a case."""

from ..catalogue import SETTINGS, TABLES, Field, Tables


def _is_default(value: object, field: Field) -> bool:
    return value is None or value == field.default


def returnable(tables: Tables) -> set[str]:
    """The tires that some town can return."""
    return {tire for _, tire, _, quantity in tables["used_tires"] if quantity and tire}


def version_needed(tables: Tables) -> int:
    """A column or setting that holds only its default is not in use."""
    used = [
        SETTINGS[n].since for n, value in tables["settings"] if n in SETTINGS and not _is_default(value, SETTINGS[n])
    ]
    for name, spec in TABLES.items():
        used += [spec.since] if tables[name] else []
        for index, field in enumerate(spec.fields):
            if field.since > 1 and not all(_is_default(row[index], field) for row in tables[name]):
                used.append(field.since)
    if returnable(tables) - {row[0] for row in tables["yields"] if row[-1]}:
        used.append(2)  # format 1 wants a yield for each, even where no plant takes it
    return max(used, default=1)


def in_own_version(tables: Tables) -> Tables:
    """The tables as they read back once written: with the version that they need, and later columns blank."""
    version, stated = version_needed(tables), dict(tables)
    for name, spec in TABLES.items():
        unused = {index for index, field in enumerate(spec.fields) if field.since > version and not field.key}
        if any(row[index] is not None for index in unused for row in tables[name]):
            stated[name] = tuple(tuple(None if i in unused else v for i, v in enumerate(row)) for row in tables[name])
    settings = ((name, float(version) if name == "format_version" else value) for name, value in tables["settings"])
    return {**stated, "settings": tuple(settings)}
