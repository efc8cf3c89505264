// The voltages on one dot.

import { isLit } from "./frames.js";
import { shadeOf } from "./picture.js";
import { run } from "./summary.js";

/** @typedef {import("./frames.js").Row} Row */
/** @typedef {import("./picture.js").Frame} Frame */
/** @typedef {{x: number, y: number}} Dot */

/** @param {Row} row */
export function levelsOf({ u, bias }) {
  return { V1: bias * u, V2: (bias - 1) * u, V3: (bias - 2) * u, V4: 2 * u, V5: u, GND: 0 };
}

/**
 * @param {Row} row
 * @param {Dot} dot
 */
export function comVolts(row, dot) {
  const { V1, V2, V5, GND } = levelsOf(row);
  if (row.com === dot.y) return row.m ? V1 : GND;
  return row.m ? V5 : V2;
}

/**
 * @param {Row} row
 * @param {Dot} dot
 */
export function segVolts(row, dot) {
  const { V1, V3, V4, GND } = levelsOf(row);
  if (isLit(row, dot.x)) return row.m ? GND : V1;
  return row.m ? V4 : V3;
}

/**
 * @param {Row} row
 * @param {Dot} dot
 */
export function dotVolts(row, dot) {
  return comVolts(row, dot) - segVolts(row, dot);
}

/**
 * How many of the frames have the duty and the levels of the newest.
 * @param {Frame[]} frames
 */
function framesDrivenAlike(frames) {
  const newest = frames[0].rows;
  const { u, bias } = newest[newest.length - 1];
  const other = frames.findIndex(
    ({ rows }) =>
      rows.length !== newest.length || rows.some((row) => row.u !== u || row.bias !== bias),
  );
  return other < 0 ? frames.length : other;
}

/**
 * The most frames that hold whole cycles of the polarity. N-line inversion can take any even
 * number of frames to repeat, and a part of a cycle would show DC that is not there.
 * @param {Frame[]} frames
 */
function wholeCycles(frames) {
  for (let period = 2; period < frames.length; period += 2) {
    if (frames.slice(period).every((frame, i) => frame.sequence === frames[i].sequence)) {
      return frames.length - (frames.length % period);
    }
  }
  return frames.length - (frames.length % 2);
}

/**
 * RMS and DC over the frames since the dot or its drive last changed, but at least two.
 * @param {Frame[]} frames At least two, newest first.
 * @param {Dot} dot
 */
export function measure(frames, dot) {
  const { length } = shadeOf(frames, dot.y * run.segments + dot.x);
  const steady = Math.min(length, framesDrivenAlike(frames));
  const count = wholeCycles(frames.slice(0, Math.max(2, steady)));
  let time = 0;
  let sum = 0;
  let squares = 0;
  for (const row of frames.slice(0, count).flatMap((frame) => frame.rows)) {
    const volts = dotVolts(row, dot);
    time += row.end - row.start;
    sum += volts * (row.end - row.start);
    squares += volts * volts * (row.end - row.start);
  }
  const frameHz = (count * 1e12) / time;
  return { rms: Math.sqrt(squares / time), dc: sum / time, count, frameHz, isSteady: steady >= 2 };
}
