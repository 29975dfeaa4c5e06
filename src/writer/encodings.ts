import { host } from "#host";
import { encodingNamed } from "../text/decode/labels.js";

/** An encoding to write in. */
export interface Encoding {
  /** The encoding's name, as the XML declaration gives it. */
  readonly name: string;
  /** The byte for each character beyond ASCII. Null if the encoding has every character. */
  readonly bytes: ReadonlyMap<number, number> | null;
  /** Encodes whole characters, all of which the encoding must have. */
  encode(text: string, isFirst: boolean): Uint8Array;
}

const WRITABLE = /^(?:utf-8|utf-16.*|us-ascii|iso-8859-.*|windows-.*|koi8-.|ibm866|macintosh|x-mac-.*)$/;

export const isWritable = (label: string): boolean => WRITABLE.test(encodingNamed(label) ?? "");

const UTF8: Encoding = { name: "utf-8", bytes: null, encode: (text) => host.encodeUtf8(text) };

function utf16(isLittleEndian: boolean): Encoding {
  const encode = (chunk: string, isFirst: boolean): Uint8Array => {
    const text = isFirst ? `\uFEFF${chunk}` : chunk;
    const view = new DataView(new ArrayBuffer(2 * text.length));
    for (let index = 0; index < text.length; index++) view.setUint16(2 * index, text.charCodeAt(index), isLittleEndian);
    return new Uint8Array(view.buffer);
  };
  return { name: "utf-16", bytes: null, encode };
}

/** The bytes on which the tables of .NET, Java and the Encoding Standard differ. Their characters become references. */
const DISPUTED: Partial<Record<string, readonly number[]>> = {
  "iso-8859-7": [0xa1, 0xa2, 0xa4, 0xa5, 0xaa],
  "iso-8859-8": [0xaf, 0xfd, 0xfe],
  "iso-8859-8-i": [0xaf, 0xfd, 0xfe],
  "tis-620": [0xa0],
  "windows-1255": [0xca],
  "koi8-u": [0xae, 0xbe],
  macintosh: [0xbd],
  "x-mac-cyrillic": [0xa2, 0xb6, 0xff],
};

/** The encodings that the Encoding Standard takes for one from Windows, which has more characters below 0xA0. */
const NARROWER: readonly (readonly [label: RegExp, name: string])[] = [
  [/8859[-_]?9|latin-?5|^l5$|ir-148/i, "iso-8859-9"],
  [/8859[-_]?11/, "iso-8859-11"],
  [/tis/i, "tis-620"],
];

/** `name` goes into the declaration, and `table` is the standard's name for the same characters. */
function singleByte(name: string, table: string): Encoding {
  const bytes = new Map<number, number>();
  const decoder = name === "iso-8859-1" || name === "us-ascii" ? null : host.createDecoder(table, false);
  for (let byte = name === table ? 0x80 : 0xa0; byte <= 0xff && name !== "us-ascii"; byte++) {
    const code = decoder?.decode(Uint8Array.of(byte)).charCodeAt(0) ?? byte;
    // Parsers disagree on the control characters from U+0080 to U+009F too.
    if (code >= 0xa0 && code !== 0xfffd && !DISPUTED[name]?.includes(byte)) bytes.set(code, byte);
  }
  const encode = (text: string): Uint8Array =>
    new Uint8Array(text.length).map((_, index) => bytes.get(text.charCodeAt(index)) ?? text.charCodeAt(index));
  return { name, bytes, encode };
}

/** The encoding for a label, which must pass {@link isWritable}. */
export function encodingFor(label: string): Encoding {
  const name = encodingNamed(label)!;
  if (name.startsWith("utf-")) return name === "utf-8" ? UTF8 : utf16(name !== "utf-16be");
  return singleByte(NARROWER.find(([pattern]) => pattern.test(label.trim()))?.[1] ?? name, name);
}
