"""The parts of the adaptive policy: its sensor, its climate, its plan and its searches."""
