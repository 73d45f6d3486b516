"""Running a study on an existing Dask cluster."""

import pkgutil
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any

from ..errors import CaseError
from ..solve.entry import run

_CONNECT_SECONDS = 10
_INSTALL = 'Install the same TireSC there, with pip install ".[cluster]", and start it again.'


def _check_installed(client: Any, address: str) -> None:
    """Dask's scheduler unpickles every task that it is sent, so it needs TireSC as much as the workers do.

    Without it a solve fails with a message about a task graph. These probes use the standard library alone.
    """
    task = f"{run.__module__}:{run.__name__}"
    try:
        client.run_on_scheduler(pkgutil.resolve_name, task)
        versions = {address: client.run_on_scheduler(version, "tiresc")}
    except ImportError as error:
        lack = f"The Dask scheduler at {address} cannot load TireSC ({error})."
        raise CaseError(f"{lack} The scheduler needs it too, not only the workers. {_INSTALL}") from None
    for worker, found in client.run(pkgutil.resolve_name, task, on_error="return").items():
        if isinstance(found, ImportError):
            raise CaseError(f"The Dask worker at {worker} cannot load TireSC ({found}). {_INSTALL}")
    versions |= client.run(version, "tiresc", on_error="ignore")
    for place, found in versions.items():
        if found != version("tiresc"):
            raise CaseError(f"Dask at {place} has TireSC {found}, but this is {version('tiresc')}. {_INSTALL}")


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
        _check_installed(client, address)
        if not client.nthreads():
            raise CaseError(f"The Dask scheduler at {address} has no workers; start some, with TireSC installed.")
        yield client.get_executor(pure=False)
