"""The tracker as a Home Assistant device: one MQTT discovery message."""

from typing import Any, NamedTuple, get_args

from solard import __version__
from solard.config.control import PolicyName


class Topics(NamedTuple):
    status: str
    availability: str
    command: str
    reply: str
    wind: str

    @classmethod
    def of(cls, name: str) -> "Topics":
        return cls(*(f"solard/{name}/{leaf}" for leaf in cls._fields))


class _Reading(NamedTuple):
    name: str
    unit: str
    device_class: str | None
    decimals: int
    state_class: str = "measurement"


_READINGS = {
    "power_w": _Reading("Power", "W", "power", 0),
    # For the energy dashboard. As `total`, a counter set back by a power cut is a small
    # correction; as `total_increasing`, it could be taken for a new meter and counted twice.
    "energy_total_wh": _Reading("Energy", "Wh", "energy", 0, "total"),
    "energy_today_wh": _Reading("Energy today", "Wh", "energy", 0, "total_increasing"),
    # No device class, so that the dashboard does not offer it as production.
    "gain_total_wh": _Reading("Gain over a fixed panel", "Wh", None, 0, "total"),
    "motor_hours": _Reading("Motor hours", "h", "duration", 2, "total"),
    "tilt": _Reading("Tilt", "°", None, 0),
    "azimuth": _Reading("Azimuth", "°", None, 0),
    "voltage_v": _Reading("Panel voltage", "V", "voltage", 1),
    "current_a": _Reading("Panel current", "A", "current", 2),
    "panel_temperature_c": _Reading("Panel temperature", "°C", "temperature", 0),
    "battery_v": _Reading("Battery voltage", "V", "voltage", 2),
    "wind_m_s": _Reading("Wind speed", "m/s", "wind_speed", 1),
}


def device_message(name: str, topics: Topics) -> dict[str, Any]:
    device_id = f"solard_{name}"
    return {
        "device": {
            "identifiers": [device_id],
            "name": f"Solar tracker {name}",
            "model": "solard",
            "sw_version": __version__,
        },
        "origin": {"name": "solard", "sw_version": __version__},
        "availability_topic": topics.availability,
        "components": {
            key: component | {"unique_id": f"{device_id}_{key}"}
            for key, component in _components(topics).items()
        },
    }


def _components(topics: Topics) -> dict[str, dict[str, Any]]:
    def shown(platform: str, name: str, template: str, **options: Any) -> dict[str, Any]:
        return {
            "platform": platform,
            "name": name,
            "state_topic": topics.status,
            "value_template": "{{ " + template + " }}",
        } | {option: value for option, value in options.items() if value is not None}

    readings = {
        key: shown(
            "sensor",
            reading.name,
            f"value_json.{key}",
            unit_of_measurement=reading.unit,
            device_class=reading.device_class,
            state_class=reading.state_class,
            suggested_display_precision=reading.decimals,
        )
        for key, reading in _READINGS.items()
    }
    buttons = {
        verb: {
            "platform": "button",
            "name": verb.capitalize(),
            "command_topic": topics.command,
            "payload_press": verb,
        }
        for verb in ("park", "stop", "resume")
    }
    return {
        **readings,
        **buttons,
        "mode": shown("sensor", "Mode", "value_json.mode"),
        # Home Assistant refuses a longer state.
        "reason": shown("sensor", "Reason", "value_json.reason[:255]"),
        "fault": shown(
            "binary_sensor",
            "Fault",
            "'ON' if value_json.faults else 'OFF'",
            device_class="problem",
            json_attributes_topic=topics.status,
            json_attributes_template="{{ {'faults': value_json.faults} | tojson }}",
        ),
        "policy": shown(
            "select",
            "Policy",
            "value_json.policy",
            options=list(get_args(PolicyName)),
            command_topic=topics.command,
            command_template="policy {{ value }}",
            entity_category="config",
        ),
    }
