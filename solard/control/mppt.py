"""Maximum power point tracking: a reading goes in, the converter's next duty comes out.

More duty draws more current and lowers the panel's voltage, in a buck and in a boost converter.
"""

import math
from abc import ABC, abstractmethod

from solard.config.mppt import Mppt

PERIOD = 0.1  # seconds between calls of `update`
SAFE_DUTY = 0.0  # the switch stays open
_STEP_PER_RELATIVE_CHANGE = 0.6  # far from the peak steps grow; sensor noise alone keeps them small
_ADJUST_READINGS = 15  # after a probe of Isc
_STEP_PER_ERROR = 1 / 3  # small enough not to overshoot


class PowerTracker(ABC):
    def __init__(self, settings: Mppt) -> None:
        self._settings = settings
        self._duty = settings.start_duty

    @abstractmethod
    def update(self, volts: float, amperes: float) -> float:
        """The next duty, given what the panel delivers at the last one."""

    def _shift(self, change: float) -> float:
        self._duty = min(max(self._duty + change, self._settings.min_duty), self._settings.max_duty)
        return self._duty


class PerturbAndObserve(PowerTracker):
    """Step on while the power rises, and turn round when it falls."""

    def __init__(self, settings: Mppt) -> None:
        super().__init__(settings)
        adaptive = settings.method == "adaptive-step"
        self._max_step = settings.max_step if adaptive else settings.step
        self._direction = 1
        self._watts = 0.0

    def update(self, volts: float, amperes: float) -> float:
        settings = self._settings
        watts = volts * amperes
        if amperes <= settings.min_current or watts <= 0:
            # Beyond the open-circuit voltage there is no slope to climb: only more duty can help.
            self._direction, step = 1, self._max_step
        else:
            change = (watts - self._watts) / watts
            if change < 0:
                self._direction = -self._direction
            step = min(max(_STEP_PER_RELATIVE_CHANGE * abs(change), settings.step), self._max_step)
            if self._duty in (settings.min_duty, settings.max_duty):
                self._direction = 1 if self._duty == settings.min_duty else -1
        self._watts = watts
        return self._shift(self._direction * step)


class Fractional(PowerTracker):
    """Measure Voc or Isc now and then, and steer to a fraction of it."""

    def __init__(self, settings: Mppt) -> None:
        super().__init__(settings)
        self._cycle = round(settings.probe_seconds / PERIOD)
        self._readings = 0  # since the last probe began
        self._probed = 0.0

    def update(self, volts: float, amperes: float) -> float:
        settings = self._settings
        by_voltage = settings.method == "fractional-voc"
        phase = self._readings % self._cycle
        self._readings += 1
        if phase == 0:
            # Full duty is as near to a short circuit as a converter comes.
            return SAFE_DUTY if by_voltage else settings.max_duty
        if phase == 1:
            self._probed = volts if by_voltage else amperes
            return self._duty
        if self._probed <= (0 if by_voltage else settings.min_current):
            return self._duty  # it is dark
        if by_voltage:
            error = volts / self._probed - settings.voc_fraction
        elif phase <= _ADJUST_READINGS:
            error = settings.isc_fraction - amperes / self._probed
        else:
            return self._duty  # Isc follows the light, so an old probe is no guide
        step = min(_STEP_PER_ERROR * abs(error), settings.max_step)
        return self._shift(math.copysign(step, error))


def make_tracker(settings: Mppt) -> PowerTracker:
    fractional = settings.method.startswith("fractional")
    return Fractional(settings) if fractional else PerturbAndObserve(settings)
