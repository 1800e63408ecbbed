"""What `adaptive` nets on measured years, as scored by the independent referee."""

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figure import Figure, shared
from benchmarks.process import SOLARD, run

# Site, price of a motor hour, and the least share of the optimum. With none, beat the yardsticks.
_RUNS = (
    ("lyngby-2016", 43, 95.0),
    ("los-angeles-2012", 43, 97.0),
    ("fort-peck-2024-15min", 43, None),
    ("penn-state-2024-15min", 43, None),
    ("lyngby-2016", 0, 99.0),
    ("los-angeles-2012", 0, 99.6),
)


def measure() -> Iterator[Figure]:
    referee = (sys.executable, shared("tools/referee.py"), "--json")
    for site, wear, least in _RUNS:
        weather = shared(f"data/weather/{site}.csv.gz")
        with tempfile.TemporaryDirectory() as directory:
            moves = Path(directory, "moves.csv")
            options = ("--policy", "adaptive", "--set", f"economics.wear_per_motor_hour={wear}")
            done = run(
                *SOLARD, "simulate", "--weather", weather, "--moves", moves, "--json", *options
            )
            scores = json.loads(run(*referee, weather, moves, "--wear", wear).output)
        share = {name: round(score["percent_of_optimum"], 2) for name, score in scores.items()}
        least = least or max(share["fixed"], share["astronomical"])
        yield Figure(f"{site}, wear {wear}: of the optimum", share["moves"], "%", at_least=least)
        gross = json.loads(done.output)["policies"]["adaptive"]["gross_kwh"]
        difference = round(100 * abs(gross / scores["moves"]["gross_kwh"] - 1), 4)
        yield Figure("  gross energy differs from the referee's by", difference, "%", at_most=0.5)
