import { expect, it, onTestFinished } from "vitest";
import * as library from "xml-node-reader";
import { writeObject } from "xml-node-reader/writer";
import { XmlError } from "../../src/core/errors.js";
import { QuickMarkup } from "../../src/writer/objects/quick-markup.js";
import { randomDocument, randomShape } from "../support/random-shapes.js";
import { seeded } from "../support/random.js";
import { share } from "./share.js";

const { many, optional, readObject } = library;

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
  for (const { seed, xml, shape, value, options, indent } of cases(share(10_000), false)) {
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
  expect(count).toBeGreaterThan(share(10_000));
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
