import { DOMParser } from "@xmldom/xmldom";
import fc from "fast-check";
import { expect, it } from "vitest";
import { createReader, loadDocument, readMatches, selectNodes, XmlTextReader } from "xml-node-reader";
import xpath from "xpath";
import { seeded } from "../support/random.js";
import { share } from "./share.js";

const AXES = [
  "child",
  "descendant",
  "descendant-or-self",
  "self",
  "parent",
  "ancestor",
  "ancestor-or-self",
  "following",
  "preceding",
  "following-sibling",
  "preceding-sibling",
];
const TAG_PREDICATES = [
  "1",
  "2",
  "@k",
  "@k='1'",
  "not(@k)",
  "position() > 1",
  "@k > 1 or position() = 1",
  "position() mod 2 = 0",
  "@k + 0",
  "name() = 'a'",
];
const PREDICATES = [
  ...TAG_PREDICATES,
  "last()",
  "a",
  "b[2]",
  ".//c",
  "text() = 'x'",
  "count(*) > 1",
  "@k = //c/@k",
  "@k < ../*/@k",
  "not(following-sibling::a)",
  "a | b",
  "*/@k = 2",
  "2 > */@k",
  "*[@k]/* != 'x'",
  "'x' = ./*/text()",
  "*/*/@* >= @n",
  "a/@k = true()",
  "*/@k * 2 = 4",
  "starts-with(*/node(), 'x')",
  "string-length() = 1",
  "(*[a])/b or self::c/*",
];

/** The xpath package does not join text and CDATA, so they never stand side by side here. */
function randomTree({ chance, int, pick, some }, width = 2) {
  let serial = 0;
  const leaf = () => pick(["x", "y", "<!--c-->", "<?p d?>", "<?p?><![CDATA[x]]><?p?>"]);
  const element = (depth, name = pick(["a", "b", "c"])) => {
    const tag = `${name} n="${serial++}"${chance(0.5) ? ` k="${int(1, 3)}"` : ""}`;
    return `<${tag}>${some(depth === 0 ? width : 0, depth === 0 ? width + 2 : depth < 4 ? 4 : 0, () => (chance(0.65) ? element(depth + 1) : leaf())).join("")}</${name}>`;
  };
  return element(0);
}

function randomExpression({ chance, pick, some }, isStreamable) {
  const predicates = () =>
    some(0, chance(0.5) ? 2 : 0, () => `[${pick(isStreamable ? TAG_PREDICATES : PREDICATES)}]`).join("");
  const step = () => {
    if (isStreamable) return pick(["", "", "descendant::"]) + pick(["a", "*:b", "*", "*"]) + predicates();
    if (chance(0.15)) return pick(["..", ".", "@k", "@*"]);
    if (chance(0.4)) return pick(["a", "b", "*", "text()", "node()"]) + predicates();
    return `${pick(AXES)}::${pick(["a", "b", "node()", "node()", "text()", "comment()", "processing-instruction('p')"])}${predicates()}`;
  };
  const path = () =>
    pick(["/", "//", "//", "", ".//"]) +
    some(1, 3, (index) => (index > 0 ? pick(["/", "/", "//"]) : "") + step()).join("");
  const union = some(1, 2, path).join(" | ");
  return !isStreamable && chance(0.2) ? `(${union})${predicates()}${pick(["", `/${step()}`])}` : union;
}

it("agrees with the xpath package, in members and in order", () => {
  let selected = 0;
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const random = seeded(seed);
      const document = loadDocument(randomTree(random));
      const all = xpath.select("/ | //node() | //@*", document);
      for (let round = 0; round < 8; round++) {
        const [expression, context] = [randomExpression(random, false), random.pick(all)];
        const indexes = (nodes) => nodes.map((node) => all.indexOf(node));
        const expected = indexes(xpath.select(expression, context));
        expect(indexes(selectNodes(context, expression)), expression).toEqual(expected);
        selected += Number(expected.length > 1);
      }
    }),
    { seed: 1, numRuns: share(250) },
  );
  expect(selected).toBeGreaterThan(share(300));
});

it("readMatches agrees across backends", () => {
  let matched = 0;
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const random = seeded(seed);
      const [xml, expression, isOnRoot] = [randomTree(random), randomExpression(random, true), random.chance(0.3)];
      const matches = (reader) => {
        if (isOnRoot) reader.read();
        return Array.from(readMatches(reader, expression), (record) => record.getAttribute("n"));
      };
      const expected = matches(createReader(xml));
      expect(matches(new XmlTextReader(xml)), expression).toEqual(expected);
      matched += Number(expected.length > 0);
    }),
    { seed: 1, numRuns: share(2000) },
  );
  expect(matched).toBeGreaterThan(share(500));
});

it("gives the same with the indexes of a large loaded tree as by walking one from xmldom's parser", () => {
  const random = seeded(5);
  const label = (node) =>
    `${node.nodeName} ${node.nodeValue} ${(node.ownerElement ?? (node.attributes ? node : node.parentNode))?.getAttribute?.("n")}`;
  const xml = randomTree(random, 70).replaceAll("<c ", '<c xmlns="urn:c" ');
  const trees = [loadDocument(xml), new DOMParser().parseFromString(xml, "text/xml")];
  let selected = 0;
  for (let round = 0; round < share(400); round++) {
    const expression = randomExpression(random, false).replace(/(?:following|preceding)::/g, "");
    const options = { defaultNamespace: random.pick(["", "*", "urn:c"]) };
    // Emptying a text is an edit that xmldom does not count.
    if (round % 50 === 49) for (const tree of trees) selectNodes(tree, "//text()")[3].data = "";
    const [ours, expected] = trees.map((tree) =>
      selectNodes(round % 2 ? tree : tree.documentElement, expression, options).map(label),
    );
    expect(ours, expression).toEqual(expected);
    selected += Number(expected.length > 64);
  }
  expect(selected).toBeGreaterThan(share(40));
});
