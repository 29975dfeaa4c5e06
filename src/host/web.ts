import { type Host, type HostDecoder, writeEachUnit } from "./host.js";

/** Made on first use, since some test environments have no `TextDecoder` and read only strings. */
let utf8: HostDecoder | undefined;

/**
 * Four pairs of Big5 stand for a letter and an accent. Chromium gives a stray unit and half a surrogate pair for them.
 */
function mendBig5(text: string): string {
  const letters = (first: string) => (first === "\x93" ? "\xCA" : "\xEA");
  return text.replace(
    /[\x93\xB3][\uDF04\uDF0C]/g,
    (pair) => letters(pair[0]) + (pair[1] === "\uDF04" ? "\u0304" : "\u030C"),
  );
}

export const host: Host = {
  createDecoder(label, fatal) {
    const decoder = new TextDecoder(label, { fatal, ignoreBOM: true });
    if (decoder.encoding !== "big5") return decoder;
    return { encoding: "big5", decode: (bytes, options) => mendBig5(decoder.decode(bytes, options)) };
  },

  decodeUtf8(bytes) {
    utf8 ??= host.createDecoder("utf-8", true);
    try {
      return utf8.decode(bytes);
    } catch {
      utf8 = undefined;
      return null;
    }
  },

  encodeUtf8: (text) => new TextEncoder().encode(text),
  decodeDigits: () => -1,
  areEqual: (one, other) => one.length === other.length && one.every((byte, index) => byte === other[index]),
  unitWriter: writeEachUnit,
  // A timer would be slowed down, to once a second in a tab that is hidden.
  nextTurn: () =>
    new Promise<void>((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(null);
      // Some hosts have no channel, and Next.js's edge runtime has one that throws.
    }).catch(() => new Promise<void>((resolve) => setTimeout(resolve))),
  // A page's security policy would report even the attempt.
  compile: () => null,
};
