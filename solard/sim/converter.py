"""A single-diode panel charging a battery through a buck converter, under a power tracker."""

import math
import random

import numpy as np
from numpy.typing import NDArray

from solard.config.mppt import Mppt
from solard.control.mppt import PERIOD, make_tracker
from solard.physics.panel import SingleDiode

LAG_SECONDS = 0.03  # of the input capacitor and the output's filter
# Three counts of the ADS1115 behind the reference rig's divider and shunt.
VOLT_NOISE = 0.005
AMPERE_NOISE = 0.00125


def harvest(
    settings: Mppt, curves: SingleDiode, battery_volts: float, noise: float, seed: int = 1
) -> NDArray[np.float64]:
    """Mean watts in each period after a cold start. `curves` holds one curve a period.

    `noise` is the relative standard deviation of a reading, on top of the ADC's own.
    """
    gauss = random.Random(seed).gauss
    tracker = make_tracker(settings)
    left = math.exp(-PERIOD / LAG_SECONDS)  # of a change in voltage, at the period's end
    unsettled = LAG_SECONDS / PERIOD * (1 - left)  # share of the period
    rows = np.column_stack(np.broadcast_arrays(*curves, curves.open_circuit_voltage()))
    watts = np.empty(len(rows))
    duty, volts, amperes = settings.start_duty, float(rows[0, -1]), 0.0
    for index, row in enumerate(rows):
        *curve, open_volts = row.tolist()
        before = volts * amperes
        target = min(battery_volts / duty, open_volts) if duty > 0 else open_volts
        volts = min(target + (volts - target) * left, open_volts)
        amperes = _current(curve, volts, amperes)
        watts[index] = unsettled * before + (1 - unsettled) * volts * amperes
        duty = tracker.update(
            gauss(volts, math.hypot(noise * volts, VOLT_NOISE)),
            gauss(amperes, math.hypot(noise * amperes, AMPERE_NOISE)),
        )
    return watts


def _current(curve: list[float], volts: float, amperes: float) -> float:
    """Newton's method from the last current: `SingleDiode.current` is slow on single numbers."""
    light, dark, series, shunt, thermal = curve
    change = math.inf
    while abs(change) > 1e-6:
        junction = volts + amperes * series
        diode = dark * math.exp(junction / thermal)
        excess = light + dark - diode - junction / shunt - amperes
        change = excess / (1 + series * (diode / thermal + 1 / shunt))
        amperes += change
    return amperes
