import { XMLSerializer } from "@xmldom/xmldom";
import fc from "fast-check";
import { expect, it } from "vitest";
import { createReader, loadDocument, XmlNodeReader, XmlTextReader } from "xml-node-reader";
import { assertSameNodes, backends, trace } from "xml-node-reader/testing";
import { randomDocument } from "../support/documents.js";
import { seeded } from "../support/random.js";
import { checkMutant } from "./mutation.js";
import { share } from "./share.js";

const holds = (property, numRuns = 300) => fc.assert(property, { seed: 1, numRuns: share(numRuns) });
const documents = (options) => fc.integer().map((seed) => randomDocument(seeded(seed), options));
const flags = fc.record({
  ignoreWhitespace: fc.boolean(),
  ignoreComments: fc.boolean(),
  expandEmptyElements: fc.boolean(),
});

it("the backends agree", () =>
  holds(
    fc.property(documents(), flags, (xml, settings) => {
      for (const { open } of backends.slice(1)) assertSameNodes(backends[0].open(xml, settings), open(xml, settings));
    }),
  ));

it("a mutated document gives the same nodes or XmlError, however it is cut", () =>
  holds(fc.asyncProperty(fc.integer(), checkMutant), 1000));

it("readOuterXml reads back to the same nodes", () =>
  holds(
    fc.property(documents({ hasDoctype: false }), (xml) => {
      const [first, second] = [createReader(xml), createReader(xml)];
      first.moveToContent();
      second.moveToContent();
      assertSameNodes(new XmlTextReader(first.readOuterXml()), second.readSubtree());
    }),
  ));

it("any text survives readOuterXml", () =>
  holds(
    fc.property(fc.string({ unit: fc.constantFrom(..."<>&\"'\r\n\t ]a\x85😀"), minLength: 1 }), (text) => {
      const root = loadDocument("<r/>").documentElement;
      root.setAttribute("k", (root.textContent = text));
      const writer = new XmlNodeReader(root);
      writer.read();
      const reader = new XmlTextReader(writer.readOuterXml());
      reader.read();
      expect([reader.getAttribute("k"), reader.readElementContentAsString()]).toEqual([text, text]);
    }),
  ));

it("a loaded tree survives xmldom's serializer", () =>
  holds(
    fc.property(documents(), (xml) => {
      // The serializer writes default attributes out, and <a></a> as <a/>.
      const nodes = (source) =>
        trace(new XmlTextReader(source, { expandEmptyElements: true })).replaceAll(" (default)", "");
      expect(nodes(new XMLSerializer().serializeToString(loadDocument(xml)))).toBe(nodes(xml));
    }),
  ));

it("binary content round-trips for any buffer size and any cuts", () =>
  holds(
    fc.property(
      fc.uint8Array({ maxLength: 300, size: "max" }),
      fc.integer({ min: 1, max: 70 }),
      fc.constantFrom("base64", "hex"),
      fc.integer(),
      (bytes, size, encoding, seed) => {
        const { chance, pick } = seeded(seed);
        const scatter = (char) =>
          chance(0.9) ? char : pick([`\n${char}`, `<![CDATA[${char}]]>`, `<!---->${char}`, `&#${char.charCodeAt(0)};`]);
        const xml = `<b>${Buffer.from(bytes).toString(encoding).replace(/./g, scatter)}</b>`;
        for (const { open } of backends) {
          const [reader, buffer, read] = [open(xml), new Uint8Array(size), []];
          reader.read();
          const next = () =>
            encoding === "hex" ? reader.readElementContentAsBinHex(buffer) : reader.readElementContentAsBase64(buffer);
          for (let length; (length = next()) > 0;) read.push(...buffer.subarray(0, length));
          expect(read).toEqual([...bytes]);
        }
      },
    ),
  ));

it("numbers and dates convert as the platform converts them", () =>
  holds(
    fc.property(
      fc.stringMatching(/^-?\d{1,9}\.\d{0,9}$/),
      fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true }),
      (digits, date) => {
        const reader = new XmlTextReader(`<r n="${digits}" d="${date.toISOString()}"/>`);
        reader.read();
        expect([reader.getAttributeAs("double", "n"), reader.getAttributeAs("dateTime", "d")]).toEqual([
          Number(digits),
          date,
        ]);
      },
    ),
    2000,
  ));
