import { Advice, advise, type Phrase, phrase, tolerating } from "../../core/advice.js";
import { Code, isSpace } from "../../core/chars.js";
import type { ResolvedSettings } from "../../core/settings.js";
import { quote } from "../../core/strings.js";
import { type Fault, IF_OTHER_ENCODING } from "../fault.js";
import { createDecoder, type Decoder, joinBytes, NO_BYTES } from "./decoders.js";
import { encodingNamed } from "./labels.js";

/** The settings that bear on the way from bytes to text. */
export type DecodingSettings = Pick<ResolvedSettings, "encoding" | "tolerate" | "maxCharactersInDocument">;

/** In a signature: any byte but zero. */
const ANY = -1;
const UTF8_MARK = [0xef, 0xbb, 0xbf];

/** Marks first, then the zeros around a first ASCII character. The first match counts. */
const SIGNATURES: readonly (readonly [readonly number[], string])[] = [
  [[0xff, 0xfe, 0, 0], "utf-32le"],
  [[0, 0, 0xfe, 0xff], "utf-32be"],
  [[0xff, 0xfe], "utf-16le"],
  [[0xfe, 0xff], "utf-16be"],
  [UTF8_MARK, "utf-8"],
  [[ANY, 0, 0, 0], "utf-32le"],
  [[0, 0, 0, ANY], "utf-32be"],
  [[ANY, 0], "utf-16le"],
  [[0, ANY], "utf-16be"],
];

const DECOMPRESS = "Decompress it first.";

const OTHER_FORMATS: readonly (readonly [readonly number[], string, string])[] = [
  [[0x1f, 0x8b], "gzip data", "Decompress it first, with zlib or DecompressionStream."],
  [[0x50, 0x4b, 3, 4], "a zip archive, as .docx and .xlsx files are", "Take the XML file out of it first."],
  [[0x42, 0x5a, 0x68], "bzip2 data", DECOMPRESS],
  [[0xfd, 0x37, 0x7a, 0x58], "xz data", DECOMPRESS],
  [[0x28, 0xb5, 0x2f, 0xfd], "Zstandard data", DECOMPRESS],
  [[0x25, 0x50, 0x44, 0x46], "a PDF file", ""],
];

const CUT_OFF: Fault = {
  code: "UNEXPECTED_END",
  reason: "The input ends inside a character",
  advice: "It may have been cut off.",
};

const EBCDIC = [0x4c, 0x6f, 0xa7, 0x94];

function startsWith(bytes: Uint8Array, signature: readonly number[]): boolean {
  return signature.every((byte, index) => (byte === ANY ? bytes[index] > 0 : bytes[index] === byte));
}

/** How far the declaration's encoding is looked for. */
const LONGEST_HEAD = 4096;
const DECLARED = /^<\?xml(?=\s)[^>]*?\sencoding\s*=\s*(?:"([^">]*)"|'([^'>]*)')/;

/** The declaration as far as it has arrived. Only ASCII matters, so the zeros of a wide encoding are dropped. */
function headText(bytes: Uint8Array): string {
  let text = "";
  for (let index = 0; index < bytes.length && index < LONGEST_HEAD; index++) {
    const byte = bytes[index];
    if (byte !== 0 && byte < 0x80) text += String.fromCharCode(byte);
    if (byte === Code.Greater) break;
  }
  return text;
}

/** Decodes a document's bytes in the encoding that the setting, the mark, the HTTP header or the declaration gives. */
export class DetectingDecoder {
  /** Why no more text will come. */
  fault: Fault | null = null;
  /** The encoding in use. When the declaration does not fit the bytes, it is the one that they show. */
  encoding = "utf-8";
  private head = NO_BYTES;
  private decoder: Decoder | null = null;
  private isStated = false;
  private hasPassedSpace = false;

  /** Where the header and the declaration disagree: the one that was not followed, in words, and its encoding. */
  private overruled: readonly [who: string, label: string] | null = null;

  constructor(
    private readonly settings: DecodingSettings,
    private readonly charset?: string,
  ) {}

  decode(chunk: Uint8Array, isLast: boolean): string {
    if (this.decoder !== null) return this.decodeWith(this.decoder, chunk, isLast);
    const all = joinBytes(this.head, chunk);
    const space = all.length < 4 && !isLast && !this.hasPassedSpace ? "" : this.leadingSpace(all);
    let bytes = all.subarray(space.length);
    const head = headText(bytes);
    const mayGoOn = bytes.length < LONGEST_HEAD && "<?xml".startsWith(head.slice(0, 5)) && !head.endsWith(">");
    if (!isLast && (bytes.length < 4 || mayGoOn)) {
      this.head = bytes.slice();
      return space;
    }
    this.fault = this.detect(this.hasPassedSpace ? NO_BYTES : bytes, head);
    if (this.fault !== null) return space;
    this.decoder = createDecoder(this.encoding, this.settings.tolerate.includes("invalidBytes"));
    // Where the setting overrules a UTF-8 mark, the mark would otherwise turn into text.
    if (startsWith(bytes, UTF8_MARK) && this.encoding !== "utf-8") bytes = bytes.subarray(UTF8_MARK.length);
    return space + this.decodeWith(this.decoder, bytes, isLast);
  }

