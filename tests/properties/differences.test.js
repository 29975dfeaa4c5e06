import { expect, it } from "vitest";
import * as xml from "xml-node-reader";
import { assertSameNodes, backends } from "xml-node-reader/testing";
import { randomDocument, URIS } from "../support/documents.js";
import { seeded } from "../support/random.js";
import { attempt } from "../support/readers.js";
import { share } from "./share.js";

const { exists, first, keyed, many, optional, readObject } = xml;
const NAMES = ["a", "b", "c"];

/** An element as data. Each value is a number of its own, so that it can be found again. */
function randomElement(
  random,
  next = (
    (count) => () =>
      `v${count++}_`
  )(0),
  depth = 0,
) {
  const { chance, pick, some } = random;
  const attributes = ["k", "n"].filter(() => chance(0.4)).map((name) => [name, next()]);
  const isLeaf = depth === 3 || (depth > 0 && chance(0.4));
  const children = isLeaf
    ? [next()]
    : some(1, 4, () => (chance(0.15) ? next() : randomElement(random, next, depth + 1)));
  return { name: depth === 0 ? "r" : pick(NAMES), attributes, children };
}

function written(node, prefix, space, declaration = "") {
  if (typeof node === "string") return `${node}<!---->`;
  const attributes = node.attributes.map(([name, value]) => ` ${name}="${value}"`).join("");
  const content = node.children.map((child) => written(child, prefix, space)).join(space);
  return `<${prefix}${node.name}${declaration}${attributes}>${content}</${prefix}${node.name}>`;
}

function randomFields(random, paths, depth = 0) {
  const { chance, pick, some } = random;
  const fieldFor = (path) => {
    if (/@|text/.test(path)) return pick([many, first])(path, "string");
    if (chance(0.1)) return exists(path);
    const kind =
      depth < 2 && chance(0.5) ? randomFields(random, paths, depth + 1) : pick(["text", "innerXml", "tree", "object"]);
    return chance(0.1) ? keyed(path.replace(/\||$/g, "[@k]$&"), "@k", kind) : pick([many, many, first])(path, kind);
  };
  const own = some(1, 3, () => pick(paths)).filter((path) => depth > 0 || !path.startsWith(".."));
  return { ...[...new Set(own)].map(fieldFor) };
}

it("a document with other prefixes gives the same object, or NAME_MISMATCH with advice that gives it", async () => {
  let refused = 0;
  for (let seed = 0; seed < share(2000); seed++) {
    const random = seeded(seed);
    const root = randomElement(random);
    const asText = (depth) => (depth < 2 && random.chance(0.5) ? fields(depth + 1) : "text");
    const fields = (depth) => ({
      k: optional("@k", "string"),
      ...random.some(1, 3, () =>
        random.pick([many, first])(random.pick([...NAMES, "a/b", "b|c", ".//c"]), asText(depth)),
      ),
    });
    const shape = fields(0);
    const expected = readObject(written(root, "", "", ' xmlns="u"'), shape);
    const reader = () => random.pick(backends).open(written(root, "p:", "", ' xmlns:p="u"'));
    const found = await attempt(() => readObject(reader(), shape));
    if (found instanceof Error) {
      refused++;
      expect(found, `seed ${seed}`).toMatchObject({
        code: "NAME_MISMATCH",
        advice: expect.stringContaining('defaultNamespace: "*"'),
      });
    } else expect(found, `seed ${seed}`).toEqual(expected);
    expect(readObject(reader(), shape, { defaultNamespace: "*" }), `seed ${seed}`).toEqual(expected);
  }
  expect(refused).toBeGreaterThan(share(1000));
  expect(refused).toBeLessThan(share(1950));
});

it("what a shape takes and what onUnknown hears of account for every value, and for none twice", () => {
  const PLAIN = [...NAMES, "@k", "@n", "a/b", "b/@k", "text()"];
  const tally = { taken: 0, reported: 0 };
  for (let seed = 0; seed < share(4000); seed++) {
    const random = seeded(seed);
    const text = written(randomElement(random), "", random.pick(["", "\n "]));
    const shape = randomFields(
      random,
      random.chance(0.5) ? PLAIN : [...PLAIN, "*", ".//c", "a[2]", "b|c", "../@n", "*/@*", "c//@k"],
    );
    const heard = [];
    const value = readObject(random.pick(backends).open(text), shape, { onUnknown: (error) => heard.push(error) });
    const document = xml.loadDocument(text);
    // A path leaves out "[1]", and that of a text does not say which it is.
    const valuesOf = ({ path, reason }) =>
      path.endsWith("text()") ? reason : String(xml.selectNode(document, path.replace(/(?<=\/\w)(?=\/|$)/g, "[1]")));
    const [taken, reported] = [JSON.stringify(value), heard.map(valuesOf).join()];
    for (const token of text.match(/v\d+_/g) ?? []) {
      expect([taken.includes(token), reported.includes(token)], `seed ${seed}: ${token}`).toContain(true);
      expect(taken.includes(token) && reported.includes(token), `seed ${seed}: ${token}`).toBe(false);
      tally[taken.includes(token) ? "taken" : "reported"]++;
    }
  }
  expect(Math.min(tally.taken, tally.reported)).toBeGreaterThan(share(5000));
});

it("renameNamespaces reads a document as if it had been written with the new names", () => {
  for (let seed = 0; seed < share(1000); seed++) {
    const random = seeded(seed);
    const text = randomDocument(random, { hasDoctype: false });
    const from = random.pick(URIS);
    for (const { open } of backends)
      assertSameNodes(open(text, { renameNamespaces: { [from]: "urn:new" } }), open(text.replaceAll(from, "urn:new")));
    // Whatever the keys, the declarations that it shows agree with the names.
    const renameNamespaces = Object.fromEntries(
      random.some(1, 3, () => [random.pick([from, "", "*"]), random.pick(["", "urn:new"])]),
    );
    const names = (tree) => (typeof tree === "string" ? [] : [tree.name, tree.namespaceURI, tree.children.map(names)]);
    const markup = (tree) =>
      typeof tree === "string"
        ? "x"
        : `<${tree.name}${Object.entries(tree.attributes)
            .map(([name, value]) => ` ${name}="${name.startsWith("xml") ? value.replace(/[&<"]/g, "") : ""}"`)
            .join("")}>${tree.children.map(markup).join("")}</${tree.name}>`;
    const read = () =>
      readObject(random.pick(backends).open(text.replaceAll("p:k", "p:m"), { renameNamespaces }), "tree");
    expect(names(readObject(markup(read()), "tree")), `seed ${seed}`).toEqual(names(read()));
  }
});
