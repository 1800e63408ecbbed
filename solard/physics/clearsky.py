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
