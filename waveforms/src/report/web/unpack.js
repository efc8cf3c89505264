// Reads the binary tables that pack.rs writes.

import { byId } from "./dom.js";

export class Reader {
  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
    this.position = 0;
  }

  get done() {
    return this.position >= this.bytes.length;
  }

  /** Multiplies, because shifts stop at 32 bits. */
  number() {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.position++];
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  }
}

/**
 * Takes a table out of the document.
 * @param {string} name
 */
export function openTable(name) {
  const element = byId(`table-${name}`);
  const text = atob(element.textContent);
  element.remove();
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Reader(bytes);
}

const utf8 = new TextDecoder();

/** Byte strings, known by their position in the order. */
export class Pool {
  /** @param {string} name */
  constructor(name) {
    this.reader = openTable(name);
    /** @type {number[]} */
    this.starts = [];
    while (!this.reader.done) {
      this.starts.push(this.reader.position);
      const length = this.reader.number();
      this.reader.position += length;
    }
  }

  /** @param {number} id */
  bytes(id) {
    this.reader.position = this.starts[id];
    const length = this.reader.number();
    return this.reader.bytes.subarray(this.reader.position, this.reader.position + length);
  }

  /** @param {number} id */
  text(id) {
    return utf8.decode(this.bytes(id));
  }
}

/**
 * The index of the last of the sorted `values` that is at most `limit`, or -1.
 * @param {ArrayLike<number>} values
 * @param {number} limit
 */
export function lastUpTo(values, limit) {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
