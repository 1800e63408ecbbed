"""Daily logs, thinned for the page. Only what is new in a file is read, a little at a time."""

import csv
import gzip
import math
import re
import threading
import time
import zlib
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

STEP_MINUTES = 2
DECISIONS_KEPT = 20
_CHUNK_BYTES = 16 * 1024  # some 130 rows: well under a millisecond of parsing on a desktop
_PAUSE_SECONDS = 0.0002  # between chunks, so that the control loop gets the interpreter
_DAYS_KEPT = 3
_TIME = re.compile(r"\d{4}-\d\d-\d\dT([01]\d|2[0-3]):([0-5]\d)")

Row = dict[str, str]


def read_chunks(path: Path, offset: int = 0) -> Iterator[bytes]:
    """The log's text, as far as it can be read."""
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
        try:
            file.seek(offset)
            while chunk := file.read1(_CHUNK_BYTES):
                yield chunk
        except (EOFError, zlib.error, gzip.BadGzipFile):
            return


class Days:
    """One thread reads at a time, however many clients ask."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._recent: dict[Path, _Day] = {}

    def chart(self, path: Path) -> dict[str, Any]:
        with self._lock:
            day = self._recent.pop(path, None)
            if day is None or day.was_replaced():
                day = _Day(path)
            self._recent[path] = day
            if len(self._recent) > _DAYS_KEPT:
                del self._recent[next(iter(self._recent))]
            day.catch_up()
            return day.chart()

    def totals(self, path: Path) -> dict[str, float | None]:
        with self._lock:
            try:
                return _totals(_last_row(path, path.stat().st_size))
            except OSError:
                return _totals({})


@dataclass(slots=True)
class _Step:
    """The mean power of a few minutes, and how they ended."""

    mode: str = ""
    tilt: float | None = None
    azimuth: float | None = None
    power_sum: float = 0.0
    readings: int = 0

    def add(self, row: Row) -> None:
        self.mode = row.get("mode", "")
        self.tilt = _number(row, "tilt_deg")
        self.azimuth = _number(row, "azimuth_deg")
        if (power := _number(row, "power_w")) is not None:
            self.power_sum += power
            self.readings += 1

    @property
    def power(self) -> float | None:
        return round(self.power_sum / self.readings, 1) if self.readings else None


class _Day:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._stat = path.stat()
        self._offset = 0
        self._unfinished = b""
        self._columns: list[str] = []
        self._last_row: Row = {}
        # By the time on the wall, so rows written after the clock stepped back join their minute.
        self._steps: dict[int, _Step] = {}
        self._decisions: deque[dict[str, str]] = deque(maxlen=DECISIONS_KEPT)

    def was_replaced(self) -> bool:
        before, self._stat = self._stat, self._path.stat()
        return self._stat.st_ino != before.st_ino or self._stat.st_size < before.st_size

    def catch_up(self) -> None:
        if self._offset and self._path.suffix == ".gz":
            return  # it does not grow
        for chunk in read_chunks(self._path, self._offset):
            self._offset += len(chunk)
            *lines, rest = (self._unfinished + chunk).split(b"\n")
            self._unfinished = rest[-_CHUNK_BYTES:]
            for line in lines:
                if not self._columns:
                    self._columns = _cells(line)
                elif row := _row(self._columns, line):
                    self._add(row)
            time.sleep(_PAUSE_SECONDS)

    def _add(self, row: Row) -> None:
        minute = 60 * int(row["time"][11:13]) + int(row["time"][14:16])
        self._steps.setdefault(minute - minute % STEP_MINUTES, _Step()).add(row)
        self._last_row = row
        if row.get("reason"):
            self._decisions.append({key: row.get(key, "") for key in ("time", "mode", "reason")})

    def chart(self) -> dict[str, Any]:
        minutes = sorted(self._steps)
        steps = [self._steps[minute] for minute in minutes]
        return {
            **_totals(self._last_row),
            "step_minutes": STEP_MINUTES,
            "minute": minutes,
            "mode": [step.mode for step in steps],
            "power_w": [step.power for step in steps],
            "tilt": [step.tilt for step in steps],
            "azimuth": [step.azimuth for step in steps],
            "decisions": list(self._decisions),
        }


@lru_cache(maxsize=64)
def _last_row(path: Path, size: int) -> Row:
    columns = _cells(next(read_chunks(path), b"").partition(b"\n")[0])
    start = 0 if path.suffix == ".gz" else max(0, size - 2 * _CHUNK_BYTES)
    tail = b"".join(deque(read_chunks(path, start), maxlen=3))
    rows = (_row(columns, line) for line in reversed(tail.split(b"\n")[:-1]))
    return next(filter(None, rows), {})


def _totals(last_row: Row) -> dict[str, float | None]:
    seconds = _number(last_row, "motor_today_s")
    return {
        "energy_wh": _number(last_row, "energy_today_wh"),
        "motor_hours": None if seconds is None else round(seconds / 3600, 4),
    }


def _cells(line: bytes) -> list[str]:
    """Line by line, so that a quote left open by a power cut cannot swallow the rows after it."""
    text = line.decode(errors="replace").strip("\0\r\ufeff")
    try:
        return next(csv.reader([text])) if '"' in text else text.split(",")
    except csv.Error:
        return []


def _row(columns: list[str], line: bytes) -> Row:
    """Empty if the line is damaged."""
    cells = _cells(line)
    row = dict(zip(columns, cells, strict=True)) if len(cells) == len(columns) else {}
    return row if _TIME.match(row.get("time", "")) else {}


def _number(row: Row, column: str) -> float | None:
    try:
        value = float(row[column])
    except (KeyError, ValueError):
        return None
    return value if math.isfinite(value) else None
