"""Measurements of speed, memory and yield. `scripts/benchmark` runs them."""
