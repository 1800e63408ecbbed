"""What a policy is told, and what it must answer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from solard.config import Config
from solard.control.model import geometry_of, observer_of
from solard.control.modes import Intent
from solard.physics.mount import Shafts
from solard.physics.sun import Sun


@dataclass(slots=True)
class Situation:
    """One sample, taken with the panel at rest."""

    time: float  # seconds since 1970 UTC
    sun: Sun
    shafts: Shafts
    light: float | None  # absorbed W/m², by the auxiliary panel's nominal scale
    aux_power: float | None
    panel_temperature: float | None
    jammed: frozenset[str] = frozenset()  # axes that stay where they are, whatever is asked


class Policy(ABC):
    """Chooses the pose whenever nothing of higher priority does.

    A policy never gets a sample taken on the move. Its target may be clamped, put off or only
    partly reached, so it reads the position from `Situation.shafts`.
    """

    def __init__(self, config: Config) -> None:
        self.config = config
        self.observer = observer_of(config)
        self.geometry = geometry_of(config)  # a policy that learns the misalignment replaces it

    @abstractmethod
    def decide(self, now: Situation) -> Intent:
        """Called with every sample while in charge. At night it says where to rest."""

    def interrupt(self) -> None:  # noqa: B027 - a policy without a plan has nothing to drop
        """Something else took over, or the clock stepped: drop searches and plans under way."""

    def request_search(self) -> bool:
        """The owner asks for a search. False if this policy never searches."""
        return False

    def save(self) -> dict[str, Any]:
        """What has been learned, as JSON."""
        return {}

    def restore(self, saved: dict[str, Any]) -> None:  # noqa: B027
        """The reverse of `save`. Raises ValueError, and changes nothing, if `saved` is damaged."""
