"""Measuring the mount's misalignment.

The panel goes round a small square about the sun and back to the first corner. A least-squares
fit then finds the misalignment under which a clear sky would give those five readings. The sky's
level and its drift are unknowns of the same fit, so they cancel.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solard.control.memory import Alignment
from solard.control.policies.base import Situation
from solard.control.search import Measurement, Route
from solard.control.skies import CLEAR, Array, Skies
from solard.physics.light import plane_light
from solard.physics.mount import Geometry, Shafts
from solard.physics.sun import DAY, Observer
from solard.physics.vectors import angle_between

_HALF_SIDE = 6.0  # degrees
_READING_ERROR = 0.003  # relative: sensor noise, and the sky's own restlessness
_MODEL_VARIANCE = 0.6  # square degrees: no sky is quite the model's
_KNOWN_VARIANCE = 0.6
_VARIANCE_PER_DAY = 0.002  # poles settle, so it looks again after some months
_PAUSE_SECONDS = 5400.0
_LARGEST_ERROR = 45.0


class Survey:
    def __init__(self, observer: Observer, skies: Skies, alignment: Alignment) -> None:
        self._observer = observer
        self._skies = skies
        self._alignment = alignment
        self._tried_at = -np.inf

    def is_worthwhile(self, now: Situation) -> bool:
        """Whether there is something to learn, the sun can teach it, and it is a short way off."""
        geometry = now.geometry
        movable = np.array(geometry.low) < np.array(geometry.high)
        if not 20 < now.sun.zenith < 78 or abs(now.time - self._tried_at) < _PAUSE_SECONDS:
            return False
        if not (self._variance(now.time)[movable] > _KNOWN_VARIANCE).any():
            return False
        aim = geometry.normal(*geometry.aim(*now.sun))
        detour = angle_between(aim, geometry.normal(*now.shafts))
        return detour < 25 and angle_between(aim, now.sun.direction) < (10 if movable.all() else 50)

    def route(self, now: Situation) -> Route:
        self._tried_at = now.time
        geometry = now.geometry
        aim = geometry.aim(*now.sun)
        # Start at the corner that is nearest.
        across, up = (
            _HALF_SIDE if a > b else -_HALF_SIDE for a, b in zip(now.shafts, aim, strict=True)
        )
        measurements = []
        for side, height in ((1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)):
            corner = Shafts(aim.azimuth + side * across, aim.tilt + height * up)
            measurements.append((yield geometry.clamp(corner)))
        self._learn(measurements, geometry)

    def _variance(self, time: float) -> Array:
        known = self._alignment
        days = 0.0 if known.measured_at is None else abs(time - known.measured_at) / DAY
        return np.add([known.azimuth_variance, known.tilt_variance], _VARIANCE_PER_DAY * days)

    def _learn(self, measurements: Sequence[Measurement], geometry: Geometry) -> None:
        fit = self._fit(measurements, geometry)
        if fit is None:
            return
        time = measurements[-1].time
        believed, variance = np.array(geometry.error), self._variance(time)
        surprise = fit[0] - believed
        # Far from the sun, the finding leans on how much of the light is beam.
        noise = fit[1] + _MODEL_VARIANCE + (0.1 * surprise) ** 2
        # Either the mount has been knocked or this search was fooled: the next ones will tell.
        knocked = surprise**2 > 12 * (variance + noise)
        weight = variance / (variance + noise)
        error = np.clip(believed + weight * surprise, -_LARGEST_ERROR, _LARGEST_ERROR)
        variance = np.where(knocked, surprise**2, variance * (1 - weight))
        known = self._alignment
        known.azimuth_error, known.tilt_error = error.tolist()
        known.azimuth_variance, known.tilt_variance = variance.tolist()
        known.measured_at = time

    def _fit(
        self, measurements: Sequence[Measurement], geometry: Geometry
    ) -> tuple[Array, Array] | None:
        """The misalignment and its variance, by Gauss-Newton; None if the sky was not steady."""
        times, _, lights = zip(*measurements, strict=True)
        if min(lights) <= 0:
            return None
        minutes = (np.array(times) - times[0]) / 60
        skies = [self._skies.at(time, self._observer.sun(time)) for time in times]

        def unexplained(error: Array) -> Array:
            trial = replace(geometry, error=Shafts(*error.tolist()))
            normals = (trial.normal(*each.shafts) for each in measurements)
            expected = [
                plane_light(*pair).absorbed[CLEAR] for pair in zip(skies, normals, strict=True)
            ]
            return np.asarray(np.log(lights / np.maximum(expected, 1.0)))

        movable = np.array(geometry.low) < np.array(geometry.high)
        error = np.array(geometry.error)
        for _ in range(4):
            residual = unexplained(error)
            slopes = [
                (residual - unexplained(error + step)) / 0.1 for step in np.diag(0.1 * movable)
            ]
            design = np.column_stack([*slopes, np.ones(len(times)), minutes]) / _READING_ERROR
            # The faint prior keeps an axis that cannot be measured where it is.
            covariance = np.linalg.inv(design.T @ design + np.diag([1e-4, 1e-4, 0.0, 1.0]))
            change = covariance @ design.T @ residual / _READING_ERROR
            error = error + np.clip(change[:2], -20, 20)
        misfit = np.abs(residual / _READING_ERROR - design @ change).max()
        if misfit > 2 or abs(change[3]) > 0.02:  # of the light, per minute
            return None
        return error, covariance.diagonal()[:2].astype(float)
