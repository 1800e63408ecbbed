"""Who decides. The first row of `PRIORITY` that has something to say wins; the policy is last."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from solard.config import Config
from solard.config.control import Position
from solard.control.memory import Orders
from solard.control.model import observer_of
from solard.control.modes import Intent, Mode
from solard.control.policies.base import Situation
from solard.control.safety import BATTERY_LOW, WIND, Guard
from solard.physics.mount import Shafts
from solard.signals import Fault


@dataclass(slots=True)
class Circumstances:
    config: Config
    orders: Orders
    guard: Guard
    motor_fault: Fault | None = None  # no axis can be moved
    clock_fault: Fault | None = None


def _stopped(facts: Circumstances, now: Situation) -> Intent | None:
    if not facts.orders.stopped:
        return None
    return Intent(Mode.STOPPED, None, "stopped by the owner; nothing moves until resume")


def _fault(facts: Circumstances, now: Situation) -> Intent | None:
    if facts.motor_fault:
        return Intent(Mode.FAULT, None, facts.motor_fault.detail)
    if not facts.clock_fault:
        return None
    # Stowing and parking need no clock, and leaving either might not be safe.
    held = _stowed(facts, now) or _held(facts, now)
    if held:
        return Intent(Mode.FAULT, held.target, f"{facts.clock_fault.detail}; {held.reason}")
    return Intent(Mode.FAULT, _named("flat", facts, now), facts.clock_fault.detail)


def _stowed(facts: Circumstances, now: Situation) -> Intent | None:
    if WIND in facts.guard.tripped:
        return Intent(Mode.STOWED, _named("wind", facts, now), facts.guard.wind_reason())
    if facts.orders.snow:
        return Intent(
            Mode.STOWED, _named("snow", facts, now), "shedding snow until snow off or resume"
        )
    if BATTERY_LOW in facts.guard.tripped:
        observer = observer_of(facts.config)
        zenith, azimuth = observer.sun(observer.noon(now.time))
        # Rounded, so that the seasons do not ask a weak battery for a move each day.
        target = now.geometry.aim(5 * round(min(zenith, 90) / 5), 5 * round(azimuth / 5))
        return Intent(Mode.STOWED, target, "low battery: facing the noon sun to charge")
    return None


def _held(facts: Circumstances, now: Situation) -> Intent | None:
    hold = facts.orders.hold
    if hold is None:
        return None
    until = "resume"
    if hold.until is not None:
        until = f"{datetime.fromtimestamp(hold.until, facts.config.site.zone):%Y-%m-%d %H:%M}"
    target = _reach(hold.position, now)
    if hold.name is None:
        return Intent(Mode.MANUAL, target, f"holding {_in_words(hold.position)} until {until}")
    return Intent(Mode.PARKED, target, f"parked at {hold.name} until {until}")


def _night(facts: Circumstances, now: Situation) -> Intent | None:
    name = facts.config.night.position
    if now.sun.is_up or name is None:
        return None
    return Intent(Mode.NIGHT, _named(name, facts, now), f"the sun is down; resting at {name}")


PRIORITY: tuple[Callable[[Circumstances, Situation], Intent | None], ...] = (
    _stopped,
    _fault,
    _stowed,
    _held,  # parked or manual
    _night,
)


def overrule(facts: Circumstances, now: Situation) -> Intent | None:
    """What outranks the policy, if anything does."""
    for row in PRIORITY:
        if intent := row(facts, now):
            return intent
    return None


def _in_words(position: Position) -> str:
    return f"azimuth {position.azimuth or 0:g}°, tilt {position.tilt:g}°"


def _named(name: str, facts: Circumstances, now: Situation) -> Shafts:
    return _reach(facts.config.named_positions[name], now)


def _reach(position: Position, now: Situation) -> Shafts:
    if position.azimuth is None:
        return now.geometry.tilted(position.tilt, now.shafts)
    return now.geometry.nearest(position.tilt, position.azimuth)
