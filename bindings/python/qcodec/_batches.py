"""Runs a planned job's tasks on Dask, in batches."""

from collections import deque
from dataclasses import dataclass
from typing import Iterator, Optional

from distributed import Client, Future, as_completed

from . import _native
from ._errors import ArgumentError
from ._options import Options

BATCH_BYTES = 16 << 20
BATCHES_PER_THREAD = 4


@dataclass(frozen=True)
class Work:
    """All that a worker needs besides the tasks."""

    action: _native.Action
    options: Options
    pages: tuple[Optional[str], Optional[str]]  # As --page and --pdf-page take them.
    folder: bytes  # Where relative names start.

    def run(self, tasks: list[_native.Task]) -> list[_native.Report]:
        options = self.options.native()
        return [
            _native.run_task(self.action, task, options, self.pages, self.folder) for task in tasks
        ]


def cut_into_batches(plan: _native.Plan, most_files: int) -> Iterator[range]:
    first = size = 0
    for end in range(1, len(plan) + 1):
        size += plan.task(end - 1).size
        if end - first == most_files or size >= BATCH_BYTES or end == len(plan):
            yield range(first, end)
            first, size = end, 0


class Dispatcher:
    """Keeps the workers busy with only a few batches each, however large the plan."""

    def __init__(self, client: Client, work: Work, plan: _native.Plan, most_files: int) -> None:
        self._client = client
        self._work = work
        self._plan = plan
        self._most_files = most_files
        self._running: dict[Future, range] = {}
        self._finished = as_completed(loop=client.loop)
        self._suspects: deque[range] = deque()  # Single files that failed beside others.
        self._on_trial: Optional[range] = None  # The suspect that is running alone.

    def results(self) -> Iterator[_native.Report]:
        """Settled, and in the plan's order."""
        waiting: dict[int, _native.Report] = {}
        turn = 0
        for batch, results in self._results_as_they_come():
            for index, report in zip(batch, results):
                self._plan.settle(index, report)
                waiting[index] = report
            while turn in waiting:
                yield waiting.pop(turn)
                turn += 1

    def _results_as_they_come(self) -> Iterator[tuple[range, list[_native.Report]]]:
        share = max(1, len(self._plan) // self._capacity())
        batches = cut_into_batches(self._plan, min(self._most_files, share))
        self._top_up(batches)
        for future in self._finished:
            batch = self._running.pop(future)
            try:
                results = future.result()
            except ArgumentError:  # The job is at fault, not a file or a worker.
                raise
            except Exception as error:
                results = self._recover(batch, error)
            self._top_up(batches)
            yield batch, results

    def _capacity(self) -> int:
        """Asked anew each time, since workers come and go."""
        workers = self._client.nthreads().values()
        return BATCHES_PER_THREAD * max(1, int(sum(workers)))

    def _top_up(self, batches: Iterator[range]) -> None:
        """A worker that dies takes all its batches with it, so a suspect must run alone."""
        if self._suspects:
            if not self._running:
                self._on_trial = self._suspects.popleft()
                self._submit(self._on_trial)
            return
        for _, batch in zip(range(self._capacity() - len(self._running)), batches):
            self._submit(batch)

    def _submit(self, batch: range) -> None:
        tasks = [self._plan.task(index) for index in batch]
        future = self._client.submit(self._work.run, tasks, pure=False)
        self._running[future] = batch
        self._finished.add(future)

    def _recover(self, batch: range, error: Exception) -> list[_native.Report]:
        """When Dask gives up on a batch, only the culprit may fail."""
        if self._client.status != "running":
            raise ConnectionError("the scheduler is gone; run again to resume") from error
        if len(batch) > 1:
            for index in batch:
                self._submit(range(index, index + 1))
            return []
        if batch != self._on_trial:
            self._suspects.append(batch)
            return []
        task = self._plan.task(batch.start)
        task.refuse(f"no worker could finish it ({type(error).__name__}: {error})",
                    "try it with the qcodec program")
        return self._work.run([task])
