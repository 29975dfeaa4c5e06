// The legacy encodings of the Encoding Standard, and a way to put each of their byte sequences through a reader.
import { XmlTextReader } from "xml-node-reader";

export const SINGLE_BYTE = [
  ...["ibm866", "koi8-r", "koi8-u", "macintosh", "x-mac-cyrillic", "windows-874"],
  ...[2, 3, 4, 5, 6, 7, 8, "8-i", 10, 13, 14, 15, 16].map((part) => `iso-8859-${part}`),
  ...[0, 1, 2, 3, 4, 5, 6, 7, 8].map((digit) => `windows-125${digit}`),
];
export const MULTI_BYTE = ["gbk", "gb18030", "big5", "euc-jp", "shift_jis", "euc-kr"];

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** Every byte beyond ASCII, and for a multi-byte encoding every pair that starts with one. */
export function sequencesOf(encoding) {
  const singles = range(0x80, 0xff).map((byte) => [byte]);
  if (!MULTI_BYTE.includes(encoding)) return singles;
  // In EUC-JP, 0x8F starts three bytes. After only two, Chromium misreads the next valid pair.
  const leads = singles.filter(([lead]) => encoding !== "euc-jp" || lead !== 0x8f);
  return singles.concat(leads.flatMap(([lead]) => range(0x40, 0xff).map((trail) => [lead, trail])));
}

/** The text of each sequence, with U+FFFD for what is invalid. */
export function decodeAll(encoding, sequences) {
  // No encoding takes a space or a line feed as part of a character, so each sequence stands alone.
  const content = sequences.flatMap((sequence) => [...sequence, 0x20, 0x0a]);
  const chunks = [new TextEncoder().encode("<r>"), Uint8Array.from(content), new TextEncoder().encode("</r>")];
  return new XmlTextReader(chunks, { encoding, tolerate: ["invalidBytes"] })
    .readElementString()
    .split(" \n")
    .slice(0, -1);
}
