import { isHighSurrogate, isLowSurrogate } from "../../core/chars.js";

/** Turns the bytes of one encoding into text, in pieces. It never writes U+FFFD for bytes that it cannot read. */
export interface Decoder {
  /** The text of `bytes`, up to the first invalid sequence. An unfinished one waits, unless `isLast` is set. */
  decode(bytes: Uint8Array, isLast: boolean): string;
  /** Whether an invalid sequence has been met. */
  readonly hasFailed: boolean;
}

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

const STRICT = { fatal: true, ignoreBOM: true };
const STREAM = { stream: true };

type PlatformDecoder = InstanceType<typeof TextDecoder>;

/** The text before the first invalid sequence, which `TextDecoder` does not locate by itself. */
function validStart(decoder: PlatformDecoder, bytes: Uint8Array): string {
  let text = "";
  try {
    for (let index = 0; index < bytes.length; index++) text += decoder.decode(bytes.subarray(index, index + 1), STREAM);
  } catch {
    // This is the sequence that was looked for.
  }
  return text;
}

/** A decoder that can tell where a character ends, and so decodes whole characters only. */
abstract class WholeCharacterDecoder implements Decoder {
  hasFailed = false;
  private unfinished = NO_BYTES;

  decode(chunk: Uint8Array, isLast: boolean): string {
    const bytes = joinBytes(this.unfinished, chunk);
    const length = this.wholeLength(bytes);
    // A copy, since the source may use its buffer again.
    this.unfinished = length === bytes.length ? NO_BYTES : bytes.slice(length);
    if (isLast && length < bytes.length) this.hasFailed = true;
    return length === 0 ? "" : this.decodeWhole(bytes.subarray(0, length));
  }

  protected abstract wholeLength(bytes: Uint8Array): number;
  protected abstract decodeWhole(bytes: Uint8Array): string;
}

/** Made on first use, since some test environments have no `TextDecoder` and read only strings. */
let utf8: { readonly forAscii: PlatformDecoder; readonly forOther: PlatformDecoder } | undefined;

/** Once a decoder has streamed, Node runs it on ICU. That is several times slower on ASCII, but faster on most else. */
function utf8Decoders(): NonNullable<typeof utf8> {
  const forOther = new TextDecoder("utf-8", STRICT);
  forOther.decode(NO_BYTES, STREAM);
  return { forAscii: new TextDecoder("utf-8", STRICT), forOther };
}

class Utf8Decoder extends WholeCharacterDecoder {
  private wasAscii = true;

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
    utf8 ??= utf8Decoders();
    try {
      const text = (this.wasAscii ? utf8.forAscii : utf8.forOther).decode(bytes);
      this.wasAscii = text.length === bytes.length;
      return text;
    } catch {
      this.hasFailed = true;
      return validStart(new TextDecoder("utf-8", STRICT), bytes);
    }
  }
}

/** An encoding whose characters all have `width` bytes. `read` gives a code point, or -1 for none. */
class FixedWidthDecoder extends WholeCharacterDecoder {
  constructor(
    private readonly width: number,
    private readonly read: (view: DataView, offset: number) => number,
  ) {
    super();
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
      if (code < 0) {
        this.hasFailed = true;
        break;
      }
      if (code > 0xffff) {
        units.setUint16(size, 0xd7c0 + (code >> 10), true);
        size += 2;
        code = 0xdc00 + (code & 0x3ff);
      }
      units.setUint16(size, code, true);
    }
    return new TextDecoder("utf-16le", STRICT).decode(new Uint8Array(units.buffer, 0, size));
  }
}

/** Any other encoding. It may have shift states, so a second decoder follows one chunk behind to locate an error. */
class TrailedDecoder implements Decoder {
  hasFailed = false;
  private readonly leader: PlatformDecoder;
  private readonly follower: PlatformDecoder;

  constructor(encoding: string) {
    this.leader = new TextDecoder(encoding, STRICT);
    this.follower = new TextDecoder(encoding, STRICT);
  }

  decode(bytes: Uint8Array, isLast: boolean): string {
    try {
      this.leader.decode(bytes, { stream: !isLast });
    } catch {
      this.hasFailed = true;
      return validStart(this.follower, bytes);
    }
    return this.follower.decode(bytes, { stream: !isLast });
  }
}

/** What windows-1252 has at 0x80 to 0x9F. Node 20's `TextDecoder` gives control characters there. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

function singleByte(map: (byte: number) => number): Decoder {
  return new FixedWidthDecoder(1, (view, offset) => map(view.getUint8(offset)));
}

function utf32(isLittleEndian: boolean): Decoder {
  return new FixedWidthDecoder(4, (view, offset) => {
    const code = view.getUint32(offset, isLittleEndian);
    return code > 0x10ffff || (code <= 0xffff && (isHighSurrogate(code) || isLowSurrogate(code))) ? -1 : code;
  });
}

/** A decoder for a name that `encodingNamed` gave, with its byte order settled. */
export function createDecoder(encoding: string): Decoder {
  switch (encoding) {
    case "utf-8":
      return new Utf8Decoder();
    case "utf-32le":
    case "utf-32be":
      return utf32(encoding === "utf-32le");
    case "us-ascii":
      return singleByte((byte) => (byte < 0x80 ? byte : -1));
    case "iso-8859-1":
      return singleByte((byte) => byte);
    case "windows-1252":
      return singleByte((byte) => (byte >> 5 === 4 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte));
    default:
      return new TrailedDecoder(encoding);
  }
}
