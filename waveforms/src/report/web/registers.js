// The registers at the cursor, as registers.rs stores them.

import { byId, html } from "./dom.js";
import { state, watch } from "./state.js";
import { run } from "./summary.js";
import { transfers } from "./transfers.js";
import { Pool, lastUpTo, openTable } from "./unpack.js";

/** A name and a value with more characters than this take two cells. */
const CELL_CHARACTERS = 8;

const registerValues = new Pool("values");

function readRegisters() {
  const table = openTable("registers");
  const all = run.registers.map((name) => ({
    name,
    times: /** @type {number[]} */ ([]),
    values: /** @type {number[]} */ ([]),
  }));
  for (let time = 0; !table.done; ) {
    time += table.number();
    const register = all[table.number()];
    register.times.push(time);
    register.values.push(table.number());
  }
  // Sized for the longest value, so that the cells stay in place as the cursor moves.
  return all.map((register) => {
    const lengths = [...new Set(register.values)].map((id) => registerValues.bytes(id).length);
    const isWide = lengths.some((length) => register.name.length + length > CELL_CHARACTERS);
    return { ...register, isWide };
  });
}

const registers = readRegisters();

/** The estimate of the current over time, which is stored as a register. */
function readCurrent() {
  const stored = registers.find(({ name }) => name === "Current");
  const labels = (stored?.values ?? []).map((id) => registerValues.text(id));
  const microamperes = labels.map((label) => Number.parseFloat(label));
  const most = microamperes.reduce((a, b) => Math.max(a, b), 0);
  return { starts: Float64Array.from(stored?.times ?? []), labels, microamperes, most };
}

export const current = readCurrent();

function drawRegisters() {
  const { cursor } = state;
  const gap = run.registerGap;
  const isUnknown = gap !== null && cursor >= gap[0] && cursor < gap[1];
  const since = transfers[state.transfer]?.start ?? Infinity;
  const cells = registers.map(({ name, times, values, isWide }) => {
    const index = isUnknown ? -1 : lastUpTo(times, cursor);
    const value = index < 0 ? "?" : registerValues.text(values[index]);
    const cell = html("div", {}, html("dt", {}, name), html("dd", {}, value));
    cell.classList.toggle("wide", isWide);
    cell.classList.toggle("changed", index > 0 && times[index] > since);
    return cell;
  });
  byId("registers").replaceChildren(...cells);
  byId("registers-note").textContent = isUnknown ? "left out of the page here" : "at the cursor";
}

export function startRegisters() {
  watch(["cursor"], drawRegisters);
}
