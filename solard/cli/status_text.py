"""The daemon's status in plain words."""

from __future__ import annotations

TYPE_CHECKING = False  # as in ctl.py
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

_OTHER_READINGS = {
    "panel_temperature_c": "panel {:.0f} °C",
    "battery_v": "battery {:.1f} V",
    "wind_m_s": "wind {:.1f} m/s",
}


def _power(status: Mapping[str, Any]) -> str:
    return "no reading" if status["power_w"] is None else f"{status['power_w']:.0f} W"


def describe(status: Mapping[str, Any]) -> str:
    s = status
    readings = [form.format(s[key]) for key, form in _OTHER_READINGS.items() if s[key] is not None]
    load = [] if s["load_connected"] else ["load disconnected"]
    gain = "{:+.0f} {} over a fixed panel after wear"
    rows = [
        ("Mode", f"{s['mode']} (policy {s['policy']})"),
        ("Why", s["reason"]),
        ("Time", s["time"].replace("T", " ")),
        ("Panel", f"azimuth {s['azimuth']:.0f}°, tilt {s['tilt']:.0f}°{', moving' * s['moving']}"),
        ("Sun", f"azimuth {s['sun_azimuth']:.0f}°, elevation {s['sun_elevation']:.0f}°"),
        ("Power", ", ".join([_power(s), *readings, *load])),
        ("Today", f"{s['energy_today_wh']:.0f} Wh, {gain.format(s['gain_today_wh'], 'Wh')}"),
        ("Total", f"{s['energy_total_wh'] / 1000:.1f} kWh, {s['motor_hours']:.2f} motor hours"),
    ]
    if s["azimuth_error"] or s["tilt_error"]:
        errors = f"{s['azimuth_error']:+.1f}° in azimuth and {s['tilt_error']:+.1f}° in tilt"
        rows.append(("Mount", f"off by {errors}, which is allowed for"))
    rows += [("FAULT", f"{fault['name']}: {fault['detail']}") for fault in s["faults"]]
    rows += [("Note", notice) for notice in s["notices"]]
    return "\n".join(f"{label:<6} {text}" for label, text in rows)


def one_line(status: Mapping[str, Any]) -> str:
    s = status
    faults = "".join(f" [{fault['name']}]" for fault in s["faults"])
    return (
        f"{s['time'][:19].replace('T', ' ')}  {s['mode']:<12} az {s['azimuth']:3.0f}°  "
        f"tilt {s['tilt']:2.0f}°  {_power(s):>5}  {s['energy_today_wh']:4.0f} Wh{faults}  "
        f"{s.get('reason', '')}"
    )
