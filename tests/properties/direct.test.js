import { expect, it } from "vitest";
import * as xml from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { randomDocument } from "../support/documents.js";
import { seeded } from "../support/random.js";
import { streamed, utf8 } from "../support/sources.js";
import { wrappers } from "../support/wrapped.js";
import { share } from "./share.js";

const { choice, exists, first, keyed, many, nullable, one, oneOf, optional, shape, transform } = xml;

const CHILDREN = [
  ["a", "b/@k", "b/item", "p:a|q:b"],
  ["item", "item/@id", "*:a", "é/a/text()"],
  ["*|text()"],
  ["*"],
  ["."],
];
const ATTRIBUTES = [["@id", "@k", "@p:k", "@lang"], ["@*"], ["@id|@xml:lang"]];

function refuseX(value) {
  if (value === "x") throw new Error("No x.");
  return [value];
}

/** Fields whose paths seldom overlap, of every count and kind. */
function randomFields(random, depth) {
  const { chance, pick } = random;
  function kindFor(path) {
    const isLeaf = /@|text/.test(path);
    if (chance(0.1)) return pick([nullable, xml.unextended, (kind) => transform(kind, refuseX)])(kindFor(path));
    if (chance(0.1)) return choice({ a: kindFor(path), "#text": "string", ...(chance(0.9) && { "*": "outerXml" }) });
    if (!isLeaf && chance(0.2))
      return shape({ value: one(".", pick(["string", "int?"])), id: pick([optional, many, one])("@id", "string") });
    if (!isLeaf && depth < 3 && chance(0.5))
      return shape(randomFields(random, depth + 1), chance(0.05) ? { element: "a" } : {});
    if (chance(isLeaf ? 0.7 : 0.15)) return pick(["string", "string", "token?", "int?", oneOf("1", "en", "")]);
    return pick(isLeaf ? ["text", "outerXml"] : ["text", "innerXml", "outerXml", "object", "tree"]);
  }
  function fieldFor(path) {
    if (chance(0.05)) return exists(path);
    if (chance(0.05) && !/@|text/.test(path)) return keyed(path, "@id", kindFor(path));
    return pick(chance(0.7) ? [many] : [one, optional, first, (...both) => optional(...both, "none")])(
      path,
      kindFor(path),
    );
  }
  const paths = [...pick(CHILDREN), ...pick(ATTRIBUTES)].filter(() => chance(0.7));
  const others = random.some(0, 2, () => pick([xml.otherElements, xml.otherAttributes])).filter(() => chance(0.5));
  return { ...[...paths.map(fieldFor), ...others.map((make) => make())] };
}

/** Each record, or the message of its error. */
async function outcomes(records) {
  const all = [];
  for (let isDone = false; !isDone;) {
    try {
      const next = await records.next();
      all.push(next.value);
      isDone = next.done;
    } catch (error) {
      if (!(error instanceof xml.XmlError)) throw error;
      all.push(`${error.code} ${error.path} ${error.message}`);
    }
  }
  return all;
}

it("the fast path for shapes gives the values and the errors that the general one does", async () => {
  const seen = { object: 0, string: 0, undefined: 0 };
  for (let seed = 0; seed < share(1500); seed++) {
    const random = seeded(seed);
    const nil = (tag) =>
      random.chance(0.1) ? `${tag} xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="1"` : tag;
    const leaves = () => random.some(0, 2, () => random.pick(["<a>1</a>", "<a>x</a>", "<item>2</item>"])).join("\n ");
    const text = randomDocument(random)
      .replace(/<item(?=[\s/>])/g, nil)
      .replace(/(?=<\/)/g, leaves);
    const fields = randomFields(random, 0);
    const options = random.pick([{}, { namespaces: { p: "urn:p", q: "urn:q" }, defaultNamespace: "" }]);
    // Two paths to one node take the general collector.
    const [fast, general] = ["@z", "@z|@z"].map((path) => shape({ ...fields, z: exists(path) }, options));
    const name = random.pick(["/*", "/*/*"]);
    const [hasUnknown, hasBadValue] = [
      random.pick([null, null, "throw", true]),
      random.pick([null, null, 0, undefined]),
    ];
    /** The records, and then what each hook has heard. */
    const read = async (call, source, kind) => {
      const heard = [];
      const hear = ({ path, message }) => void heard.push(`${path} ${message}`);
      const hooks = {
        ...(hasUnknown && { onUnknown: hasUnknown === true ? hear : hasUnknown }),
        ...(hasBadValue !== null && { onBadValue: () => hasBadValue }),
      };
      const all = await outcomes(call(source, name, kind, hooks));
      // After a record's first error nothing more is heard of it, and the collectors may find that at different times.
      return all.some((each) => typeof each === "string") && hasUnknown
        ? all.map((each) => typeof each)
        : [...all, heard];
    };
    for (const { open } of [...backends, ...wrappers]) {
      const expected = await read(xml.readObjects, open(text), general);
      expect(await read(xml.readObjects, open(text), fast), `seed ${seed}`).toStrictEqual(expected);
    }
    const expected = await read(xml.readObjects, text, general);
    for (const kind of [fast, general]) {
      const stream = streamed(utf8(text), () => random.int(1, 30));
      expect(await read(xml.readObjectsAsync, stream, kind), `seed ${seed}`).toStrictEqual(expected);
    }
    for (const each of expected) seen[typeof each]++;
  }
  expect(Math.min(seen.object, seen.string)).toBeGreaterThan(share(500));
});

it("without a shape, the fast path for leaves gives what a tree or a cut stream does", async () => {
  for (let seed = 0; seed < share(1000); seed++) {
    const random = seeded(seed);
    const text = randomDocument(random);
    const name = random.pick(["/*", "/*/*"]);
    const expected = await outcomes(xml.readObjects(xml.createReader(text), name));
    expect(await outcomes(xml.readObjects(text, name)), `seed ${seed}`).toStrictEqual(expected);
    const stream = streamed(utf8(text), () => random.int(1, 30));
    expect(await outcomes(xml.readObjectsAsync(stream, name)), `seed ${seed}`).toStrictEqual(expected);
  }
});
