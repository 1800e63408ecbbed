"""Protection: what the readings demand, whatever the policy and the owner want."""

from collections.abc import Iterator
from typing import NamedTuple

from solard.config.control import Safety
from solard.signals import Fault, Readings

WIND = "wind"
BATTERY_LOW = "battery_low"
_NO_BATTERY_VOLTS = 3.0  # an open input, not a flat battery
_SAG_SECONDS = 30.0  # a starting motor or load pulls the battery down for less than this
_FORGET_SECONDS = 3600.0  # a sensor gone this long no longer keeps its protection tripped
_RELEASE_SHARE = 0.95


class _Ceiling(NamedTuple):
    fault: str
    reading: str  # a field of Readings
    limit: float
    unit: str


class Guard:
    """Each protection trips at one level, and releases after a wait at a safer one.

    Times are uptime, so a stepped clock shortens no wait.
    """

    def __init__(self, safety: Safety, tripped: set[str]) -> None:
        self.tripped = tripped
        self.wind_speed: float | None = None
        self._wind_at: float | None = None
        self._since: dict[str, float] = {}  # when each began to look due for a change
        self.reconfigure(safety)

    def reconfigure(self, safety: Safety) -> None:
        self._safety = safety
        self._ceilings = (
            _Ceiling("over_voltage", "main_voltage", safety.max_voltage, "V"),
            _Ceiling("over_current", "main_current", safety.max_current, "A"),
            _Ceiling("overheated", "panel_temperature", safety.max_temperature, "°C"),
            _Ceiling("battery_high", "battery_voltage", safety.battery.high, "V"),
        )
        self.tripped &= {WIND, BATTERY_LOW, *(ceiling.fault for ceiling in self._ceilings)}
        if safety.wind.source == "none":
            self.tripped.discard(WIND)
            self.wind_speed = None

    @property
    def load_connected(self) -> bool:
        return self.tripped <= {WIND}

    @property
    def may_charge(self) -> bool:
        return self.tripped <= {WIND, BATTERY_LOW}

    @property
    def awaits_wind(self) -> bool:
        return self.wind_speed is None and self._safety.wind.source != "none"

    def watch(self, uptime: float, readings: Readings) -> None:
        if self._safety.wind.source != "none":
            self._watch_wind(uptime, readings.wind_speed)
        self._watch_battery(uptime, readings.battery_voltage)
        for ceiling in self._ceilings:
            self._watch_ceiling(uptime, ceiling, readings)

    def report_wind(self, uptime: float, speed: float) -> None:
        self.wind_speed, self._wind_at = speed, uptime
        if speed >= self._safety.wind.trip:
            self.tripped.add(WIND)
        if speed >= self._safety.wind.release:
            self._since.pop(WIND, None)

    def wind_reason(self) -> str:
        wind = self._safety.wind
        if self.wind_speed is None:
            return "no wind speed is coming in"
        minutes = wind.dwell_seconds / 60
        return f"wind, until it has stayed under {wind.release:g} m/s for {minutes:g} min"

    def faults(self) -> Iterator[Fault]:
        if WIND in self.tripped and self.wind_speed is None:
            yield Fault("wind_stale", "no wind speed is coming in, so the panel is stowed")
        if BATTERY_LOW in self.tripped:
            volts = self._safety.battery.recovered
            yield Fault(BATTERY_LOW, f"the load is off until the battery is above {volts:g} V")
        for fault, reading, limit, unit in self._ceilings:
            if fault in self.tripped:
                what = reading.replace("_", " ")
                yield Fault(fault, f"the {what} passed {limit:g} {unit}, so the load is off")

    def _watch_wind(self, uptime: float, speed: float | None) -> None:
        wind = self._safety.wind
        if speed is not None:
            self.report_wind(uptime, speed)
        if self._wind_at is None:
            self._wind_at = uptime
        if uptime - self._wind_at > wind.stale_seconds:
            self.wind_speed = None
            self.tripped.add(WIND)
        calm = self.wind_speed is not None and self.wind_speed < wind.release
        self._flip_when(WIND, WIND in self.tripped and calm, uptime, wind.dwell_seconds)

    def _watch_battery(self, uptime: float, volts: float | None) -> None:
        battery = self._safety.battery
        low = BATTERY_LOW in self.tripped
        if volts is None or volts < _NO_BATTERY_VOLTS:
            self._flip_when(BATTERY_LOW, low, uptime, _FORGET_SECONDS)
        else:
            due = volts > battery.recovered if low else volts < battery.low
            self._flip_when(BATTERY_LOW, due, uptime, _SAG_SECONDS)

    def _watch_ceiling(self, uptime: float, ceiling: _Ceiling, readings: Readings) -> None:
        name = ceiling.fault
        value = getattr(readings, ceiling.reading)
        if value is None:
            over = any(fault.name == f"{ceiling.reading}_saturated" for fault in readings.faults)
        else:
            over = value > ceiling.limit
        if over:
            self.tripped.add(name)
        if name not in self.tripped:
            return
        if value is None:
            self._flip_when(name, not over, uptime, _FORGET_SECONDS)
        else:
            safe = value < _RELEASE_SHARE * ceiling.limit
            self._flip_when(name, safe, uptime, self._safety.reconnect_seconds)

    def _flip_when(self, name: str, due: bool, uptime: float, wait: float) -> None:
        """Trip or release once `due` has held for `wait` seconds without a break."""
        if not due:
            self._since.pop(name, None)
        elif uptime - self._since.setdefault(name, uptime) >= wait:
            del self._since[name]
            self.tripped ^= {name}
