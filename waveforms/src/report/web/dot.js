// The chosen dot: its figures, and its waveforms as the datasheets draw them.

import { byId, html, svg } from "./dom.js";
import { comName, duration, plural, segName, signed } from "./format.js";
import { pictureAt, shadeOf } from "./picture.js";
import { state, watch } from "./state.js";
import { run } from "./summary.js";
import { comVolts, dotVolts, levelsOf, measure, segVolts } from "./voltages.js";

/** @typedef {import("./frames.js").Row} Row */
/** @typedef {import("./picture.js").Frame} Frame */
/** @typedef {import("./voltages.js").Dot} Dot */

/**
 * @typedef {object} Trace
 * @property {string} kind Its class in the style sheet.
 * @property {string} name
 * @property {Record<string, number>} levels
 * @property {(row: Row, dot: Dot) => number} volts
 * @property {number} height
 */

const PLOT = { left: 70, right: 76, heading: 30 };

/**
 * Lines at the levels, named on the left and in volts on the right. A low bias makes some equal.
 * @param {Record<string, number>} levels
 * @param {(volts: number) => number} toY
 * @param {number} right
 */
function levelLines(levels, toY, right) {
  /** @type {Map<string, string[]>} */
  const names = new Map();
  for (const [name, volts] of Object.entries(levels)) {
    names.set(volts.toFixed(4), [...(names.get(volts.toFixed(4)) ?? []), name]);
  }
  return [...names].flatMap(([volts, equal]) => {
    const y = toY(Number(volts));
    return [
      svg("path", { d: `M${PLOT.left} ${y}H${right}` }),
      svg("text", { class: "level", x: PLOT.left - 8, y }, equal.join("=")),
      svg("text", { class: "level", x: right + 60, y }, `${signed(Number(volts), 2)} V`),
    ];
  });
}

/**
 * @param {Row} row
 * @param {Dot} dot
 * @returns {Trace[]}
 */
function tracesOf(row, dot) {
  const levels = levelsOf(row);
  const { V1, V3, V5 } = levels;
  const across = { "+V1": V1, "+V3": V3, "+V5": V5, "−V5": -V5, "−V3": -V3, "−V1": -V1 };
  const [com, seg] = [comName(dot.y), segName(dot.x)];
  return [
    { kind: "com", name: com, levels, volts: comVolts, height: 110 },
    { kind: "seg", name: seg, levels, volts: segVolts, height: 110 },
    { kind: "difference", name: `${com} − ${seg}`, levels: across, volts: dotVolts, height: 160 },
  ];
}

/**
 * @param {Frame[]} frames Newest first.
 * @param {Dot} dot
 */
function plotDot([second, first], dot) {
  const rows = [...first.rows, ...second.rows];
  const last = rows[rows.length - 1];
  const right = byId("dot").clientWidth - PLOT.right;
  /** @param {number} time */
  const toX = (time) =>
    PLOT.left + ((time - rows[0].start) / (last.end - rows[0].start)) * (right - PLOT.left);
  const peak = Math.max(1e-3, ...rows.map((row) => levelsOf(row).V1));
  const borders = [rows[0].start, second.rows[0].start, last.end];

  const plot = byId("dot-plot");
  let bottom = 0;
  for (const { kind, name, levels, volts, height } of tracesOf(last, dot)) {
    const top = bottom + PLOT.heading + 4;
    const range = kind === "difference" ? 2 * peak : peak;
    /** @param {number} value */
    const toY = (value) => top + ((peak - value) / range) * height;
    const steps = rows.map((row) => `V${toY(volts(row, dot))}H${toX(row.end)}`).join("");
    const label = svg("text", { class: "name", x: 14, y: top - 16 }, name);
    const grid = svg("path", { d: borders.map((t) => `M${toX(t)} ${top}v${height}`).join("") });
    const d = `M${PLOT.left} ${toY(volts(rows[0], dot))}${steps}`;
    const wave = svg("path", { class: "wave", d });
    plot.append(svg("g", { class: kind }, label, grid, ...levelLines(levels, toY, right), wave));
    bottom = top + height;
  }
  for (const i of [0, 1]) {
    const place = { class: "frame", x: toX((borders[i] + borders[i + 1]) / 2), y: bottom + 14 };
    plot.append(svg("text", place, `1 frame, ${duration(borders[i + 1] - borders[i])}`));
  }
  plot.style.height = `${bottom + 24}px`;
}

/**
 * @param {Frame[]} frames
 * @param {Dot} dot
 */
function showFigures(frames, dot) {
  const { rms, dc, count, frameHz, isSteady } = measure(frames, dot);
  const { shade } = shadeOf(frames, dot.y * run.segments + dot.x);
  const { rows } = frames[0];
  const isScanned = rows.some((row) => row.com === dot.y);
  const steady = shade === 1 ? "lit" : isScanned ? "unlit" : "not scanned";
  const figures = {
    State: shade % 1 === 0 ? steady : `gray, ${Math.round(shade * 100)}% lit`,
    RMS: `${rms.toFixed(3)} V`,
    DC: `${signed(dc * 1e3, 1)} mV`,
    Duty: `1/${new Set(rows.map((row) => row.com)).size}`,
    Bias: `1/${rows[rows.length - 1].bias}`,
    "Frame rate": `${frameHz.toFixed(1)} Hz`,
  };
  for (const [name, value] of Object.entries(figures)) {
    byId("dot-figures").append(html("div", {}, html("dt", {}, name), html("dd", {}, value)));
  }
  const link = html("a", { href: "#dot" }, "Waveforms ↓");
  link.addEventListener("click", (event) => {
    event.preventDefault();
    byId("dot").scrollIntoView({ behavior: "smooth", block: "nearest" });
  });
  byId("dot-brief").replaceChildren(`${figures.State}, ${figures.RMS} RMS · `, link);
  byId("dot-note").textContent =
    `RMS and DC are over the last ${plural(count, "frame")} before the cursor` +
    (isSteady ? ". " : ", in which this dot or its drive changed. ") +
    "Over about 50 mV of lasting DC wears the glass. A changing picture adds some briefly.";
}

function drawDot() {
  for (const id of ["dot-figures", "dot-plot", "dot-brief"]) byId(id).replaceChildren();
  const { dot } = state;
  byId("dot-name").textContent = dot
    ? `${segName(dot.x)} × ${comName(dot.y)}, at x=${dot.x} y=${dot.y}`
    : "";
  const { frames, blank } = pictureAt(state.cursor);
  if (!dot) {
    byId("dot-brief").textContent = blank ? "" : "Click a dot to see its voltages.";
    byId("dot-note").textContent = "Click a dot on the glass to see its voltages here.";
  } else if (frames.length < 2) {
    byId("dot-note").textContent = blank || "The voltages need two whole frames before the cursor.";
  } else {
    showFigures(frames, dot);
    plotDot(frames, dot);
  }
}

export function startDot() {
  watch(["cursor", "dot"], drawDot);
}
