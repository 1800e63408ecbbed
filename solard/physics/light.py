"""Light on a tilted plane. Everything here broadcasts; irradiances are W/m²."""

from typing import NamedTuple

import numpy as np

from solard.physics.clearsky import Irradiance, airmass
from solard.physics.vectors import Direction, Real, direction, positive, sin_cos

ALBEDO = 0.2
REFLECTION_LOSS = 0.05  # ASHRAE's b for glass

# Perez et al. 1990, all sites: the edges of the clearness bins, then F11 F12 F13 F21 F22 F23.
_CLEARNESS_EDGES = np.array([1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2])
_PEREZ = np.array(
    [
        [-0.008, 0.588, -0.062, -0.060, 0.072, -0.022],
        [0.130, 0.683, -0.151, -0.019, 0.066, -0.029],
        [0.330, 0.487, -0.221, 0.055, -0.064, -0.026],
        [0.568, 0.187, -0.295, 0.109, -0.152, -0.014],
        [0.873, -0.392, -0.362, 0.226, -0.462, 0.001],
        [1.132, -1.237, -0.412, 0.288, -0.823, 0.056],
        [1.060, -1.600, -0.359, 0.264, -1.127, 0.131],
        [0.678, -0.327, -0.250, 0.156, -1.377, 0.251],
    ]
)


class Sky(NamedTuple):
    """The light by source, each as it falls on the plane that catches most of it."""

    sun: Direction
    beam: Real
    circumsolar: Real
    dome: Real
    horizon: Real
    ground: Real


class PlaneLight(NamedTuple):
    incident: Real  # heats the cells
    absorbed: Real  # what the glass lets through to them


def erbs(ghi: Real, zenith: Real, extra: Real) -> Irradiance:
    """Split global light into beam and diffuse (Erbs, Klein and Duffie 1982)."""
    cos_zenith = np.maximum(sin_cos(zenith)[1], 0.065)
    kt = np.clip(ghi / (extra * cos_zenith), 0, 1)
    middle = 0.9511 + kt * (-0.1604 + kt * (4.388 + kt * (-16.638 + kt * 12.336)))
    share = np.where(kt <= 0.22, 1 - 0.09 * kt, np.where(kt > 0.8, 0.165, middle))
    return Irradiance(ghi, ghi * (1 - share) / cos_zenith, ghi * share)


def perez(light: Irradiance, zenith: Real, azimuth: Real, extra: Real) -> Sky:
    """Spread the diffuse light over the sky (Perez et al. 1990)."""
    ghi, dni, dhi = light
    radians = np.radians(zenith)
    bend = 1.041 * radians**3
    clearness = (1 + dni / np.maximum(dhi, 1e-9) + bend) / (1 + bend)
    brightness = dhi * airmass(zenith) / extra
    f = np.moveaxis(_PEREZ[np.digitize(clearness, _CLEARNESS_EDGES)], -1, 0)
    around_sun = positive(f[0] + f[1] * brightness + f[2] * radians)
    at_horizon = f[3] + f[4] * brightness + f[5] * radians
    sun = direction(zenith, azimuth)
    circumsolar = dhi * around_sun / np.maximum(sun.up, sin_cos(85.0)[1])
    return Sky(sun, dni, circumsolar, dhi * (1 - around_sun), dhi * at_horizon, ALBEDO * ghi)


def plane_light(sky: Sky, normal: Direction) -> PlaneLight:
    facing_sun = positive(sky.sun.dot(normal))
    sees_sky = (1 + normal.up) / 2
    sees_horizon = (normal.east**2 + normal.north**2) ** 0.5
    from_sky = sky.circumsolar * facing_sun + sky.dome * sees_sky + sky.horizon * sees_horizon
    diffuse = positive(from_sky) + sky.ground * (1 - sees_sky)
    through_glass = positive(facing_sun - REFLECTION_LOSS * (1 - facing_sun))
    return PlaneLight(diffuse + sky.beam * facing_sun, diffuse + sky.beam * through_glass)
