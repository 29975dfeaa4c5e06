import { expect, it } from "vitest";
import { createReader, readMatches, readMatchesAsync, readObject, XmlTextReader } from "xml-node-reader";
import { stateOf } from "../oracle/replay.js";
import { randomDocument } from "../support/documents.js";
import { seeded } from "../support/random.js";
import { streamed, utf8 } from "../support/sources.js";
import { share } from "./share.js";

const options = {
  namespaces: { p: "urn:p", q: "urn:q" },
  defaultNamespace: "*",
  variables: { n: 1 },
  functions: {
    odd: (nodes) => nodes.length % 2 === 1,
    kids: (nodes) => nodes.flatMap((node) => [...(node.childNodes ?? [])].filter((child) => child.nodeType === 1)),
  },
};

function randomExpression({ pick, some, chance }) {
  const name = () => pick(["*", "*", "*", "a", "item", "p:a", "*:b"]);
  const path = () =>
    pick([
      name(),
      name(),
      `.//${name()}`,
      `${name()}/${name()}`,
      `${name()}/@*`,
      "text()",
      ".",
      "*[last()]",
      "*/following-sibling::*",
      "*/../@*",
      "(*|@*)[2]",
      "kids(.)",
    ]);
  const test = () =>
    pick([
      path(),
      `not(${path()})`,
      `count(${path()}) > $n`,
      `string-length(${path()}) > 3`,
      `${path()} > 0`,
      `contains(., 'a')`,
      `${path()} = ${path()}`,
      `odd(${path()})`,
      `${path()} and position() < 3`,
      `count(${path()})`,
      `matches(string-join(${path()}, ' '), '\\d')`,
    ]);
  const plain = () => pick(["1", "2", "@k", "not(@id)", "position() > 1"]);
  const last = () =>
    `${name()}${chance(0.2) ? `[${plain()}]` : ""}[${test()}]${some(0, 1, () => `[${chance(0.6) ? plain() : test()}]`).join("")}`;
  return some(
    1,
    2,
    () => pick(["//", "//", "/*/", "/*//", "//*/", "/descendant::", "//*[1]/"]) + (chance(0.9) ? last() : name()),
  ).join(" | ");
}

/** All that a reader says of its nodes from the current one on, or of the first `most`. */
function statesOf(reader, most = Infinity) {
  const states = [];
  do {
    states.push([stateOf(reader), [...reader.getNamespacesInScope(2)], reader.lookupNamespace("p")]);
    while (reader.moveToNextAttribute()) states.push(stateOf(reader));
  } while (states.length < most && reader.read());
  return states;
}

const USES = [
  (record) => statesOf(record),
  (record) => statesOf(record, 2),
  (record) => record.lineNumber,
  (record) => readObject(record, "tree"),
  (record) => Array.from(readMatches(record, ".//*[*]"), (inner) => inner.readOuterXml()),
];

it("a test of content gives on a stream what it gives on a tree, and leaves the reader in the same place", async () => {
  let filled = 0;
  for (let seed = 0; seed < share(1200); seed++) {
    const random = seeded(seed);
    const [xml, expression, use, most] = [
      randomDocument(random),
      randomExpression(random),
      random.pick(USES),
      random.pick([1, 99, 99]),
    ];
    const settings = random.pick([{}, {}, { ignoreWhitespace: true }, { expandEmptyElements: true }]);
    const run = async (reader, loop) => {
      const found = [];
      for await (const record of loop(reader, expression, options)) if (found.push(use(record)) === most) break;
      const after = [stateOf(reader)];
      while (await reader.readAsync()) after.push(stateOf(reader), reader.lookupNamespace(""));
      return { found, after };
    };
    const expected = await run(createReader(xml, settings), readMatches);
    const stream = new XmlTextReader(
      streamed(utf8(xml), () => random.int(1, 30)),
      settings,
    );
    const label = `seed ${seed}: ${expression}`;
    expect(await run(new XmlTextReader(xml, settings), readMatches), label).toEqual(expected);
    expect(await run(stream, readMatchesAsync), label).toEqual(expected);
    expect(await run(createReader(new XmlTextReader(xml), settings), readMatches), label).toEqual(expected);
    filled += Number(expected.found.length > 0);
  }
  expect(filled).toBeGreaterThan(share(400));
});
