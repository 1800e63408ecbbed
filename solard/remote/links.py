"""Start the links that the config turns on."""

from solard.config import Config
from solard.daemon.interface import Tracker
from solard.remote.link import RemoteLink


def open_links(config: Config, tracker: Tracker) -> list[RemoteLink]:
    """Never fails: a link that cannot work says so in `problem()`, and keeps trying."""
    # Each import costs memory, which only those who use the link should pay.
    links: list[RemoteLink] = []
    if config.web.enabled:
        from solard.remote.web.link import WebLink

        links.append(WebLink(config, tracker))
    if config.mqtt.enabled:
        from solard.remote.mqtt import MqttLink

        links.append(MqttLink(config, tracker))
    if config.serial.enabled:
        from solard.remote.serial_link import SerialLink

        links.append(SerialLink(config.serial, tracker))
    for link in links:
        link.start()
    return links
