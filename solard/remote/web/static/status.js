// The figures of the present moment.

import { byId, html, show } from "./dom.js";
import * as format from "./format.js";

const HELD_BY_OWNER = ["stopped", "parked", "manual"];

const figure = ([value, unit]) => [value, html("small", {}, ` ${unit}`)];
const inAll = (quantity) => `${quantity.join(" ")} in all`;

export function showStatus(status) {
  const mode = format.capital(status.mode);
  const power = format.number(status.power_w);
  document.title = `${power} W · ${mode} · solard`;
  byId("now").dataset.mode = status.mode;
  byId("resume").classList.toggle("primary", HELD_BY_OWNER.includes(status.mode));
  show("clock", `${format.dayName(format.dateOf(status.time))}, ${format.timeOf(status.time)}`);
  show("mode", status.moving ? `${mode} · moving` : mode);
  show("policy", `${status.policy} policy`);
  show("power", ...figure([power, "W"]));
  show("reason", format.capital(status.reason));
  show("faults", ...status.faults.map(fault));
  show("notices", ...status.notices.map((notice) => html("li", {}, format.capital(notice))));
  showTotals(status);
  showReadings(status);
}

/** `problem` is null while the data is fresh. */
export function showStaleness(problem) {
  document.body.classList.toggle("stale", problem !== null);
  byId("stale").hidden = problem === null;
  if (problem === null) return;
  document.title = "Stale · solard";
  show("stale", html("strong", {}, "This data is stale"), problem);
}

function fault({ name, detail }) {
  const title = html("strong", {}, `Fault: ${name}`);
  return html("li", { class: "alert" }, title, format.capital(detail));
}

function showTotals(status) {
  show("energy-today", ...figure(format.energy(status.energy_today_wh)));
  show("energy-total", inAll(format.energy(status.energy_total_wh)));
  show("gain-today", ...figure(format.gain(status.gain_today_wh)));
  show("gain-total", inAll(format.gain(status.gain_total_wh)));
  show("motors-today", ...figure(format.duration(3600 * status.motor_hours_today)));
  show("motors-total", inAll([format.number(status.motor_hours, 2), "h"]));
  byId("gain-today").classList.toggle("positive", status.gain_today_wh >= 0.5);
}

function showReadings(status) {
  const measured = (value, decimals, unit) =>
    value === null ? null : `${format.number(value, decimals)} ${unit}`;
  const errors = [status.azimuth_error, status.tilt_error];
  const [azimuth, tilt] = errors.map((degrees) => format.number(degrees, 1));
  const readings = {
    "Panel voltage": measured(status.voltage_v, 1, "V"),
    "Panel current": measured(status.current_a, 2, "A"),
    "Panel temperature": measured(status.panel_temperature_c, 0, "°C"),
    "Auxiliary panel": measured(status.aux_power_w, 2, "W"),
    Battery: measured(status.battery_v, 2, "V"),
    Wind: measured(status.wind_m_s, 1, "m/s"),
    Load: status.load_connected ? "Connected" : "Disconnected",
    "Mount is off by": errors.some(Boolean) ? `${azimuth}° azimuth, ${tilt}° tilt` : null,
  };
  const rows = Object.entries(readings)
    .filter(([, value]) => value !== null)
    .map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value)));
  show("readings", ...rows);
}
