import { host } from "#host";
import { Code, isSpace } from "../core/chars.js";
import { CodeUnits } from "../core/code-units.js";
import { XmlFormatError } from "../core/errors.js";
import { quote } from "../core/strings.js";
import { invalid } from "./failure.js";

/** The two ways in which XML Schema writes bytes. */
export type BinaryType = "base64Binary" | "hexBinary";

/** A `Uint8Array` over a plain `ArrayBuffer`, spelt so that TypeScript before 5.7 can read it too. */
export type XmlBytes = ReturnType<Uint8Array["slice"]>;

/** The part of a string that is still to be decoded. The decoder moves `start`. */
export interface TextRange {
  readonly source: string;
  start: number;
  readonly end: number;
}

/** The value of each digit, and -1 for every other code unit. */
function digitValues(...alphabets: string[]): Int8Array {
  const values = new Int8Array(0x10000).fill(-1);
  for (const alphabet of alphabets) {
    for (let value = 0; value < alphabet.length; value++) values[alphabet.charCodeAt(value)] = value;
  }
  return values;
}

const BLOCK = 8192;
/** The lengths of text that are given to the host's decoder. For less, a call costs more than it saves. */
const [LEAST_FOR_HOST, MOST_FOR_HOST] = [512, 0x10000];

// The tables of digit values, which the first decoder makes.
let base64Values: Int8Array;
let hexValues: Int8Array;
let scratch: CodeUnits;

function makeTables(): void {
  base64Values ??= digitValues("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
  hexValues ??= digitValues("0123456789abcdef", "0123456789ABCDEF");
}

/** Checks text that arrives in parts against XML Schema's form, which is stricter than what the decoder takes. */
export class BinaryChecker {
  private digits = 0;
  private lastDigit = 0;
  private padding = 0;
  private isAfterSpace = false;
  private isValid = true;

  constructor(private readonly type: BinaryType) {
    makeTables();
  }

  add(text: string): this {
    const isBase64 = this.type === "base64Binary";
    const values = isBase64 ? base64Values : hexValues;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (values[code] >= 0 && this.padding === 0 && !this.isAfterSpace) {
        this.lastDigit = values[code];
        this.digits++;
      } else if (isSpace(code)) this.isAfterSpace = !isBase64 && this.digits > 0;
      else if (isBase64 && code === Code.Equals) this.padding++;
      else this.isValid = false;
    }
    return this;
  }

  /** How many bytes the text stands for, or undefined when it is not valid. */
  finish(): number | undefined {
    const { digits, padding } = this;
    if (this.type === "hexBinary") return this.isValid && digits % 2 === 0 ? digits / 2 : undefined;
    // The bits that the padding leaves over must be zero.
    const isWhole = padding < 3 && (digits + padding) % 4 === 0 && this.lastDigit % 4 ** padding === 0;
    return this.isValid && isWhole ? Math.floor(digits * 0.75) : undefined;
  }
}

/** Decodes Base64 or BinHex that arrives in pieces, into buffers of any size. Digits feed a queue of bits. */
export class BinaryDecoder {
  private readonly isBase64: boolean;
  private bits = 0;
  private bitCount = 0;
  private padding = 0;
  /**
   * Whether to try the host's decoder. It turns false once the host has refused a part, since it is likely to refuse
   * the next too.
   */
  private asksHost = true;

  constructor(readonly type: BinaryType) {
    this.isBase64 = type === "base64Binary";
    makeTables();
    scratch ??= new CodeUnits(BLOCK);
  }

  /** Decodes until the text is used up or `bytes` is filled to `limit`. Returns the index after the last byte. */
  decode(text: TextRange, bytes: Uint8Array, index: number, limit: number): number {
    while (text.start < text.end && index < limit) {
      const isBetweenGroups = this.bitCount === 0 && this.padding === 0;
      const written = this.asksHost && isBetweenGroups ? this.decodeByHost(text, bytes, index, limit) : 0;
      index += written;
      if (written > 0) continue;
      // Copy no more than the room could take, so that a small buffer makes a cheap call.
      const length = Math.min(text.end - text.start, 2 * (limit - index) + 2, this.longestBlock);
      scratch.load(text.source.slice(text.start, text.start + length), 0);
      index = this.decodeBlock(text, length, bytes, index, limit);
    }
    return index;
  }

  /** How many characters to decode here. A group that has begun is only finished, so that the host can go on after it. */
  private get longestBlock(): number {
    if (!this.asksHost || this.bitCount === 0 || this.padding > 0) return BLOCK;
    return this.isBase64 ? this.bitCount / 2 : 1;
  }

