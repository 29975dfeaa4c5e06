import { host } from "#host";
import { isHighSurrogate, isLowSurrogate } from "../../core/chars.js";
import type { HostDecoder } from "../../host/host.js";

/** Turns the bytes of one encoding into text, chunk by chunk. Only a lenient one writes U+FFFD for invalid bytes. */
export interface Decoder {
  /** The text of `bytes`, up to the first invalid sequence. An unfinished one waits, unless `isLast` is set. */
  decode(bytes: Uint8Array, isLast: boolean): string;
  /** Whether decoding has stopped at an invalid sequence. */
  readonly hasFailed: boolean;
  /** Whether that sequence is only a character cut off by the end of the input. */
  readonly isCutOff: boolean;
}

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  return first.length === 0 ? second : joinAll([first, second]);
}

/** The parts in one new array. */
export function joinAll(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
  return joined;
}

const STREAM = { stream: true };
const REPLACEMENT = 0xfffd;

/** The text before the first invalid sequence, which `TextDecoder` does not locate by itself. */
function validStart(decoder: HostDecoder, bytes: Uint8Array): string {
  let text = "";
  try {
    for (let index = 0; index < bytes.length; index++) text += decoder.decode(bytes.subarray(index, index + 1), STREAM);
  } catch {
    // The decoder has thrown at the invalid sequence, which is what this search was for.
  }
  return text;
}

/** A decoder that can tell where a character ends, and so decodes whole characters only. */
abstract class WholeCharacterDecoder implements Decoder {
  hasFailed = false;
  isCutOff = false;
  private unfinished = NO_BYTES;

  constructor(protected readonly isLenient: boolean) {}

  decode(chunk: Uint8Array, isLast: boolean): string {
    const bytes = joinBytes(this.unfinished, chunk);
    const length = this.wholeLength(bytes);
    // A copy, since the source may use its buffer again.
    this.unfinished = length === bytes.length ? NO_BYTES : bytes.slice(length);
    const text = length === 0 ? "" : this.decodeWhole(bytes.subarray(0, length));
    if (!isLast || length === bytes.length || this.hasFailed) return text;
    this.isCutOff = true;
    return text + this.invalid(this.unfinished);
  }

  protected abstract wholeLength(bytes: Uint8Array): number;
  protected abstract decodeWhole(bytes: Uint8Array): string;
  /** The text that can be recovered from bytes that are not all valid. */
  protected abstract invalid(bytes: Uint8Array): string;
}

/** An encoding whose decoder every host has right. */
abstract class UnicodeDecoder extends WholeCharacterDecoder {
  protected abstract readonly encoding: string;

  protected invalid(bytes: Uint8Array): string {
    const decoder = host.createDecoder(this.encoding, !this.isLenient);
    this.hasFailed = !this.isLenient;
    return this.isLenient ? decoder.decode(bytes) : validStart(decoder, bytes);
  }
}

class Utf8Decoder extends UnicodeDecoder {
  protected readonly encoding = "utf-8";

  protected wholeLength(bytes: Uint8Array): number {
    for (let back = 1; back <= 3 && back <= bytes.length; back++) {
      const byte = bytes[bytes.length - back];
      if (byte < 0x80) break;
      // A lead byte starts with as many ones as its sequence has bytes.
      if (byte >= 0xc0) return Math.clz32(~(byte << 24)) > back ? bytes.length - back : bytes.length;
    }
    return bytes.length;
  }

  protected decodeWhole(bytes: Uint8Array): string {
    return host.decodeUtf8(bytes) ?? this.invalid(bytes);
  }
}

class Utf16Decoder extends UnicodeDecoder {
  private readonly strict: HostDecoder;

  constructor(
    protected readonly encoding: string,
    isLenient: boolean,
  ) {
    super(isLenient);
    this.strict = host.createDecoder(encoding, true);
  }

  protected wholeLength(bytes: Uint8Array): number {
    const even = bytes.length & ~1;
    const highByte = bytes[even - (this.encoding === "utf-16le" ? 1 : 2)];
    return even > 0 && isHighSurrogate(highByte << 8) ? even - 2 : even;
  }

