// The timeline, and the overview of the whole run below it.

import { byId, freshCanvas, theme } from "./dom.js";
import { duration, roundDown, seconds } from "./format.js";
import { Strip, drawCurrentLane, drawFrameLane, drawPinLane } from "./lanes.js";
import { drawTransferLane, pinColumns } from "./lanes.js";
import { current } from "./registers.js";
import { state, watch } from "./state.js";
import { listedRemarks, run } from "./summary.js";
import { transferStarts, transfers } from "./transfers.js";

/** The width of the lanes' names. */
export const GUTTER = 76;
/** The lane of the transfers. */
export const DECODED = { top: 28, height: 24 };

const RULER_HEIGHT = 22;
const LANE = { pitch: 24, height: 16 };
const OVERVIEW_HEIGHT = 26;

/**
 * Clears a canvas, writes the names beside it, and confines the pen to the rest.
 * @param {string} id
 * @param {number} height
 * @param {[name: string, y: number][]} names
 * @param {{start: number, span: number}} view
 */
function openStrip(id, height, names, view) {
  const width = byId(id).clientWidth;
  const pen = freshCanvas(byId(id), width, height);
  pen.font = `11px ${theme("mono")}`;
  pen.textBaseline = "middle";
  pen.fillStyle = theme("muted");
  for (const [name, y] of names) pen.fillText(name, 14, y);
  pen.fillStyle = theme("line");
  pen.fillRect(GUTTER - 1, 0, 1, height);
  pen.translate(GUTTER, 0);
  pen.rect(0, 0, width - GUTTER, height);
  pen.clip();
  return new Strip(pen, view, Math.max(1, width - GUTTER));
}

/**
 * @param {Strip} strip
 * @param {number} height
 */
function drawRuler(strip, height) {
  const { pen } = strip;
  const least = (strip.span / strip.width) * 110;
  const decade = 10 ** Math.max(0, Math.floor(Math.log10(least)));
  const step = Math.round(decade * ([1, 2, 5].find((factor) => decade * factor >= least) ?? 10));
  const decimals = 12 - Math.floor(Math.log10(step));
  const first = roundDown(strip.start, step);
  for (let tick = 0; tick <= strip.span / step + 1; tick++) {
    const time = first + tick * step;
    const x = Math.round(strip.x(time));
    pen.fillStyle = theme("line");
    pen.fillRect(x, 0, 1, height);
    pen.fillStyle = theme("muted");
    if (x >= 0) pen.fillText(seconds(time, decimals), x + 5, RULER_HEIGHT / 2 + 1);
  }
}

/**
 * The findings and the cursor.
 * @param {Strip} strip
 * @param {number} height
 */
function drawMarks(strip, height) {
  const { pen } = strip;
  for (const { time, kind } of listedRemarks) {
    pen.fillStyle = theme(kind === "hint" ? "instruction" : kind);
    pen.fill(new Path2D(`M${strip.x(time).toFixed(1)} 8l-5 -8h10z`));
  }
  pen.fillStyle = theme("cursor");
  const x = Math.round(strip.x(state.cursor));
  pen.fillRect(x === strip.width ? x - 2 : x - 1, 0, 2, height);
}

function drawTimeline() {
  /** @param {number} lane */
  const topOf = (lane) => DECODED.top + DECODED.height + 10 + lane * LANE.pitch;
  const names = [...run.lanes.map(([name]) => name), "Scan"];
  if (current.most > 0) names.push("Current");
  const height = topOf(names.length);
  /** @type {[string, number][]} */
  const labels = names.map((name, lane) => [name, topOf(lane) + LANE.height / 2]);
  labels.push(["Time, s", RULER_HEIGHT / 2 + 1], ["Decoded", DECODED.top + DECODED.height / 2]);

  const strip = openStrip("timeline", height, labels, state.view);
  drawRuler(strip, height);
  drawTransferLane(strip, DECODED.top, DECODED.height);
  const pins = pinColumns(strip);
  run.lanes.forEach(([, bits], lane) => drawPinLane(strip, pins, bits, topOf(lane), LANE.height));
  drawFrameLane(strip, topOf(run.lanes.length), LANE.height);
  drawCurrentLane(strip, topOf(run.lanes.length + 1), LANE.height);
  drawMarks(strip, height);
  byId("span").textContent = `${duration(state.view.span)} in view`;
}

function drawOverview() {
  const whole = { start: 0, span: Math.max(run.end, 1) };
  const strip = openStrip("overview", OVERVIEW_HEIGHT, [["All", OVERVIEW_HEIGHT / 2]], whole);
  const { pen } = strip;
  for (const index of strip.visible(transferStarts)) {
    const { start, end, kind } = transfers[index];
    pen.fillStyle = theme(kind);
    pen.fillRect(Math.floor(strip.x(start)), 8, Math.max(2, strip.x(end - start)), 10);
  }
  const width = Math.max(6, strip.x(state.view.span));
  const left = strip.x(state.view.start + state.view.span / 2) - width / 2;
  pen.strokeStyle = theme("ink");
  pen.strokeRect(Math.round(left) + 0.5, 2.5, Math.round(width) - 1, OVERVIEW_HEIGHT - 5);
  drawMarks(strip, OVERVIEW_HEIGHT);
}

export function startTimeline() {
  watch(["cursor", "view"], drawTimeline);
  watch(["cursor", "view"], drawOverview);
}
