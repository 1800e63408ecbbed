"""Drivers for the motors, sensors and pins of a real rig."""
