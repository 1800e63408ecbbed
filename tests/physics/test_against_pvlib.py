import numpy as np
import pandas as pd
import pvlib
import pytest

from solard.physics.clearsky import Irradiance
from solard.physics.light import erbs, perez, plane_light
from solard.physics.mount import Geometry, Shafts
from solard.physics.panel import SingleDiode
from solard.physics.sun import Observer, Sun, extraterrestrial
from solard.physics.vectors import angle_between, direction
from tests.support import at

TIMES = at("2026-01-01T00:00Z") + np.random.default_rng(0).uniform(0, 20 * 365 * 86400, 1500)


def spa(observer, times):
    index = pd.to_datetime(times, unit="s", utc=True)
    sun = pvlib.solarposition.get_solarposition(index, *observer)
    return sun.apparent_zenith.to_numpy(), sun.azimuth.to_numpy()


@pytest.mark.parametrize(
    "observer",
    [
        Observer(48.45, 35.05, 100),
        Observer(-33.87, 151.21),
        Observer(-0.18, -78.47, 2850),
        Observer(78.2, 15.6),
        Observer(-89.9, -179.9, 2800),
    ],
)
def test_the_sun_is_within_a_twentieth_of_a_degree_of_spa(observer):
    errors = [
        angle_between(observer.sun(time).direction, direction(zenith, azimuth))
        for time, zenith, azimuth in zip(TIMES, *spa(observer, TIMES), strict=True)
        if zenith < 90
    ]
    assert len(errors) > 500
    assert max(errors) < 0.05


def test_the_sun_over_dnipro():
    zenith, azimuth = Observer(48.45, 35.05).sun(at("2025-09-01T14:00+02:00"))
    assert (90 - zenith, azimuth) == pytest.approx((40.0, 227.9), abs=0.2)


def test_extraterrestrial_light():
    expected = pvlib.irradiance.get_extra_radiation(pd.to_datetime(TIMES, unit="s", utc=True))
    assert extraterrestrial(TIMES) == pytest.approx(expected.to_numpy(), rel=0.003)


def test_light_on_a_plane():
    random = np.random.default_rng(1)
    zenith, azimuth, tilt, facing = random.uniform([0, 0, 0, 0], [84, 360, 90, 360], (500, 4)).T
    ghi = random.uniform(0.05, 0.8, 500) * 1366 * np.cos(np.radians(zenith))
    split = pvlib.irradiance.erbs(ghi, zenith, 95)
    extra = pvlib.irradiance.get_extra_radiation(95)
    assert erbs(ghi, zenith, extra).dni == pytest.approx(split["dni"])
    sky = perez(Irradiance(ghi, split["dni"], split["dhi"]), zenith, azimuth, extra)
    expected = pvlib.irradiance.get_total_irradiance(
        tilt,
        facing,
        zenith,
        azimuth,
        split["dni"],
        ghi,
        split["dhi"],
        extra,
        albedo=0.2,
        model="perez",
    )
    light = plane_light(sky, direction(tilt, facing))
    assert light.incident == pytest.approx(expected["poa_global"], abs=1e-6)
    glass = pvlib.iam.ashrae(pvlib.irradiance.aoi(tilt, facing, zenith, azimuth))
    assert light.absorbed == pytest.approx(expected["poa_direct"] * glass + expected["poa_diffuse"])


@pytest.mark.parametrize(("light", "celsius"), [(1000, 25), (200, 60), (30, -20)])
def test_single_diode(light, celsius):
    ours = SingleDiode(8.2, 4e-10, 0.25, 120, 1.39).at(light, celsius, 0.003)
    theirs = pvlib.pvsystem.calcparams_desoto(light, celsius, 0.003, 1.39, 8.2, 4e-10, 120, 0.25)
    expected = pvlib.pvsystem.singlediode(*theirs)
    assert ours == pytest.approx(theirs, rel=1e-4)
    assert ours.maximum_power_point() == pytest.approx((expected["v_mp"], expected["i_mp"]), 1e-4)
    assert ours.open_circuit_voltage() == pytest.approx(expected["v_oc"], rel=1e-4)
    amperes = ours.current_into(4.0)
    assert amperes == pytest.approx(pvlib.pvsystem.i_from_v(4.0 * amperes, *theirs), rel=1e-4)


@pytest.mark.parametrize(("facing", "slope"), [(180, 0), (180, 48), (0, 34)])
def test_a_single_axis_aims_as_pvlibs_tracker_does(facing, slope):
    geometry = Geometry(facing, Shafts(-60, 0), Shafts(60, 0), slope)
    for sun in (Sun(70, facing - 85), Sun(30, facing + 20), Sun(80, facing + 70)):
        expected = pvlib.tracking.singleaxis(*sun, slope, facing, max_angle=60, backtrack=False)
        pose = geometry.pose(geometry.aim(*sun))
        assert pose.tilt == pytest.approx(expected["surface_tilt"].item())
        assert pose.azimuth == pytest.approx(expected["surface_azimuth"].item())
