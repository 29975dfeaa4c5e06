// Seeded shapes, and documents that they often match.
import * as library from "xml-node-reader";

const { choice, first, keyed, many, nullable, one, optional, otherAttributes, otherElements, transform } = library;
const NAMESPACES = 'xmlns:p="urn:p" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

/** Few names and values, so that random shapes often match, and overlap. */
export function randomDocument({ pick, chance, some }) {
  const text = () => pick(["1", "2", "02", "", "1 2", "p:x", "&lt;&#13;"]);
  const attributes = () =>
    ["k", "n", "p:k"].flatMap((name) => (chance(0.4) ? ` ${name}="${text()}"` : [])).join("") +
    (chance(0.03) ? ' xsi:nil="true"' : "");
  const element = (depth, name = pick(["a", "a", "b", "c", "p:a"])) => {
    const content = depth > 2 || chance(0.5) ? text() : children(depth + 1);
    return `<${name}${attributes()}>${content}</${name}>`;
  };
  const children = (depth) => some(0, 3, () => (chance(0.85) ? element(depth) : pick([text(), "<!--c-->"]))).join("");
  return `<r ${NAMESPACES}${pick(["", "", ' xmlns="urn:d"'])}${attributes()}>${children(0)}</r>`;
}

export function randomShape({ pick, chance, some }, isPlain) {
  const twice = transform(
    "string",
    (text) => [text],
    ([text]) => text,
  );
  const leaf = () =>
    pick([
      "string",
      "string",
      "token",
      "int",
      "int?",
      "string?",
      "decimal?",
      "token[]",
      ...(isPlain ? [] : [twice, "QName"]),
    ]);
  const step = () =>
    pick(isPlain ? ["a", "b", "c"] : ["a", "a", "b", "c", "p:a", "a[@k='1']", "a[@k='2']", "b[2]", "b[1]", "a|b", "*"]);
  const kind = (depth) => {
    if (depth > 1 || chance(0.5)) return chance(0.15) ? nullable(leaf()) : leaf();
    if (isPlain || chance(0.6)) return fields(depth + 1);
    const cases = () => choice({ a: kind(depth + 1), b: kind(depth + 1), "*": "tree" });
    const byValue = () => choice({ 1: kind(depth + 1), "": kind(depth + 1) }, "@n");
    return pick([
      () => pick(["tree", "text", "innerXml", "outerXml", "object"]),
      cases,
      byValue,
      () => field(depth + 1),
    ])();
  };
  const field = (depth) => {
    const count = pick([one, optional, optional, first, many, many]);
    const via = !isPlain && chance(0.25) ? `${pick(["a", "b", "a[@k='1']"])}/` : "";
    if (chance(0.25)) return count(via + pick(isPlain ? ["@k", "@n"] : ["@k", "@n", "@p:k", "text()", "."]), leaf());
    if (isPlain || chance(0.85)) return count(via + step(), kind(depth));
    return pick([otherElements, otherAttributes, () => keyed(step(), pick(["@k", "name()", "c"]), kind(depth))])();
  };
  const fields = (depth) => Object.fromEntries(some(1, 3, (index) => [`f${index}`, field(depth)]));
  return fields(0);
}
