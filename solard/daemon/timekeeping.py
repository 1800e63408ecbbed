"""Whether the machine's clock can be trusted, and the best time to be had if it cannot."""

import ctypes
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from solard.config import Config
from solard.control.model import observer_of
from solard.control.sundial import Sundial
from solard.signals import Clock, Fault

ClockSource = Literal["network", "rtc"] | None

_EARLIEST = 1.76e9  # October 2025: solard is younger
_NOTICEABLE_STEP = 1.0  # seconds
_HARMLESS_STEP = 300.0  # about a degree of the sun's path
_SOURCE_CHECK_SECONDS = 30.0
_UNTRUSTED = Fault(
    "clock_untrusted",
    "the clock may be wrong; waiting for network time, a day of light, or solard-ctl trust-clock",
)


def clock_source() -> ClockSource:
    """What vouches for the system clock."""
    timex = ctypes.create_string_buffer(512)  # all zero: read, and change nothing
    in_sync = 0 <= ctypes.CDLL(None).adjtimex(timex) < 5  # 5 is TIME_ERROR
    if in_sync or Path("/run/systemd/timesync/synchronized").exists():
        return "network"
    # A clock on I2C is often read by udev, after the kernel's own chance has passed.
    with suppress(OSError, ValueError):
        if int(Path("/sys/class/rtc/rtc0/since_epoch").read_text()) > _EARLIEST:
            return "rtc"
    return None


def boot_id() -> str:
    with suppress(OSError):
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    return ""


@dataclass(slots=True)
class ClockRecord:
    """Saved, so that a restart within one boot changes nothing."""

    boot: str | None = None
    trusted: bool = True
    offset: float = 0.0  # seconds that the sundial adds to the system clock


class Timekeeper:
    def __init__(
        self,
        config: Config,
        clock: Clock,
        record: ClockRecord,
        source: Callable[[], ClockSource] = clock_source,
        boot: str | None = None,
    ) -> None:
        self.record = record
        self._clock = clock
        self._observer = observer_of(config)
        self._find_source = source
        self.reconfigure(config)
        self._sundial = Sundial(self._observer)
        self._skew = clock.time() - clock.monotonic()
        self._asked_at = clock.monotonic()
        self.source = self._ask()
        boot = boot_id() if boot is None else boot
        if record.boot != boot:
            # At the very first start the owner is there, and has seen to the time.
            vouched = self.source == "rtc" or record.boot is None
            record.boot, record.offset = boot, 0.0
            record.trusted = vouched and clock.time() > _EARLIEST
        if self.source == "network":
            self.trust()

    def reconfigure(self, config: Config) -> None:
        always = config.safety.trust_clock == "always"
        self._ask: Callable[[], ClockSource] = (lambda: "network") if always else self._find_source

    @property
    def fault(self) -> Fault | None:
        return None if self.record.trusted else _UNTRUSTED

    def time(self) -> float:
        return self._clock.time() + self.record.offset

    def trust(self) -> None:
        """Take the system clock as it is."""
        self.record.trusted, self.record.offset = True, 0.0

    def check(self) -> float:
        """Call often. Returns the seconds by which the system clock has just stepped."""
        uptime = self._clock.monotonic()
        skew = self._clock.time() - uptime
        step, self._skew = skew - self._skew, skew
        if abs(step) > _HARMLESS_STEP:
            # A good clock that jumps has gone wrong; a doubted one has been set.
            was_right = self.record.trusted and not self.record.offset
            self.record.offset = 0.0
            self.record.trusted = not was_right and self._clock.time() > _EARLIEST
            self._sundial = Sundial(self._observer)
        if abs(step) > _HARMLESS_STEP or uptime - self._asked_at >= _SOURCE_CHECK_SECONDS:
            self.source, self._asked_at = self._ask(), uptime
            if self.source == "network":
                self.trust()
        return step if abs(step) > _NOTICEABLE_STEP else 0.0

    def watch_daylight(self, light: float) -> None:
        """While the clock is in doubt, take the time from the light, in W/m²."""
        if not self.record.trusted:
            correction = self._sundial.watch(self._clock.time(), light)
            if correction is not None:
                self.record.trusted, self.record.offset = True, correction
