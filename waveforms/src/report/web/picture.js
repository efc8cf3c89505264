// What the glass shows at a moment.

import { clamp } from "./dom.js";
import { Scan, isLit, rowsOf, stretchAt, stretches } from "./frames.js";
import { run } from "./summary.js";

/** A whole gray pattern, at both polarities. */
const MAX_FRAMES = 64;
/** A gray dot never rests for more frames than this; a blinking one always does. */
const LONGEST_REST = 6;
/** With fewer changes, a dot was just rewritten. */
const FEWEST_FLICKERS = 4;

/**
 * @typedef {object} Frame
 * @property {import("./frames.js").Row[]} rows
 * @property {number} sequence Equal for frames with the same commons, polarities and levels.
 * @property {Uint8Array} dots 1 where lit, row by row in pin order.
 */

/**
 * @typedef {object} Picture
 * @property {Frame[]} frames The last whole frames, newest first; or else the one under way.
 * @property {string} blank Why there is no frame.
 */

/**
 * @param {number} index
 * @param {number} time Rows that start later are left out.
 * @returns {Frame}
 */
function frameUpTo(index, time) {
  const rows = rowsOf(index).filter((row) => row.start <= time);
  const dots = new Uint8Array(run.segments * run.commons);
  for (const row of rows) {
    for (let x = 0; x < run.segments; x++) {
      dots[row.com * run.segments + x] = Number(row.u > 0 && isLit(row, x));
    }
  }
  return { rows, dots, sequence: stretches[index].sequence };
}

/** @param {number} index */
function whyNoScan(index) {
  const scan = stretches[index]?.scan ?? Scan.STOPPED;
  if (scan === Scan.UNKNOWN) return "This part of the run was left out of the page.";
  if (scan !== Scan.STOPPED) return "";
  const wasDriven = stretches.some((stretch) => stretch.scan !== Scan.STOPPED);
  return `The glass ${wasDriven ? "is not" : "was never"} driven: D=0, sleep or standby.`;
}

/**
 * @param {number} time
 * @returns {Picture}
 */
export function pictureAt(time) {
  const index = stretchAt(time);
  const blank = whyNoScan(index);
  if (blank) return { frames: [], blank };

  const current = frameUpTo(index, time);
  if (!current.rows.at(-1)?.u) {
    return { frames: [], blank: "The LCD supply is off (AMP=0), so the glass shows nothing." };
  }
  const frames = [];
  for (let i = index - 1; stretches[i]?.scan === Scan.WHOLE && frames.length < MAX_FRAMES; i--) {
    frames.push(frameUpTo(i, Infinity));
  }
  return { frames: frames.length > 0 ? frames : [current], blank: "" };
}

/**
 * How dark a dot is, from 0 to 1, and for how many frames it has been so. The liquid crystal is
 * too slow to follow a dot that flickers from frame to frame, and shows its mean.
 * @param {Frame[]} frames
 * @param {number} dot Its index in a frame's dots.
 */
export function shadeOf(frames, dot) {
  let flickers = 0;
  let rest = 0;
  let lit = 0;
  let length = 0;
  for (; length < frames.length; length++) {
    const value = frames[length].dots[dot];
    const changed = length > 0 && value !== frames[length - 1].dots[dot];
    rest = changed ? 1 : rest + 1;
    if (rest > LONGEST_REST) {
      // The rest came before the flicker began.
      lit -= value * LONGEST_REST;
      length -= LONGEST_REST;
      break;
    }
    flickers += Number(changed);
    lit += value;
  }
  if (flickers >= FEWEST_FLICKERS) return { shade: lit / length, length };

  const shade = frames[0].dots[dot];
  const other = frames.findIndex((frame) => frame.dots[dot] !== shade);
  return { shade, length: other < 0 ? frames.length : other };
}

/**
 * How dark each dot looks. A glass with a threshold goes by its RMS voltage, as in glass/mod.rs.
 * @param {Frame[]} frames
 */
export function darknessOf(frames) {
  const dots = Array.from(frames[0].dots, (_, dot) => shadeOf(frames, dot).shade);
  if (!run.threshold) return dots;
  const [clear, dark] = [run.threshold.clear ** 2, run.threshold.dark ** 2];
  const { rows } = frames[0];
  const { u, bias } = rows[rows.length - 1];
  const scanned = new Set(rows.map((row) => row.com));
  return dots.map((lit, dot) => {
    const isScanned = scanned.has(Math.floor(dot / run.segments));
    const selected = isScanned ? lit * bias ** 2 + (1 - lit) * (bias - 2) ** 2 : 1;
    const square = (u ** 2 * (selected + rows.length - 1)) / rows.length;
    return clamp((square - clear) / (dark - clear), 0, 1);
  });
}
