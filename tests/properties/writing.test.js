import { expect, it } from "vitest";
import { createReader, readObject, XmlTextReader } from "xml-node-reader";
import { backends, trace } from "xml-node-reader/testing";
import { createWriter } from "xml-node-reader/writer";
import { checkCopy } from "../support/copies.js";
import { NAMES, randomDocument } from "../support/documents.js";
import { seeded } from "../support/random.js";
import { chunked } from "../support/sources.js";
import { randomScript, runScript } from "../support/writer-scripts.js";
import { share } from "./share.js";

it("calls in any order give well-formed XML, or an error", () => {
  let whole = 0;
  for (let seed = 0; seed < share(5000); seed++) {
    const random = seeded(seed);
    const { settings, calls } = randomScript(random);
    if (random.chance(0.6)) calls.splice(random.int(0, calls.length), random.int(0, 1), random.pick(calls));
    const { xml } = runScript({ settings, calls: calls.filter(([name]) => name !== "writeRaw") });
    if (xml === null) continue;
    whole++;
    expect(
      () => trace(new XmlTextReader(xml, { conformanceLevel: settings.conformanceLevel })),
      `seed ${seed}`,
    ).not.toThrow();
  }
  expect(whole).toBeGreaterThan(share(2000));
});

it("random elements read back with their names, values and text", () => {
  for (let seed = 0; seed < share(1000); seed++) {
    const { pick, some, chance } = seeded(seed);
    const writer = createWriter(null, { encoding: pick(["utf-8", "utf-16", "us-ascii", "iso-8859-2"]) });
    const text = () =>
      some(0, 4, () => pick(["<", "&", "]]", ">", '"', "\r", "\n", "\t", " ", "é", "😀", "&#65;"])).join("");
    const [prefix, uri] = [() => pick([null, "p", "q"]), () => pick(["urn:a", "urn:b"])];
    const expected = [];
    const element = (depth) => {
      const [own, attributes] = [uri(), some(0, 3, () => [uri(), text()])];
      writer.writeStartElement(prefix(), "e", own);
      attributes.forEach(([namespace, value], index) =>
        writer.writeAttributeString(prefix(), `k${index}`, namespace, value),
      );
      const entry = { own, attributes, text: "" };
      expected.push(entry);
      for (const value of some(0, 3, text)) {
        writer[pick(["writeString", "writeCData"])](value);
        entry.text += value + (depth < 3 && chance(0.4) ? element(depth + 1) : "");
      }
      writer.writeEndElement();
      return entry.text;
    };
    element(0);
    const reader = new XmlTextReader(writer.toBytes());
    for (const [index, { own, attributes }] of expected.entries()) {
      const found = [
        reader.readToFollowing("e", own),
        ...attributes.map(([namespace], at) => reader.getAttribute(`k${at}`, namespace)),
      ];
      expect(found, `seed ${seed}, element ${index}`).toEqual([true, ...attributes.map(([, value]) => value)]);
    }
    expect(readObject(writer.toBytes(), "text"), `seed ${seed}`).toBe(expected[0].text);
  }
});

it("a copy from any backend reads back as the same nodes", () => {
  for (let seed = 0; seed < share(500); seed++) {
    const xml = randomDocument(seeded(seed));
    for (const { open } of backends) expect(() => checkCopy(() => open(xml), open), `seed ${seed}`).not.toThrow();
  }
});

it("a copy of a document or a part is the same by the scanner's fast path as from a tree", () => {
  for (let seed = 0; seed < share(2000); seed++) {
    const random = seeded(seed);
    const content = () => random.pick(["p:x", "q:y z", "a\r\nb", "1 &lt; 2", "plain"]);
    const [xml, name] = [randomDocument(random, { content }), random.pick([null, ...NAMES])];
    const copies = [createReader(xml), new XmlTextReader(xml), new XmlTextReader(chunked(xml, 40))].map((reader) => {
      const writer = createWriter();
      if (name === null || reader.readToFollowing(name)) writer.writeNode(reader);
      return [writer.toString(), reader.nodeType, reader.name];
    });
    expect(copies.slice(1), `seed ${seed}`).toEqual([copies[0], copies[0]]);
  }
});
