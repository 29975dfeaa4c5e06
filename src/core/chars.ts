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
}

// [4] NameStartChar and [4a] NameChar, without the colon
const NAME_START = String.raw`A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C-\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD`;
const NAME_REST = String.raw`\u0300-\u036F\-.0-9\xB7\u203F-\u2040${NAME_START}`;
const ASTRAL = String.raw`\u{10000}-\u{EFFFF}`;

/** The source of a pattern for one NCName. It needs the `u` flag. */
export const NC_NAME = `[${NAME_START}${ASTRAL}][${NAME_REST}${ASTRAL}]*`;

const BAD_NAME_START = new RegExp(`^[^${NAME_START}${ASTRAL}]`, "u");
const BAD_NAME_UNIT = new RegExp(`[^${NAME_REST}${ASTRAL}:]`, "u");

function classify(): Uint8Array {
  const plain = Class.PlainText | Class.PlainAttribute | Class.PlainCData;
  const classes = new Uint8Array(0x10000).fill(plain, 0x20, 0xfffe);
  // Below U+3001 names are a patchwork that the pattern knows best. Above it they are three wide ranges.
  const patchwork = String.fromCharCode(...Array(0x3001).keys());
  for (const run of patchwork.matchAll(new RegExp(`[${NAME_REST}:]+`, "g"))) {
    classes.fill(plain | Class.Name, run.index, run.index + run[0].length);
  }
  classes.fill(plain | Class.Name, 0x3001, 0xd800).fill(Class.Name, 0xd800, 0xe000);
  classes.fill(plain | Class.Name, 0xf900, 0xfdd0).fill(plain | Class.Name, 0xfdf0, 0xfffe);

  classes[Code.Space] = Class.Space | plain;
  classes[Code.Tab] = classes[Code.LineFeed] = classes[Code.Return] = Class.Space | Class.PlainText | Class.PlainCData;
  classes[Code.Less] = classes[Code.Ampersand] = Class.PlainCData;
  classes[Code.Quote] = classes[Code.Apostrophe] = Class.PlainText | Class.PlainCData;
  classes[Code.CloseBracket] = Class.PlainAttribute;
  return classes;
}

/** The {@link Class} bits of every UTF-16 code unit. */
export const CLASSES = classify();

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
  return trimSpace(text).replace(/[ \t\n\r]+/g, " ");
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

// [7] Nmtoken ::= (NameChar)+
export function isNameToken(text: string): boolean {
  return text !== "" && !BAD_NAME_UNIT.test(text);
}

// Namespaces [4] NCName ::= Name - (Char* ':' Char*)
export function isNCName(text: string): boolean {
  return isNameToken(text) && !BAD_NAME_START.test(text) && !text.includes(":");
}

// Namespaces [7] QName ::= (NCName ':')? NCName
export function isQName(text: string): boolean {
  const colon = text.indexOf(":");
  return colon < 0 ? isNCName(text) : isNCName(text.slice(0, colon)) && isNCName(text.slice(colon + 1));
}
