import { host } from "#host";
import { encodingNamed } from "../text/decode/labels.js";

/** An encoding to write in. The output is made as UTF-8, and converted as it leaves. */
export interface Encoding {
  /** As the declaration gives it. */
  readonly name: string;
  /** The byte for each character beyond ASCII. Null if it has every character. */
  readonly bytes: ReadonlyMap<number, number> | null;
  /** `utf8` holds whole characters. */
  convert(utf8: Uint8Array, isFirst: boolean): Uint8Array;
}

const WRITABLE = /^(?:utf-8|utf-16.*|us-ascii|iso-8859-.*|windows-.*|koi8-.|ibm866|macintosh|x-mac-.*)$/;

export const isWritable = (label: string): boolean => WRITABLE.test(encodingNamed(label) ?? "");

const UTF8: Encoding = { name: "utf-8", bytes: null, convert: (utf8) => utf8 };

function utf16(isLittleEndian: boolean): Encoding {
  const convert: Encoding["convert"] = (utf8, isFirst) => {
    const text = (isFirst ? "\uFEFF" : "") + host.decodeUtf8(utf8)!;
    const view = new DataView(new ArrayBuffer(2 * text.length));
    for (let index = 0; index < text.length; index++) view.setUint16(2 * index, text.charCodeAt(index), isLittleEndian);
    return new Uint8Array(view.buffer);
  };
  return { name: "utf-16", bytes: null, convert };
}

function singleByte(name: string): Encoding {
  const bytes = new Map<number, number>();
  const decoder = name === "iso-8859-1" || name === "us-ascii" ? null : host.createDecoder(name, false);
  for (let byte = 0x80; byte <= 0xff && name !== "us-ascii"; byte++) {
    const code = decoder?.decode(Uint8Array.of(byte)).charCodeAt(0) ?? byte;
    // Parsers disagree on the control characters from U+0080 to U+009F.
    if (code >= 0xa0 && code !== 0xfffd) bytes.set(code, byte);
  }
  const convert: Encoding["convert"] = (utf8) => {
    const text = host.decodeUtf8(utf8)!;
    return new Uint8Array(text.length).map((_, index) => bytes.get(text.charCodeAt(index)) ?? text.charCodeAt(index));
  };
  return { name, bytes, convert };
}

/** For a label that {@link isWritable}. */
export function encodingFor(label: string): Encoding {
  const name = encodingNamed(label)!;
  return name === "utf-8" ? UTF8 : name.startsWith("utf-16") ? utf16(name !== "utf-16be") : singleByte(name);
}
