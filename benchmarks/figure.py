"""What a benchmark reports."""

from pathlib import Path
from typing import NamedTuple

SHARED = Path(__file__).parent.parent.parent / "shared"


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self) -> bool:
        too_high = self.at_most is not None and self.value > self.at_most
        return too_high or (self.at_least is not None and self.value < self.at_least)


class Skip(Exception):  # noqa: N818 - no error: the benchmark cannot run here
    pass


def shared(name: str) -> Path:
    """A file of the public data kept beside the checkout."""
    if not (SHARED / name).exists():
        raise Skip(f"needs ../shared/{name}")
    return SHARED / name
