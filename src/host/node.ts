import { loadEncodings } from "../dependencies/index.js";
import { type Host, writeEachUnit } from "./host.js";

// Unlike an import, this works in a user's bundle of any format.
const { atob, btoa, Buffer, isAscii, isUtf8, transcode } = process.getBuiltinModule("node:buffer");
const { TextDecoder } = process.getBuiltinModule("node:util");

const { setImmediate } = process.getBuiltinModule("node:timers");

const isLittleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

let compiled = 0;

/**
 * Hex digits are Base64 digits too, so the way there and back drops white space, much faster than `replace` does. The
 * zeros keep the last digits out of a group that is not whole.
 */
function withoutSpace(hex: string): string {
  const padded = btoa(atob(`${hex}0000`));
  return padded.slice(0, (padded.includes("=") ? padded.indexOf("=") : padded.length) - 4);
}

export const host: Host = {
  createDecoder(label, fatal) {
    // For the legacy encodings, Node's own decoder has other tables than the standard, and misreads without an error.
    const Decoder = /^utf-(?:8|16[bl]e)$/.test(label) ? TextDecoder : loadEncodings().TextDecoder;
    return new Decoder(label, { fatal, ignoreBOM: true });
  },

  decodeUtf8(bytes) {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (isAscii(buffer)) return buffer.toString("latin1");
    if (!isUtf8(buffer)) return null;
    // Twice as fast as `toString`, but missing from a Node that was built without ICU.
    return typeof transcode === "function"
      ? transcode(buffer, "utf8", "utf16le").toString("utf16le")
      : buffer.toString();
  },

  encodeUtf8(text) {
    const buffer = Buffer.from(text);
    // A small buffer lies in Node's shared pool, beside bytes that the caller must not see, so it is copied.
    return buffer.length === buffer.buffer.byteLength ? new Uint8Array(buffer.buffer) : new Uint8Array(buffer);
  },

  decodeDigits(text, isBase64, bytes, index) {
    const room = Buffer.from(bytes.buffer, bytes.byteOffset + index, bytes.length - index);
    try {
      // Unlike `Buffer`, `atob` checks its input. A form feed is white space to it, and not to XML.
      if (text.includes("\f")) return -1;
      if (isBase64) return room.write(atob(text), "latin1");
      const digits = text.includes("\n") ? withoutSpace(text) : text;
      // The hex decoder stops at a wrong digit, but looks only at the low byte of each character.
      return !/[^\0-\xFF]/.test(digits) && 2 * room.write(digits, "hex") === digits.length ? digits.length / 2 : -1;
    } catch {
      return -1;
    }
  },

  areEqual: (one, other) => Buffer.compare(one, other) === 0,

  unitWriter(codes) {
    if (!isLittleEndian) return writeEachUnit(codes);
    const buffer = Buffer.from(codes.buffer);
    return (text, index) => void buffer.write(text, 2 * index, "utf16le");
  },

  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),

  compile(parameters, body) {
    try {
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- The number keeps V8 from reusing earlier code.
      return new Function(...parameters, `${body} // ${++compiled}`) as () => unknown;
    } catch {
      return null; // Code from strings is forbidden.
    }
  },
};
