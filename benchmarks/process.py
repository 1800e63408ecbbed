"""Time and memory of a command in a process of its own."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

SOLARD = (sys.executable, "-m", "solard")


class Usage(NamedTuple):
    seconds: float
    peak_mb: float  # of the largest process
    output: str


def run(*command: object) -> Usage:
    started = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return Usage(time.perf_counter() - started, usage.ru_maxrss / 1024, output)


def resident_mb(pid: int, field: str = "VmRSS") -> float:
    """Now, or with `VmHWM` at its peak."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024
