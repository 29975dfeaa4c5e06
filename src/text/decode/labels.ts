import { host } from "#host";

// Labels are compared in lower case, without punctuation or a leading "x-", since Java spells EUC-KR as EUC_KR.

/**
 * The encodings that need no tables. The Encoding Standard lacks some, and takes ASCII and Latin-1 for windows-1252.
 */
const BUILT_IN: readonly (readonly [RegExp, string])[] = [
  [/^(?:utf8|cp65001)$/, "utf-8"],
  [/^(?:utf16|unicode|ucs2|iso10646ucs2|csunicode)$/, "utf-16"],
  [/^(?:utf16le|unicodelittle(?:unmarked)?|cp1200)$/, "utf-16le"],
  [/^(?:utf16be|unicodebig(?:unmarked)?|cp1201)$/, "utf-16be"],
  [/^(?:utf32|ucs4|iso10646ucs4)$/, "utf-32"],
  [/^utf32le$/, "utf-32le"],
  [/^utf32be$/, "utf-32be"],
  [/^(?:usascii|ascii|ansix341968|cp20127)$/, "us-ascii"],
  [/^(?:(?:iso)?88591(?:1987)?|latin1|l1|cp819|ibm819|csisolatin1|isoir100|cp28591)$/, "iso-8859-1"],
  [/^(?:cp|ms|windows)1252$/, "windows-1252"],
];

/** Names that Windows and Java write, and the standard's label for each. */
const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^(?:(?:cp|ms|windows)949|uhc|euckr|cp51949|ksc5601.*)$/, "euc-kr"],
  [/^(?:(?:cp|ms|windows)932|windows31j|shiftjis)$/, "shift_jis"],
  [/^(?:(?:cp|ms|mswin|windows)936|euccn)$/, "gbk"],
  [/^(?:cp|windows)54936$/, "gb18030"],
  [/^(?:(?:cp|ms|windows)950(?:hkscs)?|big5hkscs)$/, "big5"],
  [/^(?:eucjp|cp51932|cp20932)$/, "euc-jp"],
  [/^(?:iso2022jp|cp5022[01])$/, "iso-2022-jp"],
  [/^(?:cp|ms|windows)(874|125\d)$/, "windows-$1"],
  [/^tis620$/, "windows-874"],
  [/^(?:iso)?8859(\d\d?)$/, "iso-8859-$1"],
  [/^latin9$/, "iso-8859-15"],
  [/^latin([2-6])$/, "latin$1"],
  [/^koi8([ru])$/, "koi8-$1"],
  [/^macroman$/, "macintosh"],
  [/^maccyrillic$/, "x-mac-cyrillic"],
];

/** The one name of the encoding that `label` stands for, or undefined when it is not supported. */
export function encodingNamed(label: string): string | undefined {
  const lower = label.trim().toLowerCase();
  if (lower === "utf-8") return lower;
  const bare = lower.replace(/^x-|[-_.: ]/g, "");
  const builtIn = BUILT_IN.find(([pattern]) => pattern.test(bare));
  if (builtIn !== undefined) return builtIn[1];
  const alias = ALIASES.find(([pattern]) => pattern.test(bare));
  try {
    return host.createDecoder(alias === undefined ? lower : bare.replace(...alias), true).encoding;
  } catch (error) {
    if ((error as Error).name === "RangeError") return undefined;
    throw error;
  }
}
