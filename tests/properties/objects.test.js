import { expect, it } from "vitest";
import {
  createReader,
  loadDocument,
  many,
  one,
  optional,
  readObject,
  readObjectAsync,
  selectNodes,
  selectReaders,
  selectValue,
  XmlError,
  XmlTextReader,
} from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { randomDocument } from "../support/documents.js";
import { seeded } from "../support/random.js";
import { streamed, utf8 } from "../support/sources.js";
import { streamWrappers, wrappers } from "../support/wrapped.js";
import { share } from "./share.js";

const options = { namespaces: { p: "urn:p", q: "urn:q" }, defaultNamespace: "" };
const COUNTS = { one, optional, many };

/** Fields as plain descriptions, from which both a shape and XPath lookups are made. */
function randomFields(random, depth = 0) {
  const { chance, pick, some } = random;
  return some(1, 3, () => {
    const steps = some(0, 2, () => pick(["a", "item", "p:a", "q:b", "*", "*", "*:a", "*:b"]));
    const attribute = chance(0.3) ? [pick(["@id", "@k", "@p:k", "@*", "@*:k", "@xml:lang"])] : [];
    const isNested = attribute.length === 0 && depth < 2 && chance(0.3);
    const kind = isNested
      ? randomFields(random, depth + 1)
      : pick(["text", "text", "outerXml", attribute.length || chance(0.2) ? "string" : "text"]);
    return {
      count: chance(0.85) ? "many" : pick(["one", "optional"]),
      path: [...steps, ...attribute].join("/") || ".",
      kind,
    };
  });
}

const toShape = (fields) => ({
  ...fields.map(({ count, path, kind }) => COUNTS[count](path, Array.isArray(kind) ? toShape(kind) : kind)),
});

function byXPath(element, fields) {
  const refuse = () => {
    throw new XmlError("UNEXPECTED_NODE", "The data does not fit");
  };
  const valueOf = (node, kind) => {
    if (Array.isArray(kind)) return byXPath(node, kind);
    if (kind === "outerXml") return selectReaders(node, ".")[0].readOuterXml();
    return kind === "string" && selectNodes(node, "*").length > 0 ? refuse() : selectValue(node, ".", "string");
  };
  return {
    ...fields.map(({ count, path, kind }) => {
      const values = selectNodes(element, path, options).map((node) => valueOf(node, kind));
      if (count === "many") return values;
      return values.length > 1 || (count === "one" && values.length === 0) ? refuse() : (values[0] ?? null);
    }),
  };
}

const outcome = async (action) => {
  try {
    return await action();
  } catch (error) {
    if (error instanceof XmlError) return error.code;
    throw error;
  }
};

it("a random shape gives what XPath gives for its paths, on every backend and for any chunking", async () => {
  let filled = 0;
  for (let seed = 0; seed < share(700); seed++) {
    const random = seeded(seed);
    const [xml, fields] = [randomDocument(random), randomFields(random)];
    const expected = await outcome(() => byXPath(loadDocument(xml).documentElement, fields));
    const stream = () => new XmlTextReader(streamed(utf8(xml), () => random.int(1, 30)));
    // XPath gives nothing where a shape reports a near miss, and so does a shape whose `onUnknown` hears of it.
    const read = async (call, source) => {
      const value = await outcome(() => call(source(), toShape(fields), options));
      return value === "NAME_MISMATCH"
        ? outcome(() => call(source(), toShape(fields), { ...options, onUnknown() {} }))
        : value;
    };
    for (const { open } of streamWrappers)
      expect(await read(readObjectAsync, () => open(xml)), `seed ${seed}`).toEqual(expected);
    for (const { open } of [...backends, ...wrappers])
      expect(await read(readObject, () => open(xml)), `seed ${seed}`).toEqual(expected);
    expect(await read(readObjectAsync, stream), `seed ${seed}`).toEqual(expected);
    expect(await readObjectAsync(stream()), `seed ${seed}`).toEqual(readObject(createReader(xml)));
    filled += Number(/"[^"]+"[\]}]/.test(JSON.stringify(expected)));
  }
  expect(filled).toBeGreaterThan(share(250));
});
