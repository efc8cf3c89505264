// Draws the lanes of the timeline. The work grows with the pixels, not with the length of the run.

import { theme } from "./dom.js";
import { edges, movedPins } from "./edges.js";
import { hex } from "./format.js";
import { Scan, stretchEnd, stretchStarts, stretches } from "./frames.js";
import { current } from "./registers.js";
import { run } from "./summary.js";
import { transferStarts, transfers } from "./transfers.js";
import { lastUpTo } from "./unpack.js";

/** A stretch of time across a canvas, with x = 0 at its start. */
export class Strip {
  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {{start: number, span: number}} view
   * @param {number} width
   */
  constructor(pen, { start, span }, width) {
    this.pen = pen;
    this.start = start;
    this.span = span;
    this.width = width;
  }

  /** @param {number} time */
  x(time) {
    return ((time - this.start) / this.span) * this.width;
  }

  /** @param {number} x */
  time(x) {
    return this.start + (x / this.width) * this.span;
  }

  /**
   * The items in view, at most two to a pixel.
   * @param {Float64Array} starts
   */
  *visible(starts) {
    let index = Math.max(0, lastUpTo(starts, this.start));
    while (starts[index] <= this.start + this.span) {
      yield index;
      const nextPixel = this.time(Math.floor(this.x(starts[index])) + 1);
      index = Math.max(index + 1, lastUpTo(starts, nextPixel));
    }
  }

  /**
   * A tinted box, with the first of the labels that `labels` gives for its room and that fits.
   * @param {{from: number, to: number, top: number, height: number}} place In pixels.
   * @param {string} colour
   * @param {(room: number) => string[]} labels
   */
  box({ from, to, top, height }, colour, labels) {
    const { pen } = this;
    const left = Math.round(Math.max(from, -4));
    const width = Math.round(Math.min(to, this.width + 4)) - left;
    if (to < 0) return;
    pen.fillStyle = pen.strokeStyle = colour;
    if (width < 4) {
      pen.fillRect(left, top, Math.max(1, width - 1), height);
      return;
    }
    pen.beginPath();
    pen.roundRect(left + 0.5, top + 0.5, width - 2, height - 1, 3);
    pen.globalAlpha = 0.12;
    pen.fill();
    pen.globalAlpha = 0.6;
    pen.stroke();
    pen.globalAlpha = 1;

    const room = Math.floor((width - 6) / pen.measureText("0").width);
    if (room < 1) return;
    const label = labels(room).find((text) => text && text.length <= room) ?? "";
    pen.textAlign = "center";
    pen.fillText(label, left + width / 2 - 0.5, top + height / 2 + 0.5);
  }
}

/**
 * @param {Strip} strip
 * @param {number} top
 * @param {number} height
 */
export function drawTransferLane(strip, top, height) {
  for (const index of strip.visible(transferStarts)) {
    const transfer = transfers[index];
    const place = { from: strip.x(transfer.start), to: strip.x(transfer.end), top, height };
    const { what, fate } = transfer.parts;
    /** @param {number} room */
    const labels = (room) => {
      const kept = room - fate.length - 1;
      const briefest = fate.includes("dropped") ? "dropped" : "";
      const cut = kept >= 7 ? `${what.slice(0, kept)}…${fate}` : "";
      return [what + fate, cut, briefest, hex(transfer.bytes.subarray(0, 8))];
    };
    strip.box(place, theme(fate ? "fault" : transfer.kind), labels);
  }
}

/**
 * @param {Strip} strip
 * @param {number} top
 * @param {number} height
 */
export function drawFrameLane(strip, top, height) {
  for (const index of strip.visible(stretchStarts)) {
    const { start, scan } = stretches[index];
    if (scan === Scan.STOPPED) continue;
    const place = { from: strip.x(start), to: strip.x(stretchEnd(index)), top, height };
    const label = scan === Scan.UNKNOWN ? "left out" : "frame";
    strip.pen.globalAlpha = 0.35;
    strip.box(place, theme(scan === Scan.UNKNOWN ? "warning" : "muted"), () => [label]);
    strip.pen.globalAlpha = 1;
  }
}

/**
 * @param {Strip} strip
 * @param {number} top
 * @param {number} height
 */
export function drawCurrentLane(strip, top, height) {
  const { pen } = strip;
  pen.textAlign = "left";
  for (const index of strip.visible(current.starts)) {
    const from = Math.max(0, strip.x(current.starts[index]));
    const to = Math.min(strip.width, strip.x(current.starts[index + 1] ?? run.end));
    const tall = Math.max(1, (height * current.microamperes[index]) / current.most);
    pen.fillStyle = theme("warning");
    pen.globalAlpha = 0.3;
    pen.fillRect(from, top + height - tall, Math.max(1, to - from), tall);
    pen.globalAlpha = 1;
    pen.fillStyle = theme("ink");
    const label = current.labels[index];
    const fits = pen.measureText(label).width + 8 < to - from;
    if (fits) pen.fillText(label, from + 4, top + height / 2);
  }
}

/** @typedef {{x: number, before: number, after: number, moved: number}} Column */

/**
 * The pixel columns in which pins move, and a last one where their record ends.
 * @param {Strip} strip
 * @returns {{from: number, columns: Column[]}}
 */
export function pinColumns(strip) {
  const { times, states } = edges;
  if (times.length === 0) return { from: 0, columns: [] };
  const from = Math.max(0, Math.floor(strip.x(times[0])));
  const to = Math.min(strip.width + 4, strip.x(run.edgeCut ?? run.end));
  const columns = [];
  let index = Math.max(0, lastUpTo(times, strip.start));
  for (let x = from; x < to; x++) {
    const next = lastUpTo(times, strip.time(x + 1));
    if (next <= index) continue;
    const [before, after] = [states[index], states[next]];
    columns.push({ x, before, after, moved: movedPins(index, next) });
    index = next;
  }
  const last = states[index];
  if (to > from) columns.push({ x: to, before: last, after: last, moved: 0 });
  return { from, columns };
}

/**
 * @param {Strip} strip
 * @param {ReturnType<typeof pinColumns>} pins
 * @param {number} bits One for a pin, several for the data bus.
 * @param {number} top
 * @param {number} height
 */
export function drawPinLane(strip, { from, columns }, bits, top, height) {
  const { pen } = strip;
  const lowestBit = bits & -bits;
  const colour = theme("trace");
  let left = from;
  columns.forEach(({ x, before, moved }, index) => {
    if (!(moved & bits) && index < columns.length - 1) return;
    const value = (before & bits) / lowestBit;
    pen.fillStyle = colour;
    if (bits !== lowestBit) {
      const digits = value.toString(16).toUpperCase().padStart(bits === 0xff ? 2 : 1, "0");
      strip.box({ from: left, to: x + 1, top, height }, colour, () => [digits]);
      left = x + 1;
      return;
    }
    pen.globalAlpha = 0.1 * value;
    pen.fillRect(left, top, x - left, height);
    pen.globalAlpha = 1;
    pen.fillRect(left, value ? top : top + height - 1, x - left, 1);
    if (moved & bits) pen.fillRect(x, top, 1, height);
    left = x;
  });
}
