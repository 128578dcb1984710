"""Hands tasks to Dask, which sends one again if its worker is lost."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import _native

# The seconds that a scheduler has to answer.
CONNECT_TIMEOUT = 20


def perform(task: str) -> str:
    """Does a task on a worker, with its share of the worker's threads."""
    from distributed import get_worker

    state = get_worker().state
    return _native.perform_task(task, max(1, state.nthreads // max(1, state.executing_count)))


class Cluster:
    """Sends tasks to a Dask client. Many threads of one command may wait in `perform` at once."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._lock = threading.Lock()
        self._futures: set[Any] = set()
        self._is_cancelled = False

    def perform(self, task: str) -> str:
        with self._lock:
            if self._is_cancelled:
                raise InterruptedError
            future = self._client.submit(perform, task, pure=False)
            self._futures.add(future)
        try:
            return str(future.result())
        finally:
            with self._lock:
                self._futures.discard(future)

    def cancel(self) -> None:
        with self._lock:
            self._is_cancelled = True
            futures = list(self._futures)
        self._client.cancel(futures)


@contextmanager
def connected(scheduler: Any) -> Iterator[Cluster]:
    """Connects to a cluster, an address or a scheduler file. A client that is given is left open."""
    try:
        from distributed import Client
    except ImportError as error:
        raise ImportError("a scheduler needs Dask: pip install distributed") from error

    if isinstance(scheduler, Client):
        yield Cluster(scheduler)
        return
    if isinstance(scheduler, Path) or isinstance(scheduler, str) and scheduler.endswith(".json"):
        # This fails if the file is missing. Dask would wait for it without end.
        Path(scheduler).stat()
        where = {"scheduler_file": str(scheduler)}
    else:
        where = {"address": scheduler}
    with Client(**where, timeout=CONNECT_TIMEOUT, set_as_default=False) as client:
        yield Cluster(client)
