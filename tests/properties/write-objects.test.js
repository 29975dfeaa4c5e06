import { expect, it, onTestFinished } from "vitest";
import * as library from "xml-node-reader";
import { writeObject } from "xml-node-reader/writer";
import { XmlError } from "../../src/core/errors.js";
import { QuickMarkup } from "../../src/writer/objects/quick-markup.js";
import { seeded } from "../support/random.js";
import { share } from "./share.js";

const { choice, first, keyed, many, nullable, one, optional, otherAttributes, otherElements, readObject, transform } =
  library;
const NAMESPACES = 'xmlns:p="urn:p" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

/** Few names and values, so that random shapes often match, and overlap. */
function randomDocument({ pick, chance, some }) {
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

function randomShape({ pick, chance, some }, isPlain) {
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

/** The shapes that can be written, each with a value that it has read. */
function* cases(count, isPlain) {
  for (let seed = 0; seed < count; seed++) {
    const random = seeded(seed);
    const shape = randomShape(random, isPlain);
    const options = random.pick([
      {},
      { namespaces: { p: "urn:p" } },
      { namespaces: { p: "urn:p" }, defaultNamespace: "urn:d" },
    ]);
    for (let tries = 0; tries < 8; tries++) {
      const xml = randomDocument(random);
      let value;
      try {
        value = readObject(xml, shape, options);
      } catch {
        continue;
      }
      yield { seed, xml, shape, value, options, indent: random.chance(0.5) };
    }
  }
}

it("reads what it has written as an equal value, or refuses the shape", () => {
  let count = 0;
  for (const { seed, xml, shape, value, options, indent } of cases(share(20_000), false)) {
    let again;
    try {
      again = writeObject(value, shape, { ...options, element: "r", indent });
      expect(readObject(again, shape, options)).toEqual(value);
      count++;
    } catch (error) {
      if (again === undefined && /cannot be written/.test(error.message)) continue;
      throw new Error(`Seed ${seed}: ${xml}\nwas written as ${again}`, { cause: error });
    }
  }
  expect(count).toBeGreaterThan(share(20_000));
});

it("writes the same by the fast path, at the start of an output and late in it", () => {
  const { element } = QuickMarkup.prototype;
  let [count, quick, isOn] = [0, 0, true];
  // A spy would keep each of the millions of calls.
  QuickMarkup.prototype.element = function (...values) {
    const markup = isOn ? element.apply(this, values) : null;
    if (markup?.startsWith("<r ") || markup?.startsWith("<r><")) quick++;
    return markup;
  };
  onTestFinished(() => void (QuickMarkup.prototype.element = element));
  for (const { shape, value, options, indent } of cases(share(600), true)) {
    const list = { filler: many("f", "int"), record: optional("r", shape) };
    const settings = { ...options, element: "all", indent, omitXmlDeclaration: true };
    const written = (length, isQuick) => {
      isOn = isQuick;
      return writeObject({ filler: Array(length).fill(1), record: value }, list, settings);
    };
    let slow;
    try {
      slow = written(1, false);
    } catch (error) {
      if (/cannot be written/.test(error.message)) continue;
      throw error;
    }
    expect(written(1, true)).toBe(slow);
    // Only the short output knows at its root whether the prefix will be needed.
    const recordIn = (xml) => xml.split("</f>").at(-1);
    expect(recordIn(written(10_001, true)).replace(/ xmlns:xsi=".*?"/g, "")).toBe(recordIn(slow));
    count++;
  }
  expect(count).toBeGreaterThan(share(600));
  // Only the source's class is counted. The built package has its own.
  if (library.XmlError === XmlError) expect(quick).toBeGreaterThan(share(2000));
});
