// The editor's law for random documents and edits, and that `rewrite` and `split` keep it on a stream.
import { expect, it } from "vitest";
import { loadDocument, rangeOf, selectElements, selectNodes } from "xml-node-reader";
import { editDocument, rewrite, split } from "xml-node-reader/edit";
import { bytesIn, chunksIn, documentToEdit, editAtRandom, EDITS, isRefusal, MOVES, STORAGE } from "../support/edits.js";
import { seeded } from "../support/random.js";
import { streamed } from "../support/sources.js";
import { share } from "./share.js";

/** What a tree says, without the white space that the editor may lay out. An element from `createElement` has no namespace yet. */
function meaningOf(node, isPreserving = false) {
  const space = node.getAttribute?.("xml:space");
  const preserves = space ? space === "preserve" : isPreserving;
  let text = "";
  for (let child = node.firstChild; child !== null; child = child.nextSibling) {
    const { nodeType, data, localName, namespaceURI } = child;
    if (nodeType === 3 || nodeType === 4) text += preserves ? data : data.replace(/\s/g, "");
    else if (nodeType !== 1) text += `{${child.nodeName} ${data?.replace(/\r\n?/g, "\n").trim()}}`;
    else {
      const attributes = Array.from(child.attributes)
        .filter(({ name, value }) => !name.startsWith("xmlns") && value !== "fallback")
        .map(
          (each) =>
            `${each.namespaceURI ?? ""} ${each.localName}=${each.localName === "id" ? each.value.replace(/ /g, "") : each.value}`,
        );
      const isMade = child.nodeName === "n" && child.firstChild?.nodeName !== "m";
      text += `[${isMade ? "" : (namespaceURI ?? "")} ${localName} ${attributes.sort()}|${meaningOf(child, preserves)}]`;
    }
  }
  return text.replace(/\[[^ []* n /g, "[n ");
}

function outputOf(print) {
  try {
    return print();
  } catch (error) {
    if (isRefusal(error)) return null;
    throw error;
  }
}

it("gives the source back, and after any edits an output that reads as the tree", () => {
  let printed = 0;
  for (let seed = 0; seed < share(1500); seed++) {
    const random = seeded(seed);
    const source = random.pick(STORAGE)(documentToEdit(random));
    const editor = editDocument(source);
    expect(Buffer.from(editor.toBytes()).equals(Buffer.from(source)), `seed ${seed}`).toBe(true);
    random.some(1, 6, () => editAtRandom(editor, editor.document, random, [...EDITS, ...MOVES]));
    const output = outputOf(() => editor.toBytes());
    if (output === null) continue;
    printed++;
    expect(meaningOf(loadDocument(output)), `seed ${seed}`).toBe(meaningOf(editor.document));
  }
  expect(printed).toBeGreaterThan(share(1500) * 0.75);
});

it("moves no character outside the edited node and the white space beside it", () => {
  for (let seed = 0; seed < share(2500); seed++) {
    const random = seeded(seed);
    const source = documentToEdit(random);
    const editor = editDocument(source);
    // An attribute may need a declaration in its tag, and a text is one with the CDATA beside it.
    const ranges = new Map();
    for (const node of selectNodes(editor.document, "//node() | //@*")) {
      let last = node.ownerElement ?? node;
      const { start } = rangeOf(last);
      while (last.data !== undefined && [3, 4].includes(last.nodeType) && [3, 4].includes(last.nextSibling?.nodeType))
        last = last.nextSibling;
      ranges.set(node, [
        start,
        node.ownerElement ? (rangeOf(last).value?.start ?? rangeOf(last).end) : rangeOf(last).end,
      ]);
    }
    const node = editAtRandom(editor, editor.document, random, EDITS);
    const output = outputOf(() => editor.toString());
    if (node === null) expect(output, `seed ${seed}`).toBe(source);
    if (node === null || output === null) continue;
    const [start, end] = ranges.get(node);
    const [before, after] = [
      source
        .slice(0, start)
        .trimEnd()
        .replace(/(?:&none;|\s)+$/, ""),
      source.slice(end).trimStart(),
    ];
    expect([output.slice(0, before.length), output.slice(output.length - after.length)], `seed ${seed}`).toEqual([
      before,
      after,
    ]);
  }
});

const RECORDS = ["//item", "/*/*", "//*[@k]", "/*/*/*", "//b[*]", "/*/*[2]"];
const NAMES = { defaultNamespace: "*", optional: true };

const outermost = (nodes) => nodes.filter((node) => !nodes.some((other) => other !== node && other.contains(node)));

const inChunks = (source, random) =>
  random.chance(0.3) ? source : streamed(source, () => random.int(1, random.pick([3, 200])));

it("rewrites to the bytes that editDocument gives", async () => {
  let compared = 0;
  for (let seed = 0; seed < share(1500); seed++) {
    const random = seeded(seed);
    const [source, path] = [random.pick(STORAGE)(documentToEdit(random)), random.pick(RECORDS)];
    const editsFrom = (choices) => (editor, record) =>
      choices.some(0, 2, () => record.parentNode && editAtRandom(editor, record, choices, EDITS));
    const [editWhole, editRecord] = [editsFrom(seeded(-seed)), editsFrom(seeded(-seed))];
    const editor = editDocument(source, NAMES);
    for (const record of outermost(selectElements(editor.document, path, { defaultNamespace: "*" })))
      editWhole(editor, record);
    const expected = outputOf(() => editor.toBytes());
    if (expected === null) continue;
    const output = await bytesIn(
      rewrite(inChunks(source, random), path, (record) => editRecord(record, record.node), NAMES),
    ).catch((error) => {
      if (error.code !== "INVALID_ENTITY") throw Object.assign(error, { message: `seed ${seed}: ${error.message}` });
    });
    if (output === undefined) continue;
    compared++;
    expect(output.toString("latin1"), `seed ${seed}`).toBe(Buffer.from(expected).toString("latin1"));
  }
  expect(compared).toBeGreaterThan(share(1500) * 0.75);
});

const PLAIN_PATHS = [
  "@k",
  "@id",
  "@new",
  "@xmlnsx",
  "a",
  "b",
  "item",
  "item/@k",
  "a/b",
  "p:a",
  "p:a/@id",
  "@p:k",
  "*",
  ".",
];

it("sets values in records that lack children, and prints them, as the whole editor does by its slow way", async () => {
  let changed = 0;
  for (let seed = 0; seed < share(2000); seed++) {
    const random = seeded(seed);
    const [source, path] = [documentToEdit(random), random.pick(["/*/*", "/*/*/*", "/*/*[*]"])];
    const paths = random.some(1, 3, () => random.pick(PLAIN_PATHS));
    const [options, optional] = [{ ...NAMES, namespaces: { p: "urn:p" } }, random.chance(0.8)];
    const countsOf = (choices, counts) => (set, look) =>
      choices.some(0, 3, () => {
        try {
          counts.push(set(choices.pick(paths), choices.pick(["v", "", " ", "a<'\"\n", "2", 5])));
        } catch (error) {
          counts.push(error.code);
        }
        if (choices.chance(0.05)) counts.push(meaningOf(look()));
      });
    const [expected, found] = [[], []];
    const [editWhole, editRecord] = [countsOf(seeded(-seed), expected), countsOf(seeded(-seed), found)];
    const editor = editDocument(source, options);
    for (const record of selectElements(editor.document, path))
      editWhole(
        (target, value) => editor.set(`$record/${target}`, value, { variables: { record }, optional }),
        () => record,
      );
    // An attribute that is set through the DOM leaves the printer no short cut.
    editor.document.documentElement.setAttribute("slow", "");
    const whole = outputOf(() => editor.toString().replace(/\s+slow=../, ""));
    if (whole === null) continue;
    const edit = (record) =>
      editRecord(
        (target, value) => record.set(target, value, { optional }),
        () => record.node,
      );
    const output = String(await bytesIn(rewrite(inChunks(source, random), path, edit, options)));
    expect([output, found], `seed ${seed}`).toEqual([whole, expected]);
    changed += Number(output !== source);
  }
  expect(changed).toBeGreaterThan(share(2000) * 0.4);
});

it("splits into whole documents that together hold each node once, but for what stood before the first record", async () => {
  for (let seed = 0; seed < share(1000); seed++) {
    const random = seeded(seed);
    let serial = 0;
    // Each element and comment gets a number, by which it is known in the parts.
    const text = documentToEdit(random)
      .replace(/&m;|<!\[CDATA\[<x>&]]>/g, "")
      .replace(/(?<! m ")<(?:a|b|item|p:a|q:b|é)(?=[\s/>])|<!--/g, (start) => `${start} n="${serial++}" `);
    const [source, path, most] = [random.pick(STORAGE)(text), random.pick(RECORDS), random.int(1, 3)];
    const whole = loadDocument(source, { keepSource: true });
    const numberOf = (node) => node.getAttribute?.("n") ?? node.data;
    const records = outermost(selectElements(whole, path, { defaultNamespace: "*" }));
    const parts = (await chunksIn(split(inChunks(source, random), path, { ...NAMES, records: most }))).map((part) =>
      loadDocument(part),
    );
    expect(parts.length, `seed ${seed}`).toBe(Math.max(Math.ceil(records.length / most), 1));

    const inParts = parts.map(
      (part) => new Map(selectNodes(part, "//* | //comment()").map((node) => [numberOf(node), node])),
    );
    for (const node of selectNodes(whole, "//* | //comment()")) {
      const holders = inParts.flatMap((nodes, index) => (nodes.has(numberOf(node)) ? index : []));
      const index = records.indexOf(node);
      if (index >= 0) {
        expect(holders, `seed ${seed}`).toEqual([Math.floor(index / most)]);
        const copy = inParts[holders[0]].get(numberOf(node));
        expect([copy.namespaceURI, copy.textContent, meaningOf(copy)]).toEqual([
          node.namespaceURI,
          node.textContent,
          meaningOf(node),
        ]);
      } else if (records.length > 0 && rangeOf(node).start < rangeOf(records[0]).start)
        expect(holders.length, `seed ${seed}`).toBe(parts.length);
      else if (!records.some((record) => node.contains(record))) expect(holders.length, `seed ${seed}`).toBe(1);
    }
    const lettersOf = (node) => node.textContent.replace(/\s/g, "");
    const head =
      records.length === 0
        ? ""
        : selectNodes(records[0], "preceding::text()")
            .map((node) => node.data)
            .join("");
    if (head.trim() === "" && !text.includes("CDATA["))
      expect(parts.map((part) => lettersOf(part.documentElement)).join(""), `seed ${seed}`).toBe(
        lettersOf(whole.documentElement),
      );
  }
});
