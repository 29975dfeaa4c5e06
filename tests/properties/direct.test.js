import { afterEach, expect, it, vi } from "vitest";
import * as xml from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { XmlError } from "../../src/core/errors.js";
import { OpenValue } from "../../src/objects/collect/direct/open-value.js";
import { Values } from "../../src/objects/collect/general/values.js";
import { randomDocument } from "../support/documents.js";
import { seeded } from "../support/random.js";
import { streamed, utf8 } from "../support/sources.js";
import { wrappers } from "../support/wrapped.js";
import { share } from "./share.js";

const { choice, exists, first, keyed, many, nullable, one, oneOf, optional, shape, transform } = xml;

const CHILDREN = [
  ["a", "b/@k", "b/item", "p:a|q:b"],
  ["item", "item/@id", "*:a", "é/a/text()"],
  ["a[1]", "a[2]", "item[@id='1']", "item[@id='x'][1]/a", "b[@k or @lang='en']"],
  ["a[position() > 1]", "*:item[2]/@id", "b[1]", "b[1]/@k"],
  ["*|text()"],
  ["*"],
  ["."],
];
const CONTEXT = ["../@id", "/*/@k", "../a", "../item/@id", "../a|a"];
const [DIRECT, OVERLAPPING] = ["@z", "@z|@z"];
const ATTRIBUTES = [["@id", "@k", "@p:k", "@lang"], ["@*"], ["@id|@xml:lang"]];

function refuseX(value) {
  if (value === "x") throw new Error("No x.");
  return [value];
}

/** Fields whose paths seldom overlap, of every count and kind. Each object of them has a field `z`, whose path `pathOfZ` gives. */
function randomFields(random, depth, pathOfZ) {
  const { chance, pick } = random;
  function kindFor(path) {
    const isLeaf = /@|text/.test(path);
    if (chance(0.1)) return pick([nullable, xml.unextended, (kind) => transform(kind, refuseX)])(kindFor(path));
    if (chance(0.1)) return choice({ a: kindFor(path), "#text": "string", ...(chance(0.9) && { "*": "outerXml" }) });
    if (!isLeaf && chance(0.2))
      return shape({
        value: one(".", pick(["string", "int?"])),
        id: pick([optional, many, one])("@id", "string"),
        z: exists(pathOfZ()),
      });
    if (!isLeaf && depth < 3 && chance(0.5))
      return shape(randomFields(random, depth + 1, pathOfZ), chance(0.05) ? { element: "a" } : {});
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
  return { ...[...paths.map(fieldFor), ...others.map((make) => make())], z: exists(pathOfZ()) };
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

afterEach(() => vi.restoreAllMocks());

it("the fast path for shapes gives the values and the errors that the general one does", async () => {
  const seen = { object: 0, string: 0, undefined: 0 };
  const starts = [OpenValue, Values].map(({ prototype }) => vi.spyOn(prototype, "startObject"));
  /** By the variant of the shape, how many objects the fast collector has started, and how many the general one. */
  const started = { fast: [0, 0], mixed: [0, 0], general: [0, 0] };
  for (let seed = 0; seed < share(1500); seed++) {
    const random = seeded(seed);
    const nil = (tag) =>
      random.chance(0.1) ? `${tag} xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="1"` : tag;
    const leaves = () => random.some(0, 2, () => random.pick(["<a>1</a>", "<a>x</a>", "<item>2</item>"])).join("\n ");
    const text = randomDocument(random)
      .replace(/<item(?=[\s/>])/g, nil)
      .replace(/(?=<\/)/g, leaves);
    const options = random.pick([{}, { namespaces: { p: "urn:p", q: "urn:q" }, defaultNamespace: "" }]);
    const context = random.chance(0.3) && { up: random.pick([optional, many])(random.pick(CONTEXT), "text") };
    const variant = (pathOfZ) => shape({ ...randomFields(seeded(seed + 1e6), 0, pathOfZ), ...context }, options);
    const kinds = {
      fast: variant(() => DIRECT),
      mixed: variant(() => random.pick([DIRECT, OVERLAPPING])),
      general: variant(() => OVERLAPPING),
    };
    const name = random.pick(["/*", "/*/*"]);
    const [hasUnknown, hasBadValue] = [
      random.pick([null, null, "throw", true]),
      random.pick([null, null, 0, undefined]),
    ];
    /** The records, and then what each hook has heard. */
    const read = async (call, source, variant) => {
      for (const spy of starts) spy.mockClear();
      const heard = [];
      const hear = ({ path, message }) => void heard.push(`${path} ${message}`);
      const hooks = {
        ...(hasUnknown && { onUnknown: hasUnknown === true ? hear : hasUnknown }),
        ...(hasBadValue !== null && { onBadValue: () => hasBadValue }),
      };
      const all = await outcomes(call(source, name, kinds[variant], hooks));
      for (const [index, spy] of starts.entries()) started[variant][index] += spy.mock.calls.length;
      // After a record's first error nothing more is heard of it, and the collectors may find that at different times.
      return all.some((each) => typeof each === "string") && hasUnknown ? all : [...all, heard];
    };
    for (const { open } of [...backends, wrappers[seed % wrappers.length]]) {
      const expected = await read(xml.readObjects, open(text), "general");
      for (const variant of ["fast", "mixed"])
        expect(await read(xml.readObjects, open(text), variant), `seed ${seed}`).toStrictEqual(expected);
    }
    const expected = await read(xml.readObjects, text, "general");
    for (const variant of Object.keys(kinds)) {
      const stream = streamed(utf8(text), () => random.int(1, 30));
      expect(await read(xml.readObjectsAsync, stream, variant), `seed ${seed}`).toStrictEqual(expected);
    }
    for (const each of expected) seen[typeof each]++;
  }
  expect(Math.min(seen.object, seen.string)).toBeGreaterThan(share(500));
  // The spies see only the source. `npm run test:huge` runs this property on the build.
  if (xml.XmlError !== XmlError) return;
  const fastShare = ([fast, general]) => fast / (fast + general);
  expect(fastShare(started.fast)).toBeGreaterThan(0.35);
  expect(fastShare(started.mixed)).toBeGreaterThan(0.1);
  expect(fastShare(started.mixed)).toBeLessThan(0.3);
  expect(fastShare(started.general)).toBe(0);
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
