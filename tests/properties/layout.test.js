import { expect, it } from "vitest";
import { backends } from "xml-node-reader/testing";
import { CONSUMERS, LOOPS } from "../support/loops.js";
import { seeded } from "../support/random.js";
import { share } from "./share.js";

/** An element as its tags, between which white space may stand, with the text of a leaf joined to them. */
function randomElement(random, name, depth = 0) {
  const { chance, int, pick, some } = random;
  if (depth === 2 || chance(0.4)) return [pick([`<${name}/>`, `<${name} k="v">${int(0, 99)}</${name}>`])];
  const children = some(1, 3, () => randomElement(random, pick(["a", "item"]), depth + 1));
  return [`<${name}>`, ...children.flat(), `</${name}>`];
}

it("a header followed by records reads the same minified and indented", () => {
  for (let seed = 0; seed < share(1000); seed++) {
    const random = seeded(seed);
    const { chance, pick, some } = random;
    const headers = some(1, 2, () => pick(["<head/>", "<head>AQID</head>"]));
    const records = some(0, 4, () => randomElement(random, "item"));
    const between = () => (chance(0.2) ? ["<!--c-->"] : []);
    const tags = [
      "<r>",
      "<g>",
      ...headers,
      ...between(),
      ...records.flatMap((each) => [...each, ...between()]),
      "</g>",
      "<item/>",
      "</r>",
    ];
    const [consume, loop] = [pick(Object.values(CONSUMERS)), pick(Object.values(LOOPS))];
    const expected = records.map((record) =>
      record
        .join("")
        .replace(/^<[^>]*>|<\/item>$/g, "")
        .replaceAll("/>", " />"),
    );

    for (const { open } of backends) {
      for (const [gap, settings] of [[""], ["\n  "], ["\r\n", { ignoreWhitespace: true }]]) {
        const reader = open(tags.join(gap), settings);
        reader.readToFollowing("head");
        for (let left = headers.length; left > 0; left--) void [reader.moveToContent(), consume(reader)];
        const read = loop(reader).map((xml) => xml.replace(/\n */g, ""));
        expect(read, `seed ${seed}`).toEqual(expected);
      }
    }
  }
});
