"""The web page, MQTT and the serial link."""

from pydantic import Field

from solard.config.section import Section


class Web(Section):
    """The web page."""

    enabled: bool = True
    """Serve the page."""
    port: int = Field(default=8080, ge=0, le=65535)
    """0 takes any free port."""


class Mqtt(Section):
    """MQTT and Home Assistant."""


class Serial(Section):
    """A cable or an E32 radio."""
