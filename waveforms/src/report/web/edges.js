// The changes on the bus, as edges.rs stores them.

import { run } from "./summary.js";
import { openTable } from "./unpack.js";

/** Changes that share one entry of `blockFlips`. */
const BLOCK = 256;

function readEdges() {
  const table = openTable("edges");
  const times = new Float64Array(run.edgeCount);
  const states = new Uint16Array(run.edgeCount);
  const blockFlips = new Uint16Array(Math.ceil(run.edgeCount / BLOCK));
  const delays = [0];
  const flips = [0];
  let time = 0;
  let pins = 0;
  for (let i = 0; i < times.length; i++) {
    const pair = table.number();
    if (pair === 0) {
      delays[0] = table.number();
      flips[0] = table.number();
      if (delays.length <= run.maxPairs) {
        delays.push(delays[0]);
        flips.push(flips[0]);
      }
    }
    times[i] = time += delays[pair];
    states[i] = pins ^= flips[pair];
    blockFlips[Math.floor(i / BLOCK)] |= flips[pair];
  }
  return { times, states, blockFlips };
}

export const edges = readEdges();

/**
 * The pins that move after change `from`, up to and including change `to`.
 * @param {number} from
 * @param {number} to
 */
export function movedPins(from, to) {
  let moved = 0;
  for (let i = from + 1; i <= to; ) {
    if (i % BLOCK === 0 && i + BLOCK <= to) {
      moved |= edges.blockFlips[i / BLOCK];
      i += BLOCK;
    } else {
      moved |= edges.states[i] ^ edges.states[i - 1];
      i++;
    }
  }
  return moved;
}
