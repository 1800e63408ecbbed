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
        self._dawn: float | None = None
        self._seen_at = 0.0
        self._contrary = 0.0  # seconds by which the light has mostly said otherwise

    def watch(self, time: float, light: float) -> float | None:
        """Seconds to add to `time`, once known."""
        is_day, seconds = light > _DAYLIGHT, min(time - self._seen_at, _SETTLE_SECONDS / 4)
        self._seen_at = time
        if self._is_day is None:
            self._is_day = is_day
        self._contrary = max(
            0.0, self._contrary + (-seconds if is_day == self._is_day else seconds)
        )
        if self._contrary < _SETTLE_SECONDS:
            return None
        edge, dawn = time - self._contrary, self._dawn
        self._is_day, self._contrary, self._dawn = is_day, 0.0, edge if is_day else None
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
