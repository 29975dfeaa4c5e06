import { printable } from "../../core/strings.js";

// Turns text from a schema into identifiers, literals and comments of a TypeScript module, so that it can never become
// code.

const WIDTH = 120;

/** Keywords, and the names that a type or a module's constant may not have. */
const RESERVED = new Set(
  `abstract any arguments as asserts async await bigint boolean break case catch class const continue debugger declare default
  delete do else enum eval export exports extends false finally for function globalThis if implements import in infer
  Infinity instanceof interface intrinsic keyof let module NaN never new null number Object object package private protected
  public readonly require return static string super switch symbol this throw true try type typeof undefined unique unknown
  using var void while with yield __dirname __esModule __filename __proto__ then`.split(/\s+/),
);

/** Letters that every supported compiler knows: those of Unicode's long-settled scripts. */
const LETTER = /[A-Za-z_À-ÖØ-öø-ȟΑ-ΡΣ-Ωά-ώЀ-ҁא-תء-غف-يぁ-ゔァ-ヺ一-龥가-힣]/;
const FOREIGN = new RegExp(`(?:(?!${LETTER.source})\\D)+(${LETTER.source}?)`, "g");

export const capitalized = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** The nearest identifier: `score-part` gives `scorePart`, and `class` gives `class_`. */
export function identifier(name: string): string {
  const word = name.replace(FOREIGN, (_, next: string) => (/[a-z]/.test(next) ? next.toUpperCase() : next));
  return RESERVED.has(word) ? `${word}_` : /^\D/.test(word) ? word : `_${word}`;
}

export function stringLiteral(text: string): string {
  const escaped = (char: string) =>
    char.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return JSON.stringify(text).replace(/[\p{C}\u2028\u2029]/gu, escaped);
}

/** A key in an interface or an object literal. Only in brackets is `__proto__` an ordinary one. */
export function keyCode(key: string): string {
  return key === "__proto__" ? '["__proto__"]' : /^[A-Za-z_]\w*$/.test(key) ? key : stringLiteral(key);
}

/** A doc comment with its line end, or `""`. Nothing in it is a tag for a tool. */
export function docComment(text: string | undefined, indent = ""): string {
  const lines: string[] = [];
  for (const paragraph of (text ?? "").split(/\n\s*\n/)) {
    const prose = printable(paragraph.replace(/\s+/g, " ").trim())
      .replaceAll("*/", "*\\/")
      .replace(/(?<!\w)@|@(?=internal|ts-|__)|#(?=__|\s*source)/g, (mark) => `&#${mark.charCodeAt(0)};`);
    if (prose !== "") lines.push(...(lines.length > 0 ? [""] : []), ...prose.match(/\S.{0,108}(?= |$)|\S+/g)!);
  }
  if (lines.length <= 1) return lines.map((line) => `${indent}/** ${line} */\n`).join("");
  return `${indent}/**\n${lines.map((line) => `${indent} * ${line}`.trimEnd()).join("\n")}\n${indent} */\n`;
}

/** The parts on one line between the brackets if they fit, and otherwise each on its own. */
export function bracketed(open: string, parts: readonly string[], close: string, indent = ""): string {
  const pad = open.endsWith("{") && parts.length > 0 ? " " : "";
  const line = open + pad + parts.join(", ") + pad + close;
  if (line.length <= WIDTH / 2 && !line.includes("\n")) return line;
  return `${open}\n${parts.map((part) => `${indent}  ${part},\n`).join("")}${indent}${close}`;
}

export const arrayOf = (type: string): string => (/[|{]/.test(type) ? `(${type})[]` : `${type}[]`);
export const orNull = (type: string): string => (type.endsWith(" | null") ? type : `${type} | null`);

/** Whether this code makes a field and not a kind. The import's name may have underscores added to keep it apart. */
export const isFieldCode = (code: string): boolean => /^(?:optional|one)_*\d*\(/.test(code);

export const tableCode = (entries: readonly (readonly [string, string])[]): string =>
  `{ ${entries.map(([key, text]) => `${keyCode(key)}: ${stringLiteral(text)}`).join(", ")} }`;

const STRING_LITERAL = /"(?:[^"\\]|\\.)*"/g;
/** A bracket, which the `>` of an arrow is not, or a space at which a line may break. */
const BRACKET_OR_BREAK = /[()[\]{}<]|(?<!=)>|(?<=[,+]|=>| =) | (?=\|)/g;

/** Breaks the lines that are too long: after a comma or an arrow, before a bar, and in a long path or requirement. */
export function withShortLines(code: string): string {
  return code.replace(new RegExp(`^(?! *\\/?\\*)( *)\\S.{${WIDTH / 2},}`, "gm"), (line, indent: string) => {
    if (line.length <= WIDTH) return line;
    // Only a path may be split into joined strings. Any other string may also serve as a literal type.
    const isPath = (at: number) =>
      /(?:many_*\d*\(|one_*\d*\(|optional_*\d*\(|^const \S+ = )$/.test(line.slice(Math.max(at - 200, 0), at));
    const cut = line.replace(STRING_LITERAL, (text, at: number) =>
      text.length > WIDTH - 20 && isPath(at) && !text.includes("\\")
        ? text.replace(/[^]{50,90}(?:\||, )(?=[^"])/g, '$&" + "')
        : text,
    );
    const masked = cut.replace(STRING_LITERAL, (text) => '"'.repeat(text.length));
    const lines: string[] = [];
    let [start, lead] = [0, ""];
    while (lead.length + cut.length - start > WIDTH) {
      const end = breakIn(masked, start, WIDTH - lead.length);
      if (end < 0) break;
      lines.push(lead + cut.slice(start, end));
      [start, lead] = [end + 1, `${indent}    `];
    }
    return [...lines, lead + cut.slice(start)].join("\n");
  });
}

/**
 * The index of the space at which to break a line, or -1. Of the spaces within the room, it is the last that lies in
 * the fewest brackets.
 */
function breakIn(line: string, start: number, room: number): number {
  let best = -1;
  let bestDepth = Infinity;
  let depth = 0;
  BRACKET_OR_BREAK.lastIndex = start;
  while (BRACKET_OR_BREAK.test(line)) {
    const at = BRACKET_OR_BREAK.lastIndex - 1;
    if (best >= 0 && at > start + room) break;
    // A break near the start of the line gains too little to be the best.
    const rank = at < start + room / 3 ? 1000 : depth;
    if (line[at] !== " ") depth += "([{<".includes(line[at]) ? 1 : -1;
    else if (rank <= bestDepth && line.slice(start, at).trim() !== "") {
      best = at;
      bestDepth = rank;
    }
  }
  return best;
}