  /** The fast path, for a long run of whole groups. Returns how many bytes it gave. Errors are left to `decodeBlock`. */
  private decodeByHost(text: TextRange, bytes: Uint8Array, index: number, limit: number): number {
    const { isBase64 } = this;
    const fitting = isBase64 ? 4 * Math.floor((limit - index) / 3) : 2 * (limit - index);
    // The last group may be padded.
    const length = Math.min(text.end - text.start - 4, fitting, MOST_FOR_HOST) & ~3;
    if (length < LEAST_FOR_HOST) return 0;
    let part = text.source.slice(text.start, text.start + length);
    // Lines nearly always hold whole groups.
    if (part.includes("\n")) part = part.slice(0, part.lastIndexOf("\n") + 1);
    const written = host.decodeDigits(part, isBase64, bytes, index);
    this.asksHost = written >= 0 && (!isBase64 || written % 3 === 0);
    if (this.asksHost) text.start += part.length;
    return this.asksHost ? written : 0;
  }

  /** Checks that the text did not end inside a byte. */
  finish(): void {
    if (this.bitCount < (this.isBase64 ? 6 : 4)) return;
    const cause = this.isBase64 ? "Base64 content ends with a lone character" : "BinHex content has an odd last digit";
    throw new XmlFormatError("INVALID_VALUE", cause, { advice: "It may have been cut off." });
  }

  /** Whether there were more "=" than the last group has room for. As in .NET, chunked reads let that pass. */
  get isOverpadded(): boolean {
    return 2 * this.padding > this.bitCount;
  }

  private decodeBlock(text: TextRange, length: number, bytes: Uint8Array, index: number, limit: number): number {
    const { codes } = scratch;
    const values = this.isBase64 ? base64Values : hexValues;
    const width = this.isBase64 ? 6 : 4;
    let pos = 0;
    while (pos < length && index < limit) {
      if (this.isBase64 && this.bitCount === 0 && this.padding === 0) {
        const groups = decodeGroups(
          codes,
          pos,
          Math.min((length - pos) >> 2, ((limit - index) / 3) >>> 0),
          bytes,
          index,
        );
        pos += 4 * groups;
        index += 3 * groups;
        if (pos === length || index === limit) break;
      }
      const code = codes[pos++];
      if (values[code] < 0 || this.padding > 0) {
        this.passNonDigit(code);
        continue;
      }
      this.bits = (this.bits << width) | values[code];
      this.bitCount += width;
      if (this.bitCount >= 8) bytes[index++] = this.bits >> (this.bitCount -= 8);
    }
    text.start += pos;
    return index;
  }

  private passNonDigit(code: number): void {
    if (isSpace(code)) return;
    if (this.isBase64 && code === Code.Equals) {
      this.finish();
      this.padding++;
      return;
    }
    const char = quote(String.fromCharCode(code));
    const cause =
      this.padding > 0
        ? `Base64 content goes on with ${char} after its "=" padding`
        : `${char} is not a ${this.isBase64 ? "Base64" : "BinHex"} character`;
    throw new XmlFormatError("INVALID_VALUE", cause);
  }
}

/** The fast path for Base64: up to `most` unbroken groups of four digits. Returns how many there were. */
function decodeGroups(codes: Uint16Array, pos: number, most: number, bytes: Uint8Array, index: number): number {
  const values = base64Values;
  let groups = 0;
  for (; groups < most; groups++, pos += 4, index += 3) {
    const high = (values[codes[pos]] << 18) | (values[codes[pos + 1]] << 12);
    const group = high | (values[codes[pos + 2]] << 6) | values[codes[pos + 3]];
    if (group < 0) break;
    bytes[index] = group >> 16;
    bytes[index + 1] = group >> 8;
    bytes[index + 2] = group;
  }
  return groups;
}

/** Has the host decode a whole value, if it is sure to end before `limit`. Returns how many bytes that gave, or -1. */
export function decodeWhole(text: string, type: BinaryType, bytes: Uint8Array, index: number, limit: number): number {
  const isBase64 = type === "base64Binary";
  return text.length * (isBase64 ? 0.75 : 0.5) <= limit - index ? host.decodeDigits(text, isBase64, bytes, index) : -1;
}

/** The fast path for the likes of an id or a hash: a few pairs of hex digits and nothing else. Null for any other text. */
function plainHex(text: string): XmlBytes | null {
  const { length } = text;
  if (length > 128 || length % 2 === 1) return null;
  makeTables();
  const bytes = new Uint8Array(length / 2);
  for (let index = 0; index < length; index += 2) {
    const byte = (hexValues[text.charCodeAt(index)] << 4) | hexValues[text.charCodeAt(index + 1)];
    if (byte < 0) return null;
    bytes[index / 2] = byte;
  }
  return bytes;
}

/** Decodes a whole value at once. */
export function parseBinary(source: string, type: BinaryType): XmlBytes {
  const plain = type === "hexBinary" ? plainHex(source) : null;
  if (plain !== null) return plain;
  const decoder = new BinaryDecoder(type);
  // One byte to spare, so that the decoder never stops before it has seen all of the text.
  const bytes = new Uint8Array(Math.floor(source.length * (type === "base64Binary" ? 0.75 : 0.5)) + 1);
  const length = decoder.decode({ source, start: 0, end: source.length }, bytes, 0, bytes.length);
  decoder.finish();
  if (decoder.isOverpadded) throw invalid(source, type, 'It has too many "=".');
  return bytes.slice(0, length);
}
