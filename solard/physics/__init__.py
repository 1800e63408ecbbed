"""Sun, sky, mount geometry and panels: plain functions of numbers and arrays."""
