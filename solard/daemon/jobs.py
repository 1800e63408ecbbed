"""Work that recurs beside the loop: sampling and housekeeping."""

from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from queue import Empty, SimpleQueue
from typing import Protocol

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger

Task = Callable[[], None]
Inbox = SimpleQueue[Task]  # what other threads want the loop to do


class Jobs(Protocol):
    def every(self, seconds: float, job: Task) -> None:
        """The first run is one interval from now."""

    def wait(self, inbox: Inbox, seconds: float) -> Task | None:
        """Let time pass, until the inbox has something or `seconds` are over."""

    def restart(self) -> None:
        """The wall clock has stepped, so every due time is wrong."""

    def close(self) -> None: ...


class _Every(BaseTrigger):  # type: ignore[misc]
    """APScheduler's own interval trigger lists every run it missed: after a step, millions."""

    def __init__(self, seconds: float) -> None:
        self._interval = timedelta(seconds=seconds)

    def get_next_fire_time(self, previous: datetime | None, now: datetime) -> datetime:
        if previous is not None and previous + self._interval > now:
            return previous + self._interval
        return now + self._interval


class ScheduledJobs:
    """On APScheduler's threads, in real time."""

    def __init__(self) -> None:
        self._scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={"default": ThreadPoolExecutor(3)},
            job_defaults={"misfire_grace_time": None},
        )
        self._scheduler.start()

    def every(self, seconds: float, job: Task) -> None:
        self._scheduler.add_job(job, _Every(seconds))

    def wait(self, inbox: Inbox, seconds: float) -> Task | None:
        with suppress(Empty):
            return inbox.get(timeout=max(seconds, 0.0))
        return None

    def restart(self) -> None:
        for job in self._scheduler.get_jobs():
            job.modify(next_run_time=datetime.now(UTC))

    def close(self) -> None:
        self._scheduler.shutdown(wait=False)
