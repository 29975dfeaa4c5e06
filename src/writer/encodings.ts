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

function singleByte(name: string): Encoding {
  const bytes = new Map<number, number>();
  const decoder = name === "iso-8859-1" || name === "us-ascii" ? null : host.createDecoder(name, false);
  for (let byte = 0x80; byte <= 0xff && name !== "us-ascii"; byte++) {
    const code = decoder?.decode(Uint8Array.of(byte)).charCodeAt(0) ?? byte;
    // Parsers disagree on the control characters from U+0080 to U+009F.
    if (code >= 0xa0 && code !== 0xfffd) bytes.set(code, byte);
  }
  const encode = (text: string): Uint8Array =>
    new Uint8Array(text.length).map((_, index) => bytes.get(text.charCodeAt(index)) ?? text.charCodeAt(index));
  return { name, bytes, encode };
}

/** The encoding for a label, which must pass {@link isWritable}. */
export function encodingFor(label: string): Encoding {
  const name = encodingNamed(label)!;
  return name === "utf-8" ? UTF8 : name.startsWith("utf-16") ? utf16(name !== "utf-16be") : singleByte(name);
}
