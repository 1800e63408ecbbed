"""Plain inputs and outputs through gpiozero. A pin is claimed on first use, and after a failure."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from gpiozero import DigitalInputDevice, InputDevice, OutputDevice

from solard.hardware.errors import DeviceError, reason

# gpiozero's own search would fall back on pigpiod, whose death must not take the supply switch too.
_FACTORIES = {
    "lgpio": "LGPIOFactory",
    "rpigpio": "RPiGPIOFactory",
    "native": "NativeFactory",
    "pigpio": "PiGPIOFactory",
    "mock": "MockFactory",
}
_BOUNCE_SECONDS = 0.001  # of a reed contact


class Gpio:
    """Every method but `close` raises DeviceError. Inputs have their pull-ups on."""

    def __init__(self, name: str | None, factory: Any = None) -> None:
        self.name = (name or os.environ.get("GPIOZERO_PIN_FACTORY") or "lgpio").lower()
        self._factory = factory
        self._borrowed = factory is not None
        self._devices: dict[int, Any] = {}
        self._lock = threading.RLock()

    @property
    def connected(self) -> bool:
        """False for mock pins that lead nowhere."""
        return self._borrowed or self.name != "mock"

    def factory(self) -> Any:
        with self._lock:
            if self._factory is None:
                self._factory = _make_factory(self.name)
            return self._factory

    def write(self, pin: int, high: bool) -> None:
        with self._claimed(pin, OutputDevice, initial_value=high) as device:
            device.value = high

    def read(self, pin: int) -> bool:
        """True if the pin is high."""
        with self._claimed(pin, InputDevice, pull_up=True) as device:
            return not device.is_active

    def watch(self, pin: int, on_fall: Callable[[], None]) -> bool:
        """Like `read`, and `on_fall` is called from now on, on gpiozero's thread."""
        options = {"pull_up": True, "bounce_time": _BOUNCE_SECONDS}
        with self._claimed(pin, DigitalInputDevice, **options) as device:
            if device.when_activated is None:
                device.when_activated = on_fall
            return not device.is_active

    def close(self) -> None:
        with self._lock:
            for pin in list(self._devices):
                self._release(pin)
            if self._factory is not None and not self._borrowed:
                with suppress(Exception):
                    self._factory.close()
                self._factory = None

    @contextmanager
    def _claimed(self, pin: int, kind: Any, **options: object) -> Iterator[Any]:
        with self._lock:
            factory = self.factory()
            try:
                if pin not in self._devices:
                    self._devices[pin] = kind(pin, pin_factory=factory, **options)
                yield self._devices[pin]
            except Exception as error:  # each factory has exceptions of its own
                self._release(pin)
                raise DeviceError("gpio_unavailable", f"GPIO {pin}: {reason(error)}") from None

    def _release(self, pin: int) -> None:
        if pin in self._devices:
            with suppress(Exception):
                self._devices.pop(pin).close()


def _make_factory(name: str) -> Any:
    if name not in _FACTORIES:
        detail = f"GPIOZERO_PIN_FACTORY is {name!r}; allowed: {', '.join(_FACTORIES)}"
        raise DeviceError("gpio_unavailable", detail)
    try:
        return getattr(import_module(f"gpiozero.pins.{name}"), _FACTORIES[name])()
    except Exception as error:
        detail = f"the pin factory {name} does not start: {reason(error)}"
        raise DeviceError("gpio_unavailable", detail) from None