  protected decodeWhole(bytes: Uint8Array): string {
    try {
      return this.strict.decode(bytes);
    } catch {
      return this.invalid(bytes);
    }
  }
}

/** An encoding whose characters all have `width` bytes. `read` gives a code point, or -1 for none. */
class FixedWidthDecoder extends WholeCharacterDecoder {
  private readonly utf16 = host.createDecoder("utf-16le", true);

  constructor(
    private readonly width: number,
    private readonly read: (view: DataView, offset: number) => number,
    isLenient: boolean,
  ) {
    super(isLenient);
  }

  protected wholeLength(bytes: Uint8Array): number {
    return bytes.length - (bytes.length % this.width);
  }

  protected decodeWhole(bytes: Uint8Array): string {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const units = new DataView(new ArrayBuffer(2 * bytes.length));
    let size = 0;
    for (let offset = 0; offset < bytes.length; offset += this.width, size += 2) {
      let code = this.read(view, offset);
      if (code < 0 && this.invalid() === "") break;
      if (code > 0xffff) {
        units.setUint16(size, 0xd7c0 + (code >> 10), true);
        size += 2;
        code = 0xdc00 + (code & 0x3ff);
      }
      units.setUint16(size, code < 0 ? REPLACEMENT : code, true);
    }
    return this.utf16.decode(new Uint8Array(units.buffer, 0, size));
  }

  protected invalid(): string {
    this.hasFailed = !this.isLenient;
    return this.isLenient ? String.fromCharCode(REPLACEMENT) : "";
  }
}

/** Any other encoding. It may have shift states, so a second decoder follows one chunk behind to locate an error. */
class TrailedDecoder implements Decoder {
  hasFailed = false;
  isCutOff = false;
  private readonly leader: HostDecoder;
  private readonly follower: HostDecoder | null;

  constructor(encoding: string, isLenient: boolean) {
    this.leader = host.createDecoder(encoding, !isLenient);
    this.follower = isLenient ? null : host.createDecoder(encoding, true);
  }

  decode(bytes: Uint8Array, isLast: boolean): string {
    const options = { stream: !isLast };
    if (this.follower === null) return this.leader.decode(bytes, options);
    try {
      this.leader.decode(bytes, STREAM);
      this.isCutOff = isLast;
      if (isLast) this.leader.decode(NO_BYTES);
    } catch {
      this.hasFailed = true;
      return validStart(this.follower, bytes);
    }
    return this.follower.decode(bytes, options);
  }
}

/** What windows-1252 has at 0x80 to 0x9F. It is too common to load the tables of all the legacy encodings for. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

function utf32(isLittleEndian: boolean): (view: DataView, offset: number) => number {
  return (view, offset) => {
    const code = view.getUint32(offset, isLittleEndian);
    return code > 0x10ffff || (code <= 0xffff && (isHighSurrogate(code) || isLowSurrogate(code))) ? -1 : code;
  };
}

/** A decoder for a name that `encodingNamed` gave, with its byte order settled. */
export function createDecoder(encoding: string, isLenient: boolean): Decoder {
  const singleByte = (map: (byte: number) => number) =>
    new FixedWidthDecoder(1, (view, offset) => map(view.getUint8(offset)), isLenient);
  switch (encoding) {
    case "utf-8":
      return new Utf8Decoder(isLenient);
    case "utf-16le":
    case "utf-16be":
      return new Utf16Decoder(encoding, isLenient);
    case "utf-32le":
    case "utf-32be":
      return new FixedWidthDecoder(4, utf32(encoding === "utf-32le"), isLenient);
    case "us-ascii":
      return singleByte((byte) => (byte < 0x80 ? byte : -1));
    case "iso-8859-1":
      return singleByte((byte) => byte);
    case "windows-1252":
      return singleByte((byte) => (byte >> 5 === 4 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte));
    default:
      return new TrailedDecoder(encoding, isLenient);
  }
}
