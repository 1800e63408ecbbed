"""What is wired to which pin."""

from typing import Literal

from solard.config.section import Section


class Hardware(Section):
    """The wiring."""

    tone: Literal["auto", "pigpio", "ir-tx"] = "auto"
    """What makes the 22 kHz tone."""
