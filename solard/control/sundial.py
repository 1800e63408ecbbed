"""Telling the time from daylight, for a rig whose clock is wrong and that has no network."""

from solard.physics.sun import DAY, Observer

_DAYLIGHT = 10.0  # W/m²: passed within a few degrees of the horizon, under any cloud
_SETTLE_SECONDS = 1800.0  # headlights and storm clouds are shorter
_LENGTH_TOLERANCE = 7200.0  # cloud and hills shorten the day by less
_AHEAD_AT_MOST = 3600.0  # a clock that stopped is behind; more than this ahead is a day behind


class Sundial:
    """Noon lies midway between dawn and dusk. Needs a night, a whole day and the next dusk."""

    def __init__(self, observer: Observer) -> None:
        self._observer = observer
        self._is_day: bool | None = None
        self._changed_at: float | None = None
        self._dawn: float | None = None

    def watch(self, time: float, light: float) -> float | None:
        """Seconds to add to `time`, once known."""
        is_day = light > _DAYLIGHT
        if self._is_day in (None, is_day):
            self._is_day, self._changed_at = is_day, None
            return None
        if self._changed_at is None:
            self._changed_at = time
        if time - self._changed_at < _SETTLE_SECONDS:
            return None
        edge, dawn = self._changed_at, self._dawn
        self._is_day, self._changed_at, self._dawn = is_day, None, edge if is_day else None
        if is_day or dawn is None:
            return None
        return self._correction((dawn + edge) / 2, edge - dawn)

    def _correction(self, noon: float, length: float) -> float | None:
        """To the first noon from then on whose day is about that long."""
        shift = (self._observer.noon(noon) - noon + _AHEAD_AT_MOST) % DAY - _AHEAD_AT_MOST
        for days in range(366):
            date = noon + shift + days * DAY
            if abs(self._observer.day_length(date) - length) < _LENGTH_TOLERANCE:
                return self._observer.noon(date) - noon
        return None
