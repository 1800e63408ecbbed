"""Maximum power point tracking."""

from solard.config.section import Section


class Mppt(Section):
    """Maximum power point tracking."""

    enabled: bool = False
    """Drive a converter."""
