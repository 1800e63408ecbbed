"""The daemon's jobs in simulated time, run in step with its loop."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty

from solard.daemon.jobs import Inbox, Task
from solard.signals import Clock

_LEAST_PAUSE = 0.005  # real seconds; a shorter sleep costs more than it waits


@dataclass(slots=True)
class _Job:
    task: Task
    interval: float
    due: float


class SteppedJobs:
    """`speed` is simulated seconds per real one."""

    def __init__(self, clock: Clock, speed: float = math.inf) -> None:
        self._clock = clock
        self._speed = speed
        self._jobs: list[_Job] = []
        self._real_start = time.monotonic() - clock.monotonic() / speed

    def every(self, seconds: float, job: Task) -> None:
        self._jobs.append(_Job(job, seconds, self._clock.monotonic() + seconds))

    def wait(self, inbox: Inbox, seconds: float) -> Task | None:
        if not inbox.empty():
            return inbox.get()
        clock = self._clock
        until = min(clock.monotonic() + seconds, *(job.due for job in self._jobs))
        early = self._real_start + until / self._speed - time.monotonic()
        if early > _LEAST_PAUSE:
            with suppress(Empty):
                return inbox.get(timeout=early)
        clock.sleep(max(0.0, until - clock.monotonic()))
        for job in self._jobs:
            if job.due <= clock.monotonic() + 1e-9:
                job.due += job.interval * (
                    1 + max(0.0, clock.monotonic() - job.due) // job.interval
                )
                job.task()
        return None if inbox.empty() else inbox.get()

    def restart(self) -> None:
        """Due times are uptime here, so a step of the wall clock changes none."""

    def close(self) -> None:
        self._jobs.clear()
