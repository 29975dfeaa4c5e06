// The paths of shapes, against XPath on a tree.
import { expect, it } from "vitest";
import {
  exists,
  loadDocument,
  many,
  one,
  optional,
  readMatches,
  readObject,
  readObjects,
  readObjectsAsync,
  selectNodes,
  selectValue,
  XmlError,
  XmlNodeReader,
  XmlTextReader,
} from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { randomDocument } from "../support/documents.js";
import { seeded } from "../support/random.js";
import { streamed, utf8 } from "../support/sources.js";
import { wrappers } from "../support/wrapped.js";
import { share } from "./share.js";

const options = { namespaces: { p: "urn:p", q: "urn:q" }, defaultNamespace: "" };
const NAMES = ["a", "item", "p:a", "q:*", "*", "*", "*", "*:a", "*:b"];
const TESTS = [
  "[1]",
  "[2]",
  "[@k]",
  "[@id='1']",
  "[@k='']",
  "[@*][1]",
  "[not(@id) and position() < 3]",
  "[@k != @id or contains(@p:k, 'a')]",
  "[count(@*) mod 2 = 1]",
  "[local-name() = 'a']",
];

function randomSteps({ chance, pick, some }, least) {
  return some(least, 2, () => `${pick(["/", "/", "//"])}${pick(NAMES)}${chance(0.3) ? pick(TESTS) : ""}`).join("");
}

function randomPath(random, isElement) {
  const { chance, pick } = random;
  const start = pick([".", ".", ".", ".", "..", "..", "../..", ""]);
  const last =
    isElement || chance(0.4) ? "" : pick(["/@id", "/@k", "/@*", "/@p:k", "//@k", "/text()", "//text()", "/text()[2]"]);
  return start + randomSteps(random, start === "." || last !== "" ? 0 : 1) + last;
}

function randomFields(random, depth = 0) {
  const { chance, pick, some } = random;
  return some(1, 2, () => {
    const fields = depth < 2 && chance(0.25) ? randomFields(random, depth + 1) : null;
    const paths = some(1, chance(0.3) ? 2 : 1, () => randomPath(random, fields !== null));
    const gives = fields === null && paths.length === 1 && chance(0.2) ? pick(["name()", "local-name()"]) : null;
    return { count: pick(["many", "many", "many", "many", "exists", "optional"]), paths, gives, fields };
  });
}

const toShape = (all) => ({
  ...all.map(({ count, paths, gives, fields }) => {
    const path = paths.join(" | ") + (gives ? `/${gives}` : "");
    return count === "exists" ? exists(path) : { many, optional, one }[count](path, fields ? toShape(fields) : "text");
  }),
});

const REFUSED = "refused";

function byXPath(element, all) {
  const refuse = () => {
    throw new XmlError("UNEXPECTED_NODE", "The data does not fit");
  };
  const set = (path) => new Set(selectNodes(element, path));
  const [later, open] = [set("following::node() | following::*/@*"), set("ancestor::*")];
  return {
    ...all.map(({ count, paths, gives, fields }) => {
      const nodes = selectNodes(element, paths.join(" | "), options);
      if (count === "exists") {
        const isKnown = (path) =>
          selectNodes(element, path, options)
            .slice(0, 1)
            .every((node) => !later.has(node));
        return nodes.some((node) => !later.has(node)) || (paths.every(isKnown) ? false : refuse());
      }
      if (nodes.some((node) => later.has(node) || (!gives && open.has(node))) || (count !== "many" && nodes.length > 1))
        refuse();
      const values = nodes.map((node) => (fields ? byXPath(node, fields) : selectValue(node, gives ?? ".", "string")));
      return count === "many" ? values : (values[0] ?? null);
    }),
  };
}

const outermost = (nodes) => nodes.filter((node) => !nodes.some((other) => other !== node && other.contains(node)));

/** XPath gives nothing where a shape reports a near miss, and so does a shape whose `onUnknown` hears of it. */
async function outcome(records, more = {}) {
  const objects = [];
  try {
    for await (const object of records({ ...options, ...more })) objects.push(object);
    return objects;
  } catch (error) {
    if (error.code === "UNEXPECTED_NODE") return REFUSED;
    if (error.code === "NAME_MISMATCH") return more.onUnknown ? objects : outcome(records, { onUnknown() {} });
    throw error;
  }
}

it("random paths, context included, give what XPath gives, on every backend and for any chunking", async () => {
  const tally = { filled: 0, context: 0, refused: 0 };
  // Fewer seeds than 800 are too few for the rarest of the outcomes that are counted below.
  const seeds = Math.max(share(4000), 800);
  for (let seed = 0; seed < seeds; seed++) {
    const random = seeded(seed);
    const [xml, fields, steps] = [randomDocument(random), randomFields(random), randomSteps(random, 1)];
    const name = random.chance(0.5) ? steps : steps.replace(/^\/+/, "");
    const document = loadDocument(xml);
    const records = outermost(selectNodes(document, name.startsWith("/") ? name : `//${name}`, options));
    const expected = await outcome(() => records.map((record) => byXPath(record, fields)));
    const [shape, note] = [toShape(fields), `seed ${seed}: ${name} ${JSON.stringify(fields)}`];
    for (const { open } of [...backends, ...wrappers])
      expect(await outcome((all) => readObjects(open(xml), name, shape, all)), note).toEqual(expected);
    const stream = () => streamed(utf8(xml), () => random.int(1, 30));
    expect(await outcome((all) => readObjectsAsync(stream(), name, shape, all)), note).toEqual(expected);

    const union = `${steps} | //text() | //@k`;
    const [fromText, fromTree] = [new XmlTextReader(xml), new XmlNodeReader(document)].map((reader) =>
      Array.from(readMatches(reader, union, options), (record) => record.readOuterXml()),
    );
    expect(fromText, note).toEqual(fromTree);

    if (expected === REFUSED) tally.refused++;
    else if (/"[^"]+"[\]}]/.test(JSON.stringify(expected))) tally[note.includes('"..') ? "context" : "filled"]++;
  }
  for (const count of Object.values(tally)) expect(count).toBeGreaterThan((seeds * 150) / 4000);
});

function treeOf(element) {
  const children = [];
  for (const node of Array.from(element.childNodes)) {
    if (node.nodeType === 1) children.push(treeOf(node));
    else if (node.nodeType > 4 || node.data === "") continue;
    else if (typeof children.at(-1) === "string") children[children.length - 1] += node.data;
    else children.push(node.data);
  }
  const attributes = Object.fromEntries(Array.from(element.attributes, ({ name, value }) => [name, value]));
  return { name: element.tagName, namespaceURI: element.namespaceURI ?? "", attributes, children };
}

it("a tree holds all that the DOM holds of elements, attributes and text", () => {
  for (let seed = 0; seed < share(1000); seed++) {
    const xml = randomDocument(seeded(seed));
    const expected = treeOf(loadDocument(xml).documentElement);
    for (const { open } of [...backends, ...wrappers])
      expect(readObject(open(xml), "tree"), `seed ${seed}`).toStrictEqual(expected);
  }
});
