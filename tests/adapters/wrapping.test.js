import { describe, expect, it } from "vitest";
import {
  createReader,
  InvalidOperationError,
  loadDocument,
  nodesOf,
  NotSupportedError,
  ReadState,
  readMatches,
  readObject,
  readObjectAsync,
  XmlNodeType,
  XmlReader,
  XmlTextReader,
  XmlValidationError,
} from "xml-node-reader";
import { compileSchema } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { at, failureOf, rest } from "../support/readers.js";
import { streamed } from "../support/sources.js";
import { xsd } from "../support/xsd.js";

const schemaWith = (type, more = "") =>
  compileSchema(
    xsd(
      `<element name="order"><complexType><sequence><element name="n" type="${type}"/></sequence>${more}</complexType></element>`,
    ),
  );
const schema = schemaWith(
  "int",
  '<attribute name="unit" type="string" default="kg"/><attribute name="of" type="QName"/>',
);
const message = (n) =>
  `<s:Envelope xmlns:s="urn:s" xmlns:p="urn:p">\n<s:Body>\n<order of="p:x"><!--c--><n>${n}</n></order>\n<after/></s:Body></s:Envelope>`;

describe.each(backends)("createReader over $name", ({ open }) => {
  function inBody(n) {
    const reader = open(message(n));
    reader.readToFollowing("s:Body");
    reader.read();
    return reader;
  }

  it("validates and reads the body of a message in one pass", () => {
    const reader = inBody(5);
    const body = createReader(reader, { schema });
    body.read();
    expect([body.depth, body.lineNumber, body.lookupNamespace("p")]).toEqual([0, 3, "urn:p"]);
    expect([body.moveToAttribute("unit"), body.isDefault]).toEqual([true, true]);
    body.readToFollowing("n");
    expect(body.readElementContentAsObject()).toBe(5);
    rest(body);
    expect(rest(reader)).toEqual(["Element after", "EndElement s:Body", "EndElement s:Envelope"]);
  });

  it("reports an invalid body at its place", async () => {
    const error = await failureOf(() => readObject(createReader(inBody("x"), { schema }), { n: "string" }));
    expect([error instanceof XmlValidationError, error.lineNumber]).toEqual([true, 3]);
  });

  it("stacks a schema over a filter over a schema", () => {
    const heard = [];
    const hear = (who) => () => heard.push(who);
    const first = createReader(inBody(500), { schema, onValidationError: hear("first") });
    const filter = createReader(first, { ignoreComments: true });
    const second = createReader(filter, {
      schema: schemaWith("byte", '<anyAttribute processContents="skip"/>'),
      onValidationError: hear("second"),
    });
    expect([rest(second), heard]).toEqual([
      ["Element order", "Element n", "Text 500", "EndElement n", "EndElement order"],
      ["second"],
    ]);
  });

  it("keeps the typed values of the reader under it", () => {
    const outer = createReader(createReader(inBody(7), { schema }));
    const [value] = Array.from(readMatches(outer, "/order/n"), (n) => n.readElementContentAsObject());
    expect(value).toBe(7);
  });

  it("closes a whole document, and leaves a part's reader open", () => {
    const [whole, part] = [open(message(1)), inBody(1)];
    for (const reader of [whole, part].map((each) => createReader(each))) {
      reader.read();
      reader.close();
    }
    expect([whole.readState, at(part)]).toEqual([ReadState.Closed, "EndElement order"]);
  });

  it("refuses a reader that has ended", () => {
    const reader = open("<r/>");
    rest(reader);
    expect(() => createReader(reader)).toThrow(InvalidOperationError);
  });

  it("loads the tree of an element", () => {
    const { documentElement } = loadDocument(inBody(1));
    expect([documentElement.nodeName, documentElement.textContent, documentElement.lineNumber]).toEqual([
      "order",
      "1",
      3,
    ]);
  });
});

it("validates and reads the body of a message that is still arriving", async () => {
  const reader = new XmlTextReader(streamed(message(5), 3));
  await reader.readToFollowingAsync("order");
  expect(await readObjectAsync(createReader(reader, { schema }), { n: "int" })).toEqual({ n: 5 });
  expect(await reader.readToFollowingAsync("after")).toBe(true);
});

