"""Weather files in, light for the simulated rig out."""

from solard.sim.weather.flicker import with_flicker
from solard.sim.weather.read import read_weather
from solard.sim.weather.series import Weather

__all__ = ["Weather", "read_weather", "with_flicker"]
