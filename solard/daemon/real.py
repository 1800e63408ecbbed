"""The daemon on the real drivers, in real time."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cache

from solard.config import Config
from solard.daemon.clock import SystemClock
from solard.daemon.interface import Link, Status, Tracker
from solard.daemon.jobs import ScheduledJobs
from solard.daemon.loop import Daemon
from solard.daemon.service import obey_signals, running
from solard.hardware.ports import Ports
from solard.hardware.rig import HardwareRig, open_rig


def run_on_hardware(
    read_config: Callable[[], Config],
    open_links: Callable[[Config, Tracker], Sequence[Link]],
    ports: Ports | None = None,
) -> None:
    config, clock = read_config(), SystemClock()
    rig = cache(lambda: open_rig(config, clock, ports))
    with running(config, clock, rig, ScheduledJobs, open_links, read_config) as daemon:
        obey_signals(daemon)
        with ExitStack() as stack:
            if config.mppt.enabled:
                stack.callback(_attach_mppt(config, rig(), daemon).close)
            daemon.run()


def _attach_mppt(config: Config, rig: HardwareRig, daemon: Daemon) -> Link:
    from solard.daemon.mppt import start_mppt

    mppt, controller = start_mppt(config, rig, SystemClock()), daemon.operator.controller

    def follow(status: Status) -> None:
        dark = status["sun_elevation"] < -1 and controller.clock_fault is None
        mppt.enable(controller.guard.may_charge and not dark)

    daemon.listeners.append(follow)
    daemon.links.append(mppt)
    return mppt
