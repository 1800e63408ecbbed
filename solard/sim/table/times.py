"""A column of cells as times."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solard.sim.table.cells import CellError, shown

_YEARS = range(1900, 2200)
_EPOCH = datetime.fromtimestamp(0, UTC).replace(tzinfo=None)
_CLOCK = r"(\d\d?):(\d\d)(:\d\d(?:[.,]\d+)?)? ?([AP]M)?"
_TIME_OF_DAY = re.compile(_CLOCK)
_DATED = re.compile(rf"(\d+)([-./])(\d+)\2(\d+),?[ T]+{_CLOCK} ?(UTC|GMT)?(Z|[-+][\d:]+)?")


class Times(NamedTuple):
    """Where a cell names no zone, its offset is NaN and its seconds are the wall clock's."""

    seconds: NDArray[np.float64]  # since 1970, or since midnight if undated; NaN if unreadable
    offsets: NDArray[np.float64]  # seconds east of UTC
    dated: bool


def parse_times(cells: Sequence[str]) -> tuple[Times, list[CellError]]:
    """ISO 8601, or dates in another order where it is clear which, or times of day alone."""
    dated = not any(_TIME_OF_DAY.fullmatch(cell.upper()) for cell in cells[:5])
    parse = _moment if dated else _time_of_day
    seconds, offsets, errors = [], [], []
    for row, cell in enumerate(cells):
        try:
            moment, offset = parse(cell)
        except ValueError:
            moment = offset = np.nan
            example = "2025-06-01T10:00:00Z" if dated else "10:00:00"
            errors.append(CellError(row, f"{shown(cell)} is not a time like {example}"))
        seconds.append(moment)
        offsets.append(offset)
    return Times(np.array(seconds), np.array(offsets), dated), errors


def _moment(cell: str) -> tuple[float, float]:
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        moment = datetime.fromisoformat(_as_iso(cell))
    if moment.year not in _YEARS or len(cell) <= len("2025-06-01"):
        raise ValueError(cell)
    offset = moment.utcoffset()
    if offset is None:
        return (moment - _EPOCH).total_seconds(), np.nan
    return moment.timestamp(), offset.total_seconds()


def _as_iso(cell: str) -> str:
    match = _DATED.fullmatch(cell.upper())
    if match is None:
        raise ValueError(cell)
    year, mark, month, day, *clock, utc, offset = match.groups()
    if mark == "." and len(day) == 4:  # only with dots is the day sure to come first
        year, day = day, year
    zone = offset or ("Z" if utc else "")
    return f"{year}-{month:0>2}-{day:0>2}T{_iso_clock(*clock)}{zone}"


def _time_of_day(cell: str) -> tuple[float, float]:
    if len(cell) != len("10:00:00") or cell[5] != ":":
        match = _TIME_OF_DAY.fullmatch(cell.upper())
        if match is None:
            raise ValueError(cell)
        cell = _iso_clock(*match.groups())
    clock = time.fromisoformat(cell)
    return clock.hour * 3600 + clock.minute * 60 + clock.second + clock.microsecond / 1e6, np.nan


def _iso_clock(hour: str, minute: str, second: str | None, half: str | None) -> str:
    hours = int(hour) if half is None else int(hour) % 12 + 12 * (half == "PM")
    return f"{hours:02}:{minute}{second or ''}"
