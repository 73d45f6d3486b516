"""Running a study on an existing Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from ..errors import CaseError

_CONNECT_SECONDS = 10


@contextmanager
def executor_at(address: str | None) -> Iterator[Executor | None]:
    """An executor on the scheduler at `address`. With no address, None: this machine's own workers."""
    if not address:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise CaseError('A scheduler needs the cluster extra: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CaseError(f"No Dask scheduler answers at {address} ({error}).") from None
    with client:
        if not client.nthreads():
            raise CaseError(f"The Dask scheduler at {address} has no workers; start some, with TireSC installed.")
        yield client.get_executor(pure=False)
