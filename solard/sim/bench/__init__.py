"""Emulators at the wire, for the real drivers and their unmodified libraries to talk to."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solard.sim.bench.bench import Bench

__all__ = ["Bench"]


def __getattr__(name: str) -> Any:
    """A daemon that imports only `client` must not pay for the emulators."""
    if name != "Bench":
        raise AttributeError(name)
    from solard.sim.bench.bench import Bench

    return Bench
