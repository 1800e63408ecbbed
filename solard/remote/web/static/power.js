// A day's power, over bands that show the mode.

import { byId, html, show, svg, through } from "./dom.js";
import { capital, clock, duration, number } from "./format.js";

const MARGIN = { top: 8, right: 4, bottom: 32, left: 42 };
const RIBBON_HEIGHT = 6;
const LONGEST_GAP_MINUTES = 6; // a longer hole in the log breaks the curve
const LONGEST_NIGHT_GAP_MINUTES = 62; // rows are rare at night

export function showPower(day, isToday) {
  const chart = byId("chart");
  const { width, height } = chart.getBoundingClientRect();
  chart.onpointermove = chart.onpointerdown = null;
  if (!day?.minute.length) {
    show("chart", svg("text", { class: "empty", x: "50%", y: "50%" }, "Nothing is logged yet."));
    return show("legend");
  }
  const steps = day.minute.map((minute, index) => ({
    minute,
    mode: day.mode[index],
    power: day.power_w[index],
  }));
  const scale = scaleFor(steps, isToday, width, height);
  const visible = steps.filter(({ minute }) => minute >= scale.start && minute < scale.end);
  const spells = runs(visible, (before, step) => before.mode === step.mode);
  const measured = visible.filter((step) => step.power !== null);
  const curves = runs(measured).map((run) => curve(run, scale));
  show(
    "chart",
    svg("clipPath", { id: "under-curve" }, ...curves.map(({ area }) => area)),
    ...spells.flatMap((spell) => band(spell, day.step_minutes, scale)),
    ...axes(scale),
    ...curves.map(({ line }) => line),
    svg("g", { id: "cursor" }),
  );
  showLegend(spells, day.step_minutes);
  chart.onpointermove = chart.onpointerdown = (event) => point(event, visible, scale);
  chart.onpointerleave = () => ["cursor", "readout"].forEach((id) => byId(id)?.replaceChildren());
}

/** Steps in unbroken runs, broken also where `belong` says no. */
function runs(steps, belong = () => true) {
  const found = [];
  steps.forEach((step, index) => {
    const before = steps[index - 1];
    const gap = before?.mode === "night" ? LONGEST_NIGHT_GAP_MINUTES : LONGEST_GAP_MINUTES;
    if (!before || step.minute - before.minute > gap || !belong(before, step)) found.push([]);
    found.at(-1).push(step);
  });
  return found;
}

function scaleFor(steps, isToday, width, height) {
  // Most of the night is left out, and today leaves room for the hours to come.
  const awake = steps.filter((step) => step.mode !== "night");
  const minutes = (awake.length ? awake : steps).map((step) => step.minute);
  const first = Math.min(minutes[0] - 20, 8 * 60);
  const last = Math.max(minutes.at(-1) + 20, isToday ? 20 * 60 : 16 * 60);
  const start = Math.max(0, 60 * Math.floor(first / 60));
  const end = Math.min(24 * 60, 60 * Math.ceil(last / 60));

  const peak = Math.max(10, ...steps.map((step) => step.power ?? 0));
  const decade = 10 ** Math.floor(Math.log10(peak / 4));
  const wattsApart = decade * [1, 2, 5, 10].find((factor) => 4 * factor * decade >= peak);
  const most = wattsApart * Math.ceil(peak / wattsApart);

  const [left, right] = [MARGIN.left, Math.max(width - MARGIN.right, MARGIN.left)];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  return {
    start, end, most, wattsApart, left, right, top, bottom,
    x: (minute) => left + ((right - left) * (minute - start)) / (end - start),
    y: (watts) => bottom - ((bottom - top) * Math.max(watts, 0)) / most,
  };
}

function band(spell, stepMinutes, scale) {
  const x = scale.x(spell[0].minute);
  const width = scale.x(spell.at(-1).minute + stepMinutes) - x;
  const shared = { x, width, "data-mode": spell[0].mode };
  const column = { ...shared, y: scale.top, height: scale.bottom - scale.top };
  return [
    svg("rect", { ...column, class: "band" }),
    svg("rect", { ...column, class: "area", "clip-path": "url(#under-curve)" }),
    svg("rect", { ...shared, class: "ribbon", y: scale.bottom + 3, height: RIBBON_HEIGHT }),
  ];
}

function axes({ start, end, most, wattsApart, left, right, bottom, x, y }) {
  const marks = [];
  for (let watts = 0; watts <= most; watts += wattsApart) {
    const label = most >= 1000 ? [watts / 1000, "kW"] : [watts, "W"];
    const text = watts === most ? label.join(" ") : `${label[0]}`;
    marks.push(
      svg("path", { class: "grid", d: `M${left} ${y(watts)}H${right}` }),
      svg("text", { class: "watts", x: left - 6, y: y(watts) }, text),
    );
  }
  const apart = [60, 120, 180, 240].find((minutes) => x(minutes) - x(0) > 52) ?? 360;
  for (let minute = apart * Math.ceil(start / apart); x(minute) < x(end) - 14; minute += apart) {
    marks.push(svg("text", { class: "hour", x: x(minute), y: bottom + 26 }, clock(minute)));
  }
  return marks;
}

function curve(run, { x, y, bottom }) {
  const line = through(run.map((step) => [x(step.minute), y(step.power)]));
  return {
    area: svg("path", { d: `${line}V${bottom}H${x(run[0].minute)}Z` }),
    line: svg("path", { class: "curve", d: `${line}h0` }), // h0 makes a lone point show
  };
}

function showLegend(spells, stepMinutes) {
  const minutes = new Map();
  for (const spell of spells) {
    const length = spell.at(-1).minute + stepMinutes - spell[0].minute;
    minutes.set(spell[0].mode, (minutes.get(spell[0].mode) ?? 0) + length);
  }
  const entries = [...minutes].map(([mode, total]) => {
    // Only part of the night is drawn, so its length here would mislead.
    const time = mode === "night" ? "" : html("span", {}, duration(60 * total).join(" "));
    return html("li", { class: "key", "data-mode": mode }, capital(mode), time);
  });
  show("legend", ...entries);
}

function point(event, steps, { x, y, top, bottom }) {
  const pointer = event.clientX - event.currentTarget.getBoundingClientRect().left;
  const distance = (step) => Math.abs(x(step.minute) - pointer);
  const { minute, mode, power } = steps.reduce((a, b) => (distance(a) <= distance(b) ? a : b));
  show(
    "cursor",
    svg("path", { class: "cursor", d: `M${x(minute)} ${top}V${bottom}` }),
    svg("circle", { class: "point", cx: x(minute), cy: y(power ?? 0), r: 5 }),
  );
  show("readout", `${clock(minute)} · ${number(power)} W · ${mode}`);
}