  private decodeWith(decoder: Decoder, bytes: Uint8Array, isLast: boolean): string {
    const text = decoder.decode(bytes, isLast);
    if (decoder.hasFailed) this.fault = decoder.isCutOff ? CUT_OFF : this.invalidBytes();
    return text;
  }

  /** White space that may stand before the declaration. It is the same in every encoding that has no signature. */
  private leadingSpace(bytes: Uint8Array): string {
    if (this.settings.encoding !== undefined || !this.settings.tolerate.includes("leadingWhitespace")) return "";
    if (!this.hasPassedSpace && SIGNATURES.some(([signature]) => startsWith(bytes, signature))) return "";
    let space = "";
    while (isSpace(bytes[space.length])) space += String.fromCharCode(bytes[space.length]);
    this.hasPassedSpace ||= space !== "";
    return space;
  }

  /** Sets `encoding` from the input's first bytes and its declaration, or says why it cannot. */
  private detect(bytes: Uint8Array, head: string): Fault | null {
    const format = OTHER_FORMATS.find(([signature]) => startsWith(bytes, signature));
    if (format) return { code: "NOT_XML", reason: `The input is not XML but ${format[1]}`, advice: format[2] };

    const setting = this.settings.encoding;
    const seen = SIGNATURES.find(([signature]) => startsWith(bytes, signature))?.[1];
    const declared = DECLARED.exec(head);
    const label =
      setting ??
      this.statedLabel(declared?.[1] ?? declared?.[2], seen) ??
      (startsWith(bytes, EBCDIC) ? "EBCDIC" : undefined);
    this.isStated = (label ?? seen) !== undefined;
    this.encoding = seen ?? "utf-8";
    if (label === undefined) return null;

    const named = encodingNamed(label);
    if (named === undefined) {
      const advice = advise`Convert the document to UTF-8, and then ${passing("utf-8")}.`;
      return { code: "UNSUPPORTED_ENCODING", reason: `The encoding ${quote(label)} is not supported`, advice };
    }
    if (seen?.startsWith(named)) return null;
    if (setting === undefined && (seen !== undefined || /^utf-(?:16|32)/.test(named))) {
      const actual = seen?.toUpperCase() ?? "UTF-8 or another 8-bit encoding";
      const reason = `The document declares the encoding ${quote(label)}, but its bytes are ${actual}`;
      const advice = advise`${passing(this.encoding)}${seen ? "" : ", or the other one's name"}.`;
      return { code: "ENCODING_MISMATCH", reason, advice };
    }
    this.encoding = named === "utf-16" || named === "utf-32" ? `${named}le` : named;
    return null;
  }

  /**
   * RFC 7303: a mark wins over the header, and the header over the declaration. But either is often stale, and UTF-8
   * checks itself. So it wins if one of them names it.
   */
  private statedLabel(declared: string | undefined, seen: string | undefined): string | undefined {
    const { charset } = this;
    const sent = charset && encodingNamed(charset);
    if (!sent) return declared;
    if (seen !== undefined) return seen.startsWith(sent) ? seen : declared;
    if (/^utf-(?:16|32)/.test(sent)) return declared;
    const own = declared && encodingNamed(declared);
    if (own && own !== sent)
      this.overruled = own === "utf-8" ? ["Content-Type header", charset] : ["declaration", declared];
    return own === "utf-8" ? declared : charset;
  }

  private invalidBytes(): Fault {
    if (this.overruled !== null) {
      const [who, label] = this.overruled;
      const reason = `The bytes here are not valid ${this.encoding.toUpperCase()}, and the ${who} says ${quote(label)}`;
      return { code: "INVALID_BYTES", reason, advice: advise`If that is right, ${passing(label)}.` };
    }
    const assumed = this.isStated ? "" : ", and the document declares no other encoding";
    const reason = `The bytes here are not valid ${this.encoding.toUpperCase()}${assumed}`;
    const ifDamaged = advise`If it is damaged here, ${tolerating("invalidBytes")} to read such bytes as U+FFFD.`;
    const advice = this.isStated ? Advice.of(ifDamaged, IF_OTHER_ENCODING) : Advice.of(IF_OTHER_ENCODING, ifDamaged);
    return { code: "INVALID_BYTES", reason, advice };
  }
}

function passing(value: string): Phrase {
  return phrase({ is: "encoding", value }, `pass ${quote(value)} in the \`encoding\` setting`);
}
