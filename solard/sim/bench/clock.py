"""A simulated clock that two processes can share."""

import mmap
import struct
import threading
from pathlib import Path


class SharedClock:
    """Time passes only in `sleep`, which one process at a time may call."""

    def __init__(self, path: Path, start: float | None = None) -> None:
        """With `start`, a new clock kept in that file; without, the one that is there."""
        if start is not None:
            path.write_bytes(struct.pack("2d", start, 0.0))
        with path.open("r+b") as file:
            self._seconds = memoryview(mmap.mmap(file.fileno(), 0)).cast("d")  # start, elapsed
        self._lock = threading.Lock()
        self.path = path

    def time(self) -> float:
        return self._seconds[0] + self._seconds[1]

    def monotonic(self) -> float:
        return self._seconds[1]

    def sleep(self, seconds: float) -> None:
        with self._lock:
            self._seconds[1] += seconds
