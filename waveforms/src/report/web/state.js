// What the reader has chosen, and its form in the address bar.

import { parseSeconds, seconds } from "./format.js";
import { run } from "./summary.js";

export const state = {
  cursor: run.end,
  /** The index of the chosen transfer, or -1. */
  transfer: -1,
  /** @type {import("./voltages.js").Dot | null} */
  dot: null,
  /** The stretch of time on the timeline. */
  view: { start: 0, span: Math.max(run.end, 1e3) },
};

/** @typedef {typeof state} State */

/** @type {{keys: (keyof State)[], draw: () => void}[]} */
const watchers = [];
/** @type {Set<() => void>} */
const stale = new Set();

/**
 * Has `draw` called after any of `keys` changes.
 * @param {(keyof State)[]} keys
 * @param {() => void} draw
 */
export function watch(keys, draw) {
  watchers.push({ keys, draw });
}

/** @param {Partial<State>} changes */
export function update(changes) {
  Object.assign(state, changes);
  // Pointer events can come faster than the screen is drawn.
  if (stale.size === 0) requestAnimationFrame(drawStale);
  for (const { keys, draw } of watchers) {
    if (keys.some((key) => key in changes)) stale.add(draw);
  }
}

function drawStale() {
  const draws = [...stale];
  stale.clear();
  for (const draw of draws) draw();
}

export function drawAll() {
  stale.clear();
  for (const { draw } of watchers) draw();
}

/** @param {number} time */
export function linkTo(time) {
  const moment = `#t=${seconds(time, 12).replace(/\.?0+$/, "")}`;
  return state.dot ? `${moment}&dot=${state.dot.x},${state.dot.y}` : moment;
}

/**
 * The reverse of `linkTo`. Parts that make no sense are null.
 * @param {string} fragment
 */
export function parseLink(fragment) {
  const parameters = new URLSearchParams(fragment.slice(1));
  const place = /^(\d+),(\d+)$/.exec(parameters.get("dot") ?? "");
  const [x, y] = [Number(place?.[1]), Number(place?.[2])];
  return {
    time: parseSeconds(parameters.get("t") ?? ""),
    dot: x < run.segments && y < run.commons ? { x, y } : null,
  };
}
