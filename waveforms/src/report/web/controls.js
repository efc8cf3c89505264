// Buttons, keys and the pointer.

import { byId } from "./dom.js";
import { hex } from "./format.js";
import { chooseTransfer, frameTransfers, panTo, setCursor, setView } from "./navigation.js";
import { stepBurst, stepFrame, stepTransfer, zoom } from "./navigation.js";
import { state } from "./state.js";
import { run } from "./summary.js";
import { DECODED, GUTTER } from "./timeline.js";
import { transferAt, transfers } from "./transfers.js";

/** Pixels that the pointer may slip in a click, or miss a transfer by. */
const SLACK = 4;

/** @param {number} share Of the view. */
function panBy(share) {
  setView(state.view.start + share * state.view.span, state.view.span);
}

/** @type {{button?: string, keys: string[], act: () => void}[]} */
const COMMANDS = [
  { button: "previous-transfer", keys: ["ArrowLeft"], act: () => stepTransfer(-1) },
  { button: "next-transfer", keys: ["ArrowRight"], act: () => stepTransfer(1) },
  { button: "previous-burst", keys: ["Shift ArrowLeft"], act: () => stepBurst(-1) },
  { button: "next-burst", keys: ["Shift ArrowRight"], act: () => stepBurst(1) },
  { button: "previous-frame", keys: [","], act: () => stepFrame(-1) },
  { button: "next-frame", keys: ["."], act: () => stepFrame(1) },
  { button: "zoom-in", keys: ["+", "=", "w"], act: () => zoom(0.5) },
  { button: "zoom-out", keys: ["-", "s"], act: () => zoom(2) },
  { button: "zoom-all", keys: ["0"], act: () => setView(0, run.end) },
  { button: "to-end", keys: ["End"], act: () => panTo(run.end) },
  { keys: ["Home"], act: () => panTo(0) },
  { keys: ["a"], act: () => panBy(-0.25) },
  { keys: ["d"], act: () => panBy(0.25) },
];

/** @param {KeyboardEvent} event */
function pressKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target instanceof HTMLInputElement) return;
  const key = event.shiftKey && event.key.length > 1 ? `Shift ${event.key}` : event.key;
  const command = COMMANDS.find(({ keys }) => keys.includes(key));
  if (!command) return;
  event.preventDefault();
  command.act();
}

function stripWidth() {
  return byId("timeline").clientWidth - GUTTER;
}

/** @param {MouseEvent} event */
function timeUnder(event) {
  return state.view.start + ((event.offsetX - GUTTER) / stripWidth()) * state.view.span;
}

/**
 * The transfer above or below the pointer, or -1.
 * @param {MouseEvent} event
 */
function transferUnder(event) {
  const time = timeUnder(event);
  const slack = (SLACK / stripWidth()) * state.view.span;
  const [here, near] = [transferAt(time), transferAt(time + slack)];
  if (transfers[here]?.end >= time) return here;
  return transfers[near]?.end >= time - slack ? near : -1;
}

/** @param {WheelEvent} event */
function turnWheel(event) {
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    panBy(((event.deltaX || event.deltaY) * pixels) / stripWidth());
  } else {
    zoom(Math.exp(event.deltaY * pixels * 0.004), timeUnder(event));
  }
}

function listenToTimeline() {
  const timeline = byId("timeline");
  let grip = { x: 0, start: 0, hasMoved: false };
  // The first click of two may move the view, so the second goes by what the first one hit.
  let clicked = -1;
  timeline.addEventListener("wheel", turnWheel, { passive: false });
  timeline.addEventListener("pointerdown", (event) => {
    timeline.setPointerCapture(event.pointerId);
    grip = { x: event.clientX, start: state.view.start, hasMoved: false };
  });
  timeline.addEventListener("pointermove", (event) => {
    if (!timeline.hasPointerCapture(event.pointerId)) {
      const transfer = transfers[transferUnder(event)];
      timeline.title = transfer ? `${transfer.text}\n${hex(transfer.bytes.subarray(0, 32))}` : "";
      return;
    }
    const pixels = event.clientX - grip.x;
    grip.hasMoved ||= Math.abs(pixels) > SLACK;
    const { span } = state.view;
    if (grip.hasMoved) setView(grip.start - (pixels / stripWidth()) * span, span);
  });
  timeline.addEventListener("click", (event) => {
    if (grip.hasMoved || event.detail > 1 || event.offsetX < GUTTER) return;
    const index = transferUnder(event);
    const isOnLabel = event.offsetY >= DECODED.top && event.offsetY <= DECODED.top + DECODED.height;
    if (isOnLabel && index >= 0) chooseTransfer(index);
    else setCursor(timeUnder(event));
    clicked = index;
  });
  timeline.addEventListener("dblclick", () => {
    if (clicked >= 0) frameTransfers(clicked, 1);
  });
}

function listenToOverview() {
  const overview = byId("overview");
  /** @param {PointerEvent} event */
  const scrub = (event) => panTo(((event.offsetX - GUTTER) / stripWidth()) * run.end);
  overview.addEventListener("pointerdown", (event) => {
    overview.setPointerCapture(event.pointerId);
    scrub(event);
  });
  overview.addEventListener("pointermove", (event) => {
    if (overview.hasPointerCapture(event.pointerId)) scrub(event);
  });
}

export function startControls() {
  for (const { button, act } of COMMANDS) {
    if (!button) continue;
    byId(button).addEventListener("click", act);
    const isUseless = transfers.length === 0 && /transfer|burst/.test(button);
    byId(button).toggleAttribute("disabled", isUseless);
  }
  addEventListener("keydown", pressKey);
  listenToTimeline();
  listenToOverview();
}