describe("a subclass", () => {
  const xml = '<R><Name K="1">a</Name><password>secret</password></R>';

  class Discreet extends XmlTextReader {
    read() {
      const hasNode = super.read();
      if (hasNode && this.name === "password") this.skip();
      return hasNode;
    }
  }

  class LowerCase extends XmlTextReader {
    get localName() {
      return super.localName.toLowerCase();
    }
  }

  class Counting extends XmlReader {
    #index = -1;
    #nodes = [
      [XmlNodeType.Element, "n", ""],
      [XmlNodeType.Text, "", "3"],
      [XmlNodeType.EndElement, "n", ""],
    ];
    read() {
      return ++this.#index < this.#nodes.length;
    }
    get nodeType() {
      return this.#nodes[this.#index]?.[0] ?? XmlNodeType.None;
    }
    get name() {
      return this.#nodes[this.#index][1];
    }
    get value() {
      return this.#nodes[this.#index][2];
    }
  }

  it("has its overrides honoured by createReader and nodesOf", () => {
    expect(readObject(createReader(new Discreet(xml)), "outerXml")).toBe('<R><Name K="1">a</Name></R>');
    expect(readObject(createReader(new LowerCase(xml)), "outerXml")).toBe(
      '<r><name k="1">a</name><password>secret</password></r>',
    );
    expect(JSON.stringify([...nodesOf(new Discreet(xml))])).not.toContain("secret");
    expect(readObject(createReader(new Counting()), "int")).toBe(3);
  });

  it.each([
    ["readOuterXml", () => new Discreet(xml).readOuterXml()],
    ["readAsync", () => new Discreet(xml).readAsync()],
    ["readObject", () => readObject(new Discreet(xml))],
    ["readMatches", () => [...readMatches(new Discreet(xml), "//password")]],
    ["elements", () => [...new Discreet(xml).elements("password")]],
    ["readToFollowing", () => new LowerCase(xml).readToFollowing("name")],
    ["skip", () => new Counting().skip()],
  ])("refuses %s, which would go round an override", async (_, call) => {
    const error = await failureOf(call);
    expect([error instanceof NotSupportedError, error.message]).toEqual([
      true,
      expect.stringContaining("createReader(reader)"),
    ]);
  });

  it("that only adds methods works as any reader", () => {
    class Handy extends XmlTextReader {
      textOf(name) {
        return this.readToFollowing(name) && this.readElementContentAsString();
      }
    }
    const reader = new Handy(xml);
    expect([Object.getPrototypeOf(reader) === Handy.prototype, reader.textOf("Name")]).toEqual([true, "a"]);
    expect(readObject(reader, "string")).toBe("secret");
  });
});

it("lets a subclass that overrides only value make the calls that never look at one", () => {
  class Upper extends XmlTextReader {
    get value() {
      return super.value.toUpperCase();
    }
  }
  const reader = new Upper('<r><a/><b><c k="v"/></b></r>');
  reader.readStartElement("r");
  const moves = [
    reader.readToNextSibling("b"),
    reader.isStartElement("b"),
    reader.readToFollowing("c"),
    reader.moveToAttribute("k"),
  ];
  expect([moves, reader.value]).toEqual([[true, true, true, true], "V"]);
  expect(() => reader.getAttribute("k")).toThrow(/go round/);
});

it.each([
  ["<r><a>&#5;</a></r>", { checkCharacters: false }, { checkCharacters: true }, "INVALID_CHARACTER"],
  ['<r k="&#5;"/>', { checkCharacters: false }, { checkCharacters: true }, "INVALID_CHARACTER"],
  ["<a/><b/>", { conformanceLevel: "fragment" }, { conformanceLevel: "document" }, "MULTIPLE_ROOTS"],
  ["<a/>b", { conformanceLevel: "fragment" }, { conformanceLevel: "document" }, "TEXT_OUTSIDE_ROOT"],
  ["<!---->", { conformanceLevel: "fragment" }, { conformanceLevel: "document" }, "MISSING_ROOT"],
])("applies a stricter setting to %s", async (xml, inner, outer, code) => {
  for (const backend of ["text", "dom"]) {
    const read = (settings) => rest(createReader(createReader(xml, { ...inner, backend }), settings));
    expect(read({}).length).toBeGreaterThan(0);
    expect(await failureOf(() => read(outer))).toMatchObject({ code, lineNumber: 1 });
  }
});
