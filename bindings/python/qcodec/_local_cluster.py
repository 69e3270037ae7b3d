"""A Dask cluster on this machine, which listens on loopback only and prints nothing.

Whatever costs a file is in that file's report. Dask's `silence_logs` starts too late and ends too
early: a new worker still tells of clearing up after a killed one, for example.
"""

import logging
import os
import sys
from contextlib import contextmanager
from typing import Any, Iterator

from dask import config
from distributed import Nanny, Scheduler, SpecCluster, Worker

# A LocalCluster's workers would serve HTTP to everyone, even with the dashboard off.
PRIVATE: dict[str, Any] = dict(host="127.0.0.1", dashboard=False, dashboard_address="127.0.0.1:0")


class SilentWorker(Worker):  # type: ignore[misc]
    """For a process of its own."""

    def __init__(self, **settings: Any) -> None:
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), sys.stderr.fileno())
        super().__init__(**settings)


def make_worker(scheduler: str, **settings: Any) -> Any:
    return Nanny(scheduler, worker_class=SilentWorker, **settings)


@contextmanager
def _without_logs() -> Iterator[None]:
    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        yield
    finally:
        logging.disable(before)


@contextmanager
def local_cluster(count: int) -> Iterator[SpecCluster]:
    scheduler = {"cls": Scheduler, "options": dict(PRIVATE, port=0, allowed_failures=1)}
    worker = {"cls": make_worker, "options": dict(PRIVATE, nthreads=1, memory_limit=0)}
    # Otherwise Dask closes the nanny of a worker that keeps dying, and the job waits for good.
    patience = config.set({"distributed.deploy.lost-worker-timeout": "1000 days"})
    with patience, _without_logs():
        with SpecCluster(dict.fromkeys(range(count), worker), scheduler) as cluster:
            yield cluster
