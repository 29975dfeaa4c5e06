import { host } from "#host";
import { XmlError } from "../../core/errors.js";
import { entryOf } from "../../core/maps.js";
import { codePointName, quote } from "../../core/strings.js";
import { reference } from "../../reader/markup/escapes.js";
import { encodingNamed } from "../../text/decode/labels.js";
import { MarkupFinder } from "../../text/window/finders.js";
import { type Encoding, encodingFor, isWritable } from "../../writer/encodings.js";

// The editor writes every encoding that the reader reads. These are the ones that a writer lacks.

function utf32(isLittleEndian: boolean): Encoding {
  const encode = (text: string, isFirst: boolean): Uint8Array => {
    const chars = [...(isFirst ? `\uFEFF${text}` : text)];
    const view = new DataView(new ArrayBuffer(4 * chars.length));
    chars.forEach((char, index) => view.setUint32(4 * index, char.codePointAt(0)!, isLittleEndian));
    return new Uint8Array(view.buffer);
  };
  return { name: "utf-32", bytes: null, encode };
}

/** The one or two bytes of each character. They are found by decoding them all, so they are sure to read back, on any host. */
function tableOf(name: string): Map<number, number> {
  const codes: number[] = [];
  for (let lead = 0x81; lead <= 0xfe; lead++) {
    // Shift_JIS has the characters of these rows again, where Windows writes them. In EUC-JP, 0x8F starts three bytes.
    if (name === "shift_jis" ? lead === 0xed || lead === 0xee : name === "euc-jp" && lead === 0x8f) continue;
    codes.push(lead);
    for (let trail = 0x40; trail <= 0xfe; trail++) codes.push((lead << 8) | trail);
  }
  // Big5's rows below 0xA1 are Hong Kong's, and repeat some characters of the others.
  if (name === "big5") codes.push(...codes.splice(0, codes.indexOf(0xa1)));
  const all = Uint8Array.from(codes.flatMap((code) => [...(code > 0xff ? [code >> 8] : []), code & 0xff, 0x0a]));
  const table = new Map<number, number>();
  for (const [index, text] of host.createDecoder(name, false).decode(all).split("\n").entries()) {
    const code = text.codePointAt(0) ?? 0;
    if (code >= 0xa0 && code !== 0xfffd && [...text].length === 1 && !table.has(code)) table.set(code, codes[index]);
  }
  return table;
}

const [TO_JIS, TO_ASCII] = [
  [0x1b, 0x24, 0x42],
  [0x1b, 0x28, 0x42],
];

function multiByte(name: string): Encoding {
  // ISO-2022-JP has the pairs of EUC-JP without their top bits, between two escapes.
  const isShifted = name === "iso-2022-jp";
  const table = tableOf(isShifted ? "euc-jp" : name);
  const bytes = isShifted ? new Map([...table].filter(([, code]) => code > 0xa100)) : table;
  const encode = (text: string): Uint8Array => {
    const output: number[] = [];
    let isWide = false;
    for (const char of text) {
      const code = bytes.get(char.codePointAt(0)!) ?? char.charCodeAt(0);
      if (isShifted && isWide !== code > 0xff) output.push(...(isWide ? TO_ASCII : TO_JIS));
      isWide = isShifted && code > 0xff;
      if (code > 0xff) output.push(isShifted ? (code >> 8) & 0x7f : code >> 8);
      output.push(code & (isShifted ? 0x7f : 0xff));
    }
    return Uint8Array.from(isWide ? output.concat(TO_ASCII) : output);
  };
  return { name, bytes, encode };
}

/** The label of the encoding in the value of an XML declaration. */
export const declaredEncoding = (declaration: string): string | undefined =>
  /encoding\s*=\s*["']([^"']*)/.exec(declaration)?.[1];

const known = new Map<string, Encoding>();

/** The encoding to write new text in. `read` is that of a source in bytes, and `declared` the label that the document has. */
export function encodingOf(read: string | null, declared: string | undefined): Encoding {
  const isAsDeclared = declared !== undefined && (read === null || read === encodingNamed(declared));
  const label = isAsDeclared ? declared : (read ?? "utf-8");
  const name = encodingNamed(label);
  if (name === undefined) return unsupported(label);
  if (isWritable(label)) return encodingFor(label);
  return name.startsWith("utf-32") ? utf32(name !== "utf-32be") : entryOf(known, name, multiByte);
}

/** A string may declare any encoding, and can still be given back as a string. */
function unsupported(label: string): Encoding {
  const encode = (): never => {
    throw new XmlError(
      "UNSUPPORTED_ENCODING",
      `The document declares the encoding ${quote(label)}, which is not supported`,
      {
        advice: "Take the document as a string, or declare another encoding in it.",
      },
    );
  };
  return { name: label, bytes: null, encode };
}

export const lacking = ({ name }: Encoding, code: number): XmlError =>
  new XmlError(
    "INVALID_CHARACTER",
    `The encoding ${name} lacks the character ${codePointName(code)}, and no reference can stand in a name, a comment or the like`,
  );

/** Encodes a document, in any number of parts, whose text may have characters that the encoding lacks. */
export class DocumentEncoder {
  private readonly finder = new MarkupFinder(Infinity);

  constructor(
    private readonly encoding: Encoding,
    private isAtStart = true,
  ) {}

  encode(part: string): Uint8Array {
    const { encoding, finder, isAtStart } = this;
    const { bytes, name } = encoding;
    this.isAtStart &&= part === "";
    // UTF-16 and UTF-32 always get a mark, and the other encodings have none to give.
    const text = isAtStart && name !== "utf-8" ? part.replace(/^\uFEFF/, "") : part;
    if (bytes === null) return encoding.encode(text, isAtStart && part !== "");
    let from = 0;
    const spelt = text.replace(/[^\0-\x7F]/gu, (char, at: number) => {
      if (bytes.has(char.codePointAt(0)!)) return char;
      finder.find(text.slice(from, (from = at)), 0);
      if (!finder.isInValue) throw lacking(encoding, char.codePointAt(0)!);
      return reference(char);
    });
    finder.find(text.slice(from), 0);
    return encoding.encode(spelt, false);
  }
}
