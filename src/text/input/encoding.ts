import { Code } from "../../core/chars.js";
import { quote } from "../../core/strings.js";
import type { Fault } from "../fault.js";
import { createDecoder, type Decoder, joinBytes, NO_BYTES } from "./decoders.js";

/** Labels that `TextDecoder` lacks, takes for windows-1252, or gives a byte order that they do not state. */
const OWN_LABELS: readonly (readonly [RegExp, string])[] = [
  [/^utf-?8$/, "utf-8"],
  [/^(?:utf-?16|unicode|ucs-2|iso-10646-ucs-2|csunicode)$/, "utf-16"],
  [/^(?:utf-?32|ucs-4|iso-10646-ucs-4)$/, "utf-32"],
  [/^utf-?32le$/, "utf-32le"],
  [/^utf-?32be$/, "utf-32be"],
  [/^(?:us-ascii|ascii|ansi_x3\.4-1968)$/, "us-ascii"],
  [/^(?:iso[-_]?8859-?1(?::1987)?|latin-?1|l1|cp819|ibm819|csisolatin1|iso-ir-100)$/, "iso-8859-1"],
];

/** The one name of the encoding that `label` stands for, or undefined when it is not supported. */
export function encodingNamed(label: string): string | undefined {
  const lower = label.trim().toLowerCase();
  try {
    return OWN_LABELS.find(([pattern]) => pattern.test(lower))?.[1] ?? new TextDecoder(lower).encoding;
  } catch {
    return undefined;
  }
}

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

const EBCDIC = [0x4c, 0x6f, 0xa7, 0x94];

function startsWith(bytes: Uint8Array, signature: readonly number[]): boolean {
  return signature.every((byte, index) => (byte === ANY ? bytes[index] > 0 : bytes[index] === byte));
}

/** How far the declaration's encoding is looked for. */
const LONGEST_HEAD = 4096;
const DECLARED = /^<\?xml(?=\s)[^>]*?\sencoding\s*=\s*(?:"([^">]*)"|'([^'>]*)')/;
const USE_SETTING = "Pass the true encoding in the `encoding` setting.";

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

/** Decodes a document's bytes in the encoding that the setting, the mark or the declaration gives. */
export class DetectingDecoder {
  /** Why no more text will come. */
  fault: Fault | null = null;
  private head = NO_BYTES;
  private decoder: Decoder | null = null;
  private encoding = "utf-8";
  private isStated = false;

  constructor(private readonly setting: string | undefined) {}

  decode(chunk: Uint8Array, isLast: boolean): string {
    let bytes = chunk;
    if (this.decoder === null) {
      bytes = joinBytes(this.head, chunk);
      const text = headText(bytes);
      const mayGoOn = bytes.length < LONGEST_HEAD && "<?xml".startsWith(text.slice(0, 5)) && !text.endsWith(">");
      if (!isLast && (bytes.length < 4 || mayGoOn)) {
        this.head = bytes.slice();
        return "";
      }
      this.fault = this.detect(bytes, text);
      if (this.fault !== null) return "";
      this.decoder = createDecoder(this.encoding);
      // Where the setting overrules a UTF-8 mark, the mark would otherwise turn into text.
      if (startsWith(bytes, UTF8_MARK)) bytes = bytes.subarray(this.encoding === "utf-8" ? 0 : UTF8_MARK.length);
    }
    const text = this.decoder.decode(bytes, isLast);
    if (this.decoder.hasFailed) this.fault = this.invalidBytes();
    return text;
  }

  /** Sets `encoding`, or says why it cannot. */
  private detect(bytes: Uint8Array, text: string): Fault | null {
    const format = OTHER_FORMATS.find(([signature]) => startsWith(bytes, signature));
    if (format) return { code: "NOT_XML", reason: `The input is not XML but ${format[1]}`, advice: format[2] };

    const seen = SIGNATURES.find(([signature]) => startsWith(bytes, signature))?.[1];
    const declared = DECLARED.exec(text);
    const label = this.setting ?? declared?.[1] ?? declared?.[2] ?? (startsWith(bytes, EBCDIC) ? "EBCDIC" : undefined);
    this.isStated = (label ?? seen) !== undefined;
    this.encoding = seen ?? "utf-8";
    if (label === undefined) return null;

    const named = encodingNamed(label);
    if (named === undefined) {
      const advice = "Convert the document to UTF-8, or name its encoding in the `encoding` setting.";
      return { code: "UNSUPPORTED_ENCODING", reason: `The encoding ${quote(label)} is not supported`, advice };
    }
    if (seen?.startsWith(named)) return null;
    if (this.setting === undefined && (seen !== undefined || /^utf-(?:16|32)/.test(named))) {
      const actual = seen?.toUpperCase() ?? "UTF-8 or another 8-bit encoding";
      const reason = `The document declares the encoding ${quote(label)}, but its bytes are ${actual}`;
      return { code: "ENCODING_MISMATCH", reason, advice: USE_SETTING };
    }
    this.encoding = named === "utf-16" || named === "utf-32" ? `${named}le` : named;
    return null;
  }

  private invalidBytes(): Fault {
    const assumed = this.isStated ? "" : ", and the document declares no other encoding";
    const reason = `The bytes here are not valid ${this.encoding.toUpperCase()}${assumed}`;
    return {
      code: "INVALID_BYTES",
      reason,
      advice: `If the input was not cut off here, its encoding is another. ${USE_SETTING}`,
    };
  }
}
