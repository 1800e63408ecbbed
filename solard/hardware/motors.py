"""The motors together: their supply, and moves that never block for more than a frame."""

import math
from collections.abc import Callable

from solard.config import Config
from solard.config.hardware import Supply
from solard.hardware.diseqc import ToneSender
from solard.hardware.drives import ActuatorDrive, DiseqcDrive, Drive, Steps
from solard.hardware.errors import DeviceError
from solard.hardware.gpio import Gpio
from solard.signals import Axis, Clock, Fault, Move, MoveResult

_OFF_SECONDS = 1.0  # a shorter break in its supply can leave a motor confused


class SupplySwitch:
    def __init__(self, settings: Supply, gpio: Gpio, clock: Clock) -> None:
        self._settings = settings
        self._gpio = gpio
        self._clock = clock
        self._on = False
        self._cut_at = -math.inf

    def switch_on(self) -> Steps[None]:
        """Ends when the motors can take a command."""
        if self._settings.fitted:
            yield max(0.0, self._cut_at + _OFF_SECONDS - self._clock.monotonic())
            self._on = True
            self._gpio.write(self._settings.pin, self._settings.on_level == "high")
            yield self._settings.settle_seconds

    def switch_off(self) -> None:
        if self._settings.fitted:
            self._gpio.write(self._settings.pin, self._settings.on_level != "high")
        if self._on:
            self._on, self._cut_at = False, self._clock.monotonic()


def make_drive(
    config: Config, axis: Axis, sender: ToneSender, gpio: Gpio, clock: Clock
) -> DiseqcDrive | ActuatorDrive:
    motor, shaft = getattr(config.hardware, axis), getattr(config.mount, axis)
    if motor.kind == "actuator":
        return ActuatorDrive(motor, shaft, gpio, clock)
    return DiseqcDrive(motor, shaft, sender, gpio)


def attempt(*actions: Callable[[], None]) -> Fault | None:
    """Do every one, whichever fail. Returns the first failure."""
    faults = []
    for action in actions:
        try:
            action()
        except DeviceError as error:
            faults.append(error.fault)
    return faults[0] if faults else None


class Motors:
    """The axes of a move run at the same time."""

    def __init__(self, config: Config, sender: ToneSender, gpio: Gpio, clock: Clock) -> None:
        self._clock = clock
        self._supply = SupplySwitch(config.hardware.supply, gpio, clock)
        self._always_powered = not config.hardware.supply.fitted
        self._drives: dict[Axis, Drive] = {
            axis: make_drive(config, axis, sender, gpio, clock)
            for axis in config.hardware.motors(config.mount)
        }
        self._move: Steps[MoveResult] | None = None
        self._due = 0.0
        self._running: set[Axis] = set()  # may be turning, and not yet told to halt

    def check(self) -> Fault | None:
        if self._move is not None:
            return None
        try:
            self._supply.switch_off()
            for drive in self._drives.values():
                drive.check()
        except DeviceError as error:
            return error.fault
        self._stop_drives()
        return None

    def start(self, move: Move) -> None:
        if self._move is not None:
            self.halt()
        self._move = self._carry_out(move)
        self._due = self._clock.monotonic()

    def poll(self) -> float | MoveResult:
        if self._move is None:
            return MoveResult()
        if (left := self._due - self._clock.monotonic()) > 1e-6:
            return left
        try:
            wait = next(self._move)
        except StopIteration as done:
            self._move = None
            result: MoveResult = done.value
            return result
        except DeviceError as error:
            self._move = None
            # The supply first: a link that has just failed may take seconds to fail again.
            attempt(self._supply.switch_off, self._stop_drives)
            return MoveResult(fault=error.fault)
        self._due = self._clock.monotonic() + wait
        return wait

    def halt(self) -> None:
        """A motor keeps its bearings best if it is halted before its power goes."""
        self._move = None
        try:
            self._stop_drives()
        finally:
            attempt(self._supply.switch_off)

    def _carry_out(self, move: Move) -> Steps[MoveResult]:
        legs = {
            leg.axis: self._drives[leg.axis].run(leg) for leg in move if leg.axis in self._drives
        }
        for axis in legs:
            self._drives[axis].check()
        yield from self._supply.switch_on()
        now = self._clock.monotonic
        due = dict.fromkeys(legs, now())
        stalled: set[Axis] = set()
        while due:
            axis = min(due, key=due.__getitem__)
            yield max(0.0, due[axis] - now())
            self._running.add(axis)
            try:
                wait = next(legs[axis])
                due[axis] = now() + wait
            except StopIteration as done:
                del due[axis]
                if not done.value:
                    stalled.add(axis)
                    self._drives[axis].halt()
                self._running.discard(axis)
        self._supply.switch_off()
        return MoveResult(frozenset(stalled))

    def _stop_drives(self) -> None:
        """A halt that cannot be sent stays owed, and goes out once the link is back."""
        for axis in sorted(self._running):
            try:
                self._drives[axis].halt()
                if self._always_powered:  # nothing else would stop it if that frame were lost
                    self._drives[axis].halt()
                self._running.discard(axis)
            except DeviceError:
                attempt(self._supply.switch_off)  # now, rather than after the next one fails too
