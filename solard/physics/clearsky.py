"""Light under a cloudless sky. Zeniths are apparent, in degrees; irradiances are W/m²."""

from typing import NamedTuple

import numpy as np

from solard.physics.sun import relative_pressure
from solard.physics.vectors import Real, positive, sin_cos


class Irradiance(NamedTuple):
    ghi: Real
    dni: Real
    dhi: Real


def airmass(zenith: Real) -> Real:
    """Relative air mass (Kasten and Young 1989), held at its horizon value below the horizon."""
    zenith = np.minimum(zenith, 90.0)
    return 1 / (sin_cos(zenith)[1] + 0.50572 * (96.07995 - zenith) ** -1.6364)


def ineichen(zenith: Real, extra: Real, altitude: float, turbidity: Real = 3.0) -> Irradiance:
    """Ineichen and Perez 2002, with Linke `turbidity`."""
    cos_zenith = positive(sin_cos(zenith)[1])
    mass = airmass(zenith) * relative_pressure(altitude)
    air, haze = np.exp(-altitude / 8000), np.exp(-altitude / 1250)
    extinction = (0.0387 + 3.92e-5 * altitude) * mass * (air + haze * (turbidity - 1))
    normal_global = (0.868 + 5.09e-5 * altitude) * extra * np.exp(-extinction)
    beam = (0.664 + 0.163 / air) * extra * np.exp(-0.09 * mass * (turbidity - 1))
    least_diffuse = (0.1 - 0.2 * np.exp(-turbidity)) / (0.1 + 0.882 / air)
    dni = np.minimum(beam, normal_global * (1 - least_diffuse)) * (cos_zenith > 0)
    return Irradiance(normal_global * cos_zenith, dni, (normal_global - dni) * cos_zenith)


def hottel(zenith: Real, extra: Real, altitude: float) -> Irradiance:
    """Hottel 1976 for 23 km of visibility, with the diffuse light of Liu and Jordan 1960."""
    km = min(altitude / 1000, 2.5)  # as high as the fit goes
    a0 = 0.4237 - 0.00821 * (6 - km) ** 2
    a1 = 0.5055 + 0.00595 * (6.5 - km) ** 2
    k = 0.2711 + 0.01858 * (2.5 - km) ** 2
    cos_zenith = positive(sin_cos(zenith)[1])
    transmitted = a0 + a1 * np.exp(-k / np.maximum(cos_zenith, 1e-3))
    dni = extra * transmitted * (zenith < 90)
    dhi = extra * (0.271 - 0.294 * transmitted) * cos_zenith
    return Irradiance(dni * cos_zenith + dhi, dni, dhi)


def ashrae(
    zenith: Real, extra: Real, beam_depth: float = 0.4, diffuse_depth: float = 2.2
) -> Irradiance:
    """ASHRAE Handbook 2009. The optical depths τb and τd default to a temperate lowland's."""
    both = beam_depth * diffuse_depth
    beam_exponent = 1.219 - 0.043 * beam_depth - 0.151 * diffuse_depth - 0.204 * both
    diffuse_exponent = 0.202 + 0.852 * beam_depth - 0.007 * diffuse_depth - 0.357 * both
    mass, above = airmass(zenith), extra * (zenith < 90)
    dni = above * np.exp(-beam_depth * mass**beam_exponent)
    dhi = above * np.exp(-diffuse_depth * mass**diffuse_exponent)
    return Irradiance(dni * positive(sin_cos(zenith)[1]) + dhi, dni, dhi)
