// The glass at the cursor.

import { byId, clamp, freshCanvas } from "./dom.js";
import { comName, plural, seconds, segName } from "./format.js";
import { pictureAt, shadeOf } from "./picture.js";
import { state, update, watch } from "./state.js";
import { run } from "./summary.js";

/** Clear glass around the dots, in dots. */
const RIM = 2;
/** The padding of #bezel on both sides, in pixels. */
const BEZEL = 24;

const glass = byId("glass");

/** From one dot to the next. Whole device pixels keep the grid even. */
function dotPitch() {
  const across = (byId("stage").clientWidth - BEZEL) / (run.segments + 2 * RIM);
  // Findings and the wires come first, and leave less room.
  const share = run.remarks.length > 0 ? 0.3 : 0.46;
  const down = (Math.max(740, innerHeight) * share) / (run.commons + 2 * RIM);
  return Math.max(2, Math.floor(Math.min(across, down) * devicePixelRatio)) / devicePixelRatio;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} pitch
 * @param {number[]} shades
 */
function drawDots(pen, pitch, shades) {
  const gap = Math.max(1, Math.round(pitch * devicePixelRatio * 0.1)) / devicePixelRatio;
  const size = pitch - (pitch * devicePixelRatio < 5 ? gap / 2 : gap);
  /** @type {(offset: number, opacity: (shade: number) => number) => void} */
  const layer = (offset, opacity) =>
    shades.forEach((shade, dot) => {
      const [x, y] = [dot % run.segments, Math.floor(dot / run.segments)];
      pen.globalAlpha = opacity(shade);
      pen.fillRect((x + RIM + offset) * pitch, (y + RIM + offset) * pitch, size, size);
    });
  pen.fillStyle = "#12201c";
  // Dark dots cast a shadow on the reflector behind them.
  layer(0.28, (shade) => 0.17 * shade);
  layer(0, (shade) => 0.06 + 0.84 * shade);
  pen.globalAlpha = 1;
}

function drawGlass() {
  const { frames, blank } = pictureAt(state.cursor);
  const shades = Array.from({ length: run.segments * run.commons }, (_, dot) =>
    blank ? 0 : shadeOf(frames, dot).shade,
  );
  const pitch = dotPitch();
  const width = (run.segments + 2 * RIM) * pitch;
  glass.style.width = `${width}px`;
  const pen = freshCanvas(glass, width, (run.commons + 2 * RIM) * pitch);
  drawDots(pen, pitch, shades);
  if (state.dot) {
    const { x, y } = state.dot;
    pen.strokeStyle = "#e8400c";
    pen.lineWidth = 2;
    pen.strokeRect((x + RIM) * pitch - 2, (y + RIM) * pitch - 2, pitch + 3, pitch + 3);
  }

  const lit = shades.filter((shade) => shade > 0).length;
  glass.setAttribute("aria-label", `The glass, with ${plural(lit, "dot")} lit`);
  byId("blank").textContent = blank;
  const atEnd = state.cursor === run.end ? ", the end" : "";
  byId("moment").textContent = `at ${seconds(state.cursor)} s${atEnd}`;
}

/**
 * @param {number} x
 * @param {number} y
 */
function nearestDot(x, y) {
  return { x: clamp(x, 0, run.segments - 1), y: clamp(y, 0, run.commons - 1) };
}

/** @param {MouseEvent} event */
function dotUnder({ offsetX, offsetY }) {
  const pitch = dotPitch();
  return nearestDot(Math.floor(offsetX / pitch) - RIM, Math.floor(offsetY / pitch) - RIM);
}

/** @param {KeyboardEvent} event */
function moveDot(event) {
  const dx = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
  const dy = Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp");
  if ((!dx && !dy) || event.altKey || event.metaKey) return;
  event.preventDefault();
  event.stopPropagation();
  update({ dot: state.dot ? nearestDot(state.dot.x + dx, state.dot.y + dy) : { x: 0, y: 0 } });
}

export function startGlass() {
  watch(["cursor", "dot"], drawGlass);
  glass.addEventListener("click", (event) => update({ dot: dotUnder(event) }));
  glass.addEventListener("keydown", moveDot);
  glass.addEventListener("mousemove", (event) => {
    const { x, y } = dotUnder(event);
    glass.title = `${segName(x)} × ${comName(y)}`;
  });
}
