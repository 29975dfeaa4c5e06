import { ncNameSource, skipSpace } from "../../core/chars.js";
import { XPathError } from "../../core/errors.js";
import { quote } from "../../core/strings.js";
import { library, type Parser, type Syntax } from "./syntax-tree.js";

const SYMBOLS = new Map(
  Object.entries({
    "..": "DOUBLEDOT",
    "::": "DOUBLECOLON",
    "//": "DOUBLESLASH",
    "!=": "NOTEQUAL",
    "<=": "LESSTHANOREQUAL",
    ">=": "GREATERTHANOREQUAL",
    "=": "EQUALS",
    "<": "LESSTHAN",
    ">": "GREATERTHAN",
    "+": "PLUS",
    "-": "MINUS",
    "|": "BAR",
    "/": "SLASH",
    "(": "LEFTPARENTHESIS",
    ")": "RIGHTPARENTHESIS",
    ",": "COMMA",
    "@": "AT",
    "[": "LEFTBRACKET",
    "]": "RIGHTBRACKET",
    ".": "DOT",
    $: "DOLLAR",
  }),
);

const OPERATOR_NAMES = new Map(
  Object.entries({ and: "AND", or: "OR", mod: "MOD", div: "DIV", "*": "MULTIPLYOPERATOR" }),
);

/** After one of these an operand has ended, so `*` and `div` are operators. */
const OPERAND_ENDS = new Set([
  ...["RIGHTPARENTHESIS", "RIGHTBRACKET", "DOT", "DOUBLEDOT", "LITERAL", "NUMBER"],
  ...["QNAME", "ASTERISKNAMETEST", "NCNAMECOLONASTERISK"],
]);

/** Made on first use, since its classes take a while to compile. */
let tokenPattern: RegExp | undefined;
const createTokenPattern = (name = ncNameSource()): RegExp =>
  new RegExp(
    String.raw`"[^"]*"|'[^']*'|\d+(?:\.\d*)?|\.\d+|\.\.|::|//|[!<>]=|\*:${name}|[=<>+\-|/(),@[\].$*]|${name}(?::(?:\*|${name}))?`,
    "uy",
  );

const END_OF_INPUT = 1;

export function invalidExpression(source: string, reason: string): XPathError {
  return new XPathError(`The XPath expression ${quote(source)} ${reason}.`);
}

// 3.7 Lexical Structure
function typeOf(token: string, previous: string, following: string): string {
  if (/^["']/.test(token)) return "LITERAL";
  if (/^\.?\d/.test(token)) return "NUMBER";
  const symbol = SYMBOLS.get(token) ?? (OPERAND_ENDS.has(previous) ? OPERATOR_NAMES.get(token) : undefined);
  if (symbol !== undefined) return symbol;
  if (token.endsWith("*")) return token === "*" ? "ASTERISKNAMETEST" : "NCNAMECOLONASTERISK";
  if (following.startsWith("::")) return "AXISNAME";
  if (!following.startsWith("(")) return "QNAME";
  if (token === "processing-instruction" && !/^\(\s*\)/.test(following)) return "PROCESSINGINSTRUCTIONWITHLITERAL";
  return /^(?:comment|text|node|processing-instruction)$/.test(token) ? "NODETYPE" : "FUNCTIONNAME";
}

/**
 * Stands in for the package's tokenizer, which misreads `f(a, div)`, `count (a)` and `child :: a`, knows only the
 * names of XML's fourth edition, and reports no places. It gives `*:name` as a name whose prefix is `*`.
 */
function tokenize(source: string): { types: number[]; values: string[]; offsets: number[] } {
  const tokens = { types: [] as number[], values: [] as string[], offsets: [] as number[] };
  let type = "";
  for (let pos = skipSpace(source, 0); pos < source.length;) {
    tokenPattern ??= createTokenPattern();
    tokenPattern.lastIndex = pos;
    const token = tokenPattern.exec(source)?.[0];
    if (token === undefined) {
      const what = /["']/.test(source[pos]) ? "a string that is never closed" : `an unexpected ${quote(source[pos])}`;
      throw invalidExpression(source, `has ${what} at position ${pos + 1}`);
    }
    tokens.offsets.push(pos);
    pos = skipSpace(source, pos + token.length);
    type = typeOf(token, type, source.slice(pos));
    if (type === "AXISNAME" && !Object.values(library().Step.STEPNAMES).includes(token)) {
      throw invalidExpression(source, `uses the unknown axis ${quote(token)}`);
    }
    tokens.types.push(library().XPathParser[type]);
    tokens.values.push(type === "LITERAL" ? token.slice(1, -1) : token);
  }
  tokens.types.push(END_OF_INPUT);
  return tokens;
}

let parser: Parser | undefined;

/** The package's syntax tree for an expression. */
export function parse(source: string): Syntax {
  const { types, values, offsets } = tokenize(source);
  // The parser does not say where it stopped, but it was at the last token that it asked for.
  let last = 0;
  const watched = new Proxy(values, { get: (tokens, index) => tokens[(last = Number(index))] });
  parser ??= new (library().XPathParser)();
  parser.tokenize = () => [types, watched];
  try {
    return parser.parse(source).expression;
  } catch {
    if (last >= values.length) throw invalidExpression(source, values.length === 0 ? "is empty" : "ends too early");
    throw invalidExpression(source, `has an unexpected ${quote(values[last])} at position ${offsets[last] + 1}`);
  }
}
