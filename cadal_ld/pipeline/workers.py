"""Run batches here or on several processes, in order and a few at a time."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import chain, islice

from cadal_ld.errors import CadalError
from cadal_ld.model.record import Pending
from cadal_ld.pipeline.batch import Job, Outcome, process

BATCH = 400


def outcomes(pendings: Iterable[Pending], job: Job, jobs: int) -> Iterator[list[Outcome]]:
    remaining = iter(pendings)
    batches = iter(lambda: list(islice(remaining, BATCH)), [])
    # Starting processes takes longer than a couple of batches do.
    first = list(islice(batches, 3))
    if jobs == 1 or len(first) < 3:
        yield from (process(batch, job) for batch in chain(first, batches))
        return
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), initializer=_follow_parent)
    running: deque[Future[list[Outcome]]] = deque()
    try:
        for batch in chain(first, batches):
            running.append(pool.submit(process, batch, job))
            if len(running) > 2 * jobs:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    except BrokenProcessPool:
        raise CadalError("A worker process died, perhaps for lack of memory. Try again with --jobs 1.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Ctrl-C is the parent's to handle, and a worker must not outlive a parent that was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
