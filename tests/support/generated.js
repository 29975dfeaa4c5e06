import { transformSync } from "esbuild";
import * as library from "xml-node-reader";

/** The exports of a generated module. */
export function evaluate(code) {
  const module = { exports: {} };
  new Function("module", "exports", "require", transformSync(code, { loader: "ts", format: "cjs" }).code)(
    module,
    module.exports,
    () => library,
  );
  return module.exports;
}

/** The options that a generated module must compile under. */
export const STRICTEST = {
  noUnusedLocals: true,
  noUnusedParameters: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
};

const isPlain = (value) => Array.isArray(value) || (value && Object.getPrototypeOf(value) === Object.prototype);

function leavesOf(value, leaves = []) {
  if (!isPlain(value) || (typeof value.localName === "string" && typeof value.prefix === "string")) leaves.push(value);
  else for (const each of Object.values(value)) leavesOf(each, leaves);
  return leaves;
}

/** Every attribute's value, and the text of each element, or each run of it where there are children too. */
function valuesOf(element, isKnown, values = []) {
  for (const { namespaceURI, value } of Array.from(element.attributes))
    if (!/\/xmlns\/$|XMLSchema-instance$/.test(namespaceURI) && isKnown(namespaceURI ?? "")) values.push(value);
  const children = Array.from(element.childNodes);
  const isText = ({ nodeType }) => nodeType === 3 || nodeType === 4;
  const runs = [""];
  for (const child of children) {
    if (isText(child)) runs[runs.length - 1] += child.data;
    else if (child.nodeType === 1) runs.push("");
  }
  values.push(...runs.filter((run) => /\S/.test(run)));
  for (const child of children)
    if (child.nodeType === 1 && isKnown(child.namespaceURI ?? "")) valuesOf(child, isKnown, values);
  return values;
}

const tokensOf = (text) => text.split(/[ \t\r\n]+/).filter(Boolean);

/** The spellings that a value may have had. Numbers are compared by value. */
function spellingsOf(value) {
  if (value instanceof Uint8Array)
    return ["hex", "base64"].map((encoding) => Buffer.from(value).toString(encoding).toLowerCase());
  if (typeof value === "boolean") return [String(value), String(Number(value))];
  if (value?.localName !== undefined) return [value.prefix ? `${value.prefix}:${value.localName}` : value.localName];
  return typeof value === "number" ? [`number ${value}`] : tokensOf(String(value));
}

/** The first value of the document that the typed object has no equal of, or undefined. */
export function lostInTyped(document, object, counts = () => true) {
  const known = new Set(leavesOf(object).flatMap(spellingsOf));
  const isKnown = (token) => {
    const number = Number(token.replace("INF", "Infinity"));
    const isDecimal = /^[+-]?(?:\d+\.?\d*|\.\d+)$/.test(token);
    const numeric =
      Number.isNaN(number) && token !== "NaN" ? [] : [`number ${number}`, `number ${Math.fround(number)}`];
    return (
      [token, token.toLowerCase(), ...numeric].some((each) => known.has(each)) ||
      (isDecimal && known.has(String(library.toDecimal(token))))
    );
  };
  return valuesOf(document.documentElement, counts).find(
    (value) => !tokensOf(value).every(isKnown) && !isKnown(tokensOf(value).join("")),
  );
}

/** The strings under these keys or kinds, in the order in which the object has them. */
export function textsUnder(name, value, isUnder = false) {
  if (typeof value === "string") return isUnder ? [value] : [];
  if (!isPlain(value)) return [];
  if (value.kind === name) return textsUnder(name, value.value, true);
  if (value.name?.endsWith?.(`:${name}`) && value.children) return value.children;
  return Object.entries(value).flatMap(([key, each]) =>
    textsUnder(name, each, key === name || (isUnder && (key === "value" || Array.isArray(value)))),
  );
}

/** For an object that was read with every type as a string: the first value that it has less often than the document. */
export function lostInStrings(document, object, isKnown = () => true) {
  const counts = new Map();
  for (const token of leavesOf(object).flatMap((leaf) => (typeof leaf === "string" ? tokensOf(leaf) : [])))
    counts.set(token, (counts.get(token) ?? 0) + 1);
  const take = (token) => counts.get(token) > 0 && counts.set(token, counts.get(token) - 1);
  return valuesOf(document.documentElement, isKnown).find((value) => !tokensOf(value).every(take));
}
