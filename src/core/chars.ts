/** The UTF-16 code units that the grammar names. */
export const enum Code {
  Tab = 0x09,
  LineFeed = 0x0a,
  Return = 0x0d,
  Space = 0x20,
  Bang = 0x21,
  Quote = 0x22,
  Hash = 0x23,
  Percent = 0x25,
  Ampersand = 0x26,
  Apostrophe = 0x27,
  Plus = 0x2b,
  Hyphen = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  Semicolon = 0x3b,
  Less = 0x3c,
  Equals = 0x3d,
  Greater = 0x3e,
  Question = 0x3f,
  OpenBracket = 0x5b,
  CloseBracket = 0x5d,
  ByteOrderMark = 0xfeff,
}

/** The bits of {@link CLASSES}. A "plain" unit stands for itself there and needs no second look. */
export const enum Class {
  Space = 1,
  /** May stand in a name. Surrogates count; the name as a whole is checked by {@link isQName} or its kin. */
  Name = 2,
  PlainText = 4,
  PlainAttribute = 8,
  PlainCData = 16,
  /** May start an NCName. */
  NameStart = 32,
  /** Stands for itself in text, and a writer spells it so too. */
  PlainOutput = 64,
}

// [4] NameStartChar and [4a] NameChar, without the colon, as the first and last of each range
const NAME_START = [
  0x41, 0x5a, 0x5f, 0x5f, 0x61, 0x7a, 0xc0, 0xd6, 0xd8, 0xf6, 0xf8, 0x2ff, 0x370, 0x37d, 0x37f, 0x1fff, 0x200c, 0x200d,
  0x2070, 0x218f, 0x2c00, 0x2fef, 0x3001, 0xd7ff, 0xf900, 0xfdcf, 0xfdf0, 0xfffd, 0x10000, 0xeffff,
];
const NAME_REST = [0x2d, 0x2e, 0x30, 0x39, 0xb7, 0xb7, 0x300, 0x36f, 0x203f, 0x2040];

/** The ranges as the inside of a character class. It needs the `u` flag. */
function rangesSource(ranges: readonly number[]): string {
  return ranges.map((code, index) => `${index % 2 === 1 ? "-" : ""}\\u{${code.toString(16)}}`).join("");
}

/** The source of a pattern for one NCName. It needs the `u` flag. */
export function ncNameSource(): string {
  return `[${rangesSource(NAME_START)}][${rangesSource([...NAME_START, ...NAME_REST])}]*`;
}

function classify(): Uint8Array {
  const plain = Class.PlainText | Class.PlainAttribute | Class.PlainCData | Class.PlainOutput;
  const classes = new Uint8Array(0x10000).fill(plain, 0x20, 0xfffe).fill(Class.Name, 0xd800, 0xe000);
  for (let at = 0; at < NAME_REST.length; at += 2)
    classes.fill(plain | Class.Name, NAME_REST[at], NAME_REST[at + 1] + 1);
  for (let at = 0; at < NAME_START.length; at += 2) {
    classes.fill(plain | Class.Name | Class.NameStart, NAME_START[at], NAME_START[at + 1] + 1);
  }
  classes[Code.Colon] = plain | Class.Name;
  classes[Code.Space] = Class.Space | plain;
  classes[Code.Tab] = classes[Code.LineFeed] = Class.Space | (plain & ~Class.PlainAttribute);
  classes[Code.Return] = Class.Space;
  classes[Code.Less] = classes[Code.Ampersand] = Class.PlainCData;
  classes[Code.Quote] = classes[Code.Apostrophe] = plain & ~Class.PlainAttribute;
  classes[Code.Greater] = plain & ~Class.PlainOutput;
  classes[Code.CloseBracket] = Class.PlainAttribute;
  return classes;
}

/** The {@link Class} bits of every UTF-16 code unit. */
export const CLASSES: Uint8Array = classify();

// [3] S ::= (#x20 | #x9 | #xD | #xA)+
export function isSpace(code: number): boolean {
  return code === Code.Space || code === Code.LineFeed || code === Code.Tab || code === Code.Return;
}

/** The index of the first unit from `index` on that is not white space. */
export function skipSpace(text: string, index: number): number {
  while (index < text.length && isSpace(text.charCodeAt(index))) index++;
  return index;
}

/** The index of the first unit from `index` on that cannot stand in a name. */
export function skipName(text: string, index: number): number {
  while (index < text.length && CLASSES[text.charCodeAt(index)] & Class.Name) index++;
  return index;
}

export function isAllSpace(text: string): boolean {
  return skipSpace(text, 0) === text.length;
}

/** Drops XML white space from both ends. `String.trim` would take no-break spaces too. */
export function trimSpace(text: string): string {
  const start = skipSpace(text, 0);
  let end = text.length;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Trims, and turns each run of white space into one space. */
export function collapseSpace(text: string): string {
  return /^ |[\t\n\r]| {2}| $/.test(text) ? trimSpace(text).replace(/[ \t\n\r]+/g, " ") : text;
}

// 2.11 End-of-Line Handling
export function normaliseLineEnds(text: string): string {
  let normalised = "";
  let from = 0;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", (from = at + 1)))
    normalised += text.charCodeAt(at + 1) === Code.LineFeed ? text.slice(from, at) : `${text.slice(from, at)}\n`;
  return from === 0 ? text : normalised + text.slice(from);
}

export function isHighSurrogate(code: number): boolean {
  return (code & 0xfc00) === 0xd800;
}

export function isLowSurrogate(code: number): boolean {
  return (code & 0xfc00) === 0xdc00;
}

// [2] Char ::= #x9 | #xA | #xD | [#x20-#xD7FF] | [#xE000-#xFFFD] | [#x10000-#x10FFFF]
export function isChar(codePoint: number): boolean {
  if (codePoint < 0xd800) return codePoint >= Code.Space || isSpace(codePoint);
  return codePoint >= 0xe000 && codePoint <= 0x10ffff && codePoint !== 0xfffe && codePoint !== 0xffff;
}

/** The first half of U+EFFFF. */
const LAST_NAME_SURROGATE = 0xdb7f;

// [7] Nmtoken ::= (NameChar)+
export function isNameToken(text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if ((CLASSES[code] & Class.Name) === 0 || isLowSurrogate(code)) return false;
    if (isHighSurrogate(code) && (code > LAST_NAME_SURROGATE || !isLowSurrogate(text.charCodeAt(++index))))
      return false;
  }
  return text !== "";
}

/** The fast path: whether it is an NCName in ASCII. A search that finds nothing costs less than a match. */
function isAsciiNCName(text: string): boolean {
  return text !== "" && (CLASSES[text.charCodeAt(0)] & Class.NameStart) !== 0 && !/[^\w.-]/.test(text);
}

// Namespaces [4] NCName ::= Name - (Char* ':' Char*)
export function isNCName(text: string): boolean {
  if (isAsciiNCName(text)) return true;
  if (!isNameToken(text) || text.includes(":")) return false;
  const first = text.charCodeAt(0);
  return (CLASSES[first] & Class.NameStart) !== 0 || isHighSurrogate(first);
}

// [5] Name ::= NameStartChar (NameChar)*
export function isName(text: string): boolean {
  return isNCName(text.replaceAll(":", "_"));
}

// Namespaces [7] QName ::= (NCName ':')? NCName
export function isQName(text: string): boolean {
  if (isAsciiNCName(text)) return true;
  const colon = text.indexOf(":");
  return colon < 0 ? isNCName(text) : isNCName(text.slice(0, colon)) && isNCName(text.slice(colon + 1));
}
