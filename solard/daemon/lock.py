"""One process at a time may drive the motors."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

from solard.config import Config


@contextmanager
def exclusive(config: Config) -> Iterator[None]:
    """Lock the state directory itself, which works on a read-only disk and ends with a crash."""
    directory = config.daemon.state_directory
    try:
        descriptor = os.open(directory, os.O_RDONLY | os.O_DIRECTORY)
    except FileNotFoundError:  # so no daemon has run with this config
        descriptor = None
    except PermissionError:
        raise OSError(f"{directory}: not allowed in; use sudo, or join the group solard") from None
    try:
        if descriptor is not None:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise OSError(f"solard is already running on {directory}; stop it first") from None
        yield
    finally:
        if descriptor is not None:
            os.close(descriptor)
