"""How large a case may be. Beyond these it is refused before any slow work."""

from ...errors import CaseError

MOST_FILE_MB = 25
MOST_UNPACKED_MB = 100
MOST_ROWS = 300_000  # in one table
MOST_COLUMNS = 16_384  # as in Excel
MOST_CELLS = 10_000_000  # in one worksheet, with the blanks between them
MOST_VARIABLES = 2_000_000
MOST_WHAT_IF_ROWS = 1_000  # each costs a pass over a table whenever the what-ifs are checked
MOST_PAIRS = 20_000_000  # of places between two stages; beyond this, every pair counts as a lane


def check_size(name: str, size: int, most_mb: int = MOST_FILE_MB, verb: str = "is") -> None:
    if size > most_mb * 2**20:
        raise CaseError(f"{name} {verb} {size / 2**20:,.1f} MB, and the limit is {most_mb} MB; remove what is unused")


def too_many_rows(name: str) -> CaseError:
    return CaseError(f"{name} has more than {MOST_ROWS:,} rows, which is the limit; merge towns or periods")


def too_many_cells(name: str) -> CaseError:
    return CaseError(
        f"{name} spans more than {MOST_CELLS:,} cells, which is the limit; delete what lies beyond the table"
    )
