import numpy as np
import pytest

from solard.physics.clearsky import ashrae, hottel


def test_hottel_gives_the_textbook_example_for_madison():
    # Duffie and Beckman, examples 2.8.1 and 2.8.2: τb = 0.62 and τd = 0.089 at 270 m. They also
    # apply a summer correction, which takes 0.012 off τb.
    light = hottel(np.degrees(np.arccos(0.846)), 1339.0, 270.0)
    assert light.dni / 1339 == pytest.approx(0.62 + 0.012, abs=0.005)
    assert light.dhi / (1339 * 0.846) == pytest.approx(0.089, abs=0.005)


def test_ashrae_depths_are_the_extinction_of_one_air_mass():
    light = ashrae(0.0, 1000.0, 0.3, 2.5)
    assert (light.dni, light.dhi) == pytest.approx(1000 * np.exp([-0.3, -2.5]), rel=1e-3)


def test_ashrae_at_two_air_masses():
    # The exponents are 0.68965 and 0.21396, and the air mass at 60° is 1.9943.
    assert ashrae(60.0, 1000.0, 0.4, 2.2) == pytest.approx((340.7, 525.3, 78.1), abs=0.2)


def test_night_is_dark():
    zenith = np.array([90.5, 120.0, 180.0])
    assert not np.any([hottel(zenith, 1366.0, 0.0), ashrae(zenith, 1366.0)])
