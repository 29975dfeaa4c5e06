// The contract that every backend keeps. It awaits every call, so it runs through the sync and the async forms alike,
// and it takes the test functions as arguments, so it runs in a browser too.
import { InvalidOperationError, ReadState, XmlError, XmlFormatError, XmlNodeType } from "xml-node-reader";
import { at, failureOf } from "../support/readers.js";

const bytesOf = (buffer, length) => [...buffer.subarray(0, length)];

/** `open` makes a reader from XML. `expands` says whether its parser expands declared entities. */
export function contract({ describe, it, expect }, open, { expands = true } = {}) {
  /** A reader on the first element of this name. */
  async function on(name, xml, settings) {
    const reader = open(xml, settings);
    expect(await reader.readToFollowing(name)).toBe(true);
    return reader;
  }

  /** Checks the error's exact class. */
  const fails = async (action, errorClass) => expect((await failureOf(action)).constructor.name).toBe(errorClass.name);

  describe("readToDescendant", () => {
    const xml = `<r><a><b/><p:c xmlns:p="urn:p"><d>x</d></p:c></a><d>y</d><e/></r>`;

    it("stands on the next matching descendant", async () => {
      const reader = await on("a", xml);
      expect([await reader.readToDescendant("d"), at(reader), reader.depth]).toEqual([true, "Element d", 3]);
    });

    it("matches a qualified name, or a local name and a namespace", async () => {
      expect(await (await on("a", xml)).readToDescendant("p:c")).toBe(true);
      expect(await (await on("a", xml)).readToDescendant("c", "urn:p")).toBe(true);
      expect(await (await on("a", xml)).readToDescendant("c")).toBe(false);
      expect(await (await on("a", xml)).readToDescendant("c", "")).toBe(false);
    });

    it("stops on the end tag when nothing matches", async () => {
      const reader = await on("a", xml);
      expect([await reader.readToDescendant("e"), at(reader)]).toEqual([false, "EndElement a"]);
    });

    it("does not move from an empty element, text or an attribute", async () => {
      const [empty, text, attribute] = [await on("b", xml), await on("d", xml), await on("p:c", xml)];
      await text.read();
      attribute.moveToFirstAttribute();
      for (const [reader, place] of [
        [empty, "Element b"],
        [text, "Text x"],
        [attribute, "Attribute xmlns:p"],
      ]) {
        expect([await reader.readToDescendant("d"), at(reader)]).toEqual([false, place]);
      }
    });

    it("searches the whole document before the first read", async () => {
      expect(await open(xml).readToDescendant("r")).toBe(true);
      const reader = open(xml);
      expect([await reader.readToDescendant("none"), reader.eof]).toEqual([false, true]);
    });

    it("refuses an empty or null name and a null namespace", async () => {
      for (const args of [[""], [null], [], ["a", null], ["", "urn:p"]])
        await fails(() => open(xml).readToDescendant(...args), TypeError);
    });

    it("prints the second book after skipping the first", async () => {
      const reader = open(`<!--stock--><store><book id="1"><t>One</t></book><book id="2"><t>Two</t></book></store>`);
      await reader.moveToContent();
      await reader.readToDescendant("book");
      await reader.skip();
      let printed = "";
      do {
        if (reader.nodeType === XmlNodeType.Element) {
          printed += `<${reader.name}`;
          while (reader.moveToNextAttribute()) printed += ` ${reader.name}='${reader.value}'`;
          printed += ">";
        } else printed += reader.nodeType === XmlNodeType.Text ? reader.value : `</${reader.name}>`;
      } while (await reader.read());
      expect(printed).toBe("<book id='2'><t>Two</t></book></store>");
    });
  });

  describe("readElementContentAs", () => {
    const holding = (content) => on("v", `<r><v>${content}</v><next/></r>`);
    const as = async (type, content) => (await holding(content)).readElementContentAs(type, null);

    it("stands on the node after the end tag", async () => {
      const reader = await on("a", "<r><a>1</a><b>true</b><c>x</c><d/>end</r>");
      expect([await reader.readElementContentAsInt(), at(reader)]).toEqual([1, "Element b"]);
      expect([await reader.readElementContentAsBoolean("b", ""), at(reader)]).toEqual([true, "Element c"]);
      expect([await reader.readElementContentAs(String, null, "c", ""), at(reader)]).toEqual(["x", "Element d"]);
      expect([await reader.readElementContentAsString(), at(reader)]).toEqual(["", "Text end"]);
    });

    it("joins text, CDATA and white space, and passes over comments and instructions", async () => {
      expect(await as("string", "a<![CDATA[<b>]]> <!--no--><?pi no?>&amp;&#99;")).toBe("a<b> &c");
      expect(await as("int", "<!--c-->1<?pi x?>2<![CDATA[3]]>")).toBe(123);
    });

    if (expands) {
      it("expands entities", async () => {
        const reader = await on("v", `<!DOCTYPE v [<!ENTITY e "2<!--c-->3"><!ENTITY b "QID">]><v>1&e;4</v>`);
        expect(await reader.readElementContentAsInt()).toBe(1234);
        const binary = await on("v", `<!DOCTYPE v [<!ENTITY b "QID">]><v>A&b;</v>`);
        expect(await binary.readElementContentAsBase64(new Uint8Array(9))).toBe(3);
      });
    }

    it("needs an element", async () => {
      const onText = await holding("1");
      await onText.read();
      for (const reader of [onText, open("<r/>")]) {
        await fails(() => reader.readElementContentAsInt(), InvalidOperationError);
        await fails(() => reader.readElementContentAsBoolean("v", ""), InvalidOperationError);
        await fails(() => reader.readElementContentAs("int", null), InvalidOperationError);
      }
    });

    it("refuses a child element and another name", async () => {
      for (const content of ["<c/>", "1<c/>", "x<c/>"]) await fails(() => as("int", content), XmlError);
      const reader = await holding("1");
      await fails(() => reader.readElementContentAsInt("w", ""), XmlError);
      await fails(() => reader.readElementContentAsInt("v", "urn:other"), XmlError);
      expect(await reader.readElementContentAsInt("v", "")).toBe(1);
    });

    it("refuses a null type or name without moving", async () => {
      const reader = await holding("1");
      await fails(() => reader.readElementContentAs(null, null), TypeError);
      await fails(() => reader.readElementContentAs("int", null, null, ""), TypeError);
      await fails(() => reader.readElementContentAsInt(null, ""), TypeError);
      await fails(() => reader.readElementContentAsBoolean("v", null), TypeError);
      expect(at(reader)).toBe("Element v");
    });

    it("converts as XML Schema says", async () => {
      expect(await as("long", "270000000000001")).toBe(270000000000001n);
      expect([await as("int", "0"), await as("boolean", "0"), await as("double", "2E10")]).toEqual([0, false, 2e10]);
      expect([await as("int", "+7"), await as("int", " 007 ")]).toEqual([7, 7]);
      const date = await as("dateTime", "2003-01-08T15:00:00-00:00");
      expect([date.toISOString(), date.getUTCDay()]).toEqual(["2003-01-08T15:00:00.000Z", 3]);
    });

    it("refuses content that does not convert", async () => {
      for (const content of ["1.0", "0x1", "1e3", "", "2147483648"])
        await fails(() => as("int", content), XmlFormatError);
      await fails(() => as("boolean", "True"), XmlFormatError);
      for (const sign of ["", "-"])
        await fails(() => as("decimal", `${sign}79228162514264337593543950336`), XmlFormatError);
    });

    it("stays usable after a failed conversion", async () => {
      const reader = await holding("many");
      await fails(() => reader.readElementContentAsInt(), XmlFormatError);
      expect([at(reader), await reader.read(), at(reader)]).toEqual(["EndElement v", true, "Element next"]);
    });
  });

  for (const [form, encoded, bad] of [
    ["Base64", "AQIDBAU=", "AQ*D"],
    ["BinHex", "0102030405", "01g2"],
  ]) {
    const [ofElement, ofContent] = [`readElementContentAs${form}`, `readContentAs${form}`];
    const holding = (content) => on("b", `<r><b k="${encoded}">${content}</b><n/><m/></r>`);

    async function drain(reader, method, count) {
      const buffer = new Uint8Array(count + 2).fill(255);
      const bytes = [];
      for (let length; (length = await reader[method](buffer, 1, count)) > 0;)
        bytes.push(...buffer.subarray(1, 1 + length));
      expect([buffer[0], buffer[count + 1]]).toEqual([255, 255]);
      return bytes;
    }

    describe(ofElement, () => {
      it("gives the same bytes for any count, within index and count", async () => {
        for (const count of [1, 2, 3, 4, 5, 6, 50])
          expect(await drain(await holding(encoded), ofElement, count)).toEqual([1, 2, 3, 4, 5]);
      });

      it("reads content of every kind of node", async () => {
        const mixed = `<!--c-->\n${encoded[0]} <![CDATA[${encoded.slice(1, 3)}]]><?pi x?>&#${encoded.charCodeAt(3)};\t${encoded.slice(4)} `;
        for (const count of [1, 9])
          expect(await drain(await holding(mixed), ofElement, count)).toEqual([1, 2, 3, 4, 5]);
      });

      it("moves past the end tag with the call that returns 0", async () => {
        const reader = await holding(encoded);
        expect([await reader[ofElement](new Uint8Array(9)), at(reader)]).toEqual([5, "EndElement b"]);
        expect([await reader[ofElement](new Uint8Array(9)), at(reader)]).toEqual([0, "Element n"]);
        expect([await reader[ofElement](new Uint8Array(9)), at(reader)]).toEqual([0, "Element m"]);
      });

      it("lets read() drop the rest, pass the end tag and advance once", async () => {
        const [reader, buffer] = [await holding(encoded), new Uint8Array(2)];
        expect(bytesOf(buffer, await reader[ofElement](buffer, 0, 2))).toEqual([1, 2]);
        expect([await reader.read(), at(reader)]).toEqual([true, "Element m"]);
      });

      it("checks its arguments", async () => {
        const reader = await holding(encoded);
        await fails(() => reader[ofElement](null, 0, 1), TypeError);
        for (const range of [
          [-1, 1],
          [5, 0],
          [0, 5],
          [3, 2],
          [0, -1],
          [0.5, 1],
        ]) {
          await fails(() => reader[ofElement](new Uint8Array(4), ...range), RangeError);
        }
      });

      it("needs an element that holds only valid text", async () => {
        const onText = await holding(encoded);
        await onText.read();
        for (const reader of [onText, open("<r/>")])
          await fails(() => drain(reader, ofElement, 9), InvalidOperationError);
        for (const content of ["<c/>", `${encoded}<c/>`])
          await fails(async () => drain(await holding(content), ofElement, 2), XmlError);
        for (const content of [bad, encoded.slice(0, 5)]) {
          const reader = await holding(content);
          await fails(() => drain(reader, ofElement, 1), XmlFormatError);
          expect(await reader.readToFollowing("m")).toBe(true);
        }
      });

      it("cannot be mixed with the content form", async () => {
        const [first, second] = [await holding(encoded), await holding(encoded)];
        await first[ofElement](new Uint8Array(1));
        await fails(() => first[ofContent](new Uint8Array(1)), InvalidOperationError);
        await second.read();
        await second[ofContent](new Uint8Array(1));
        await fails(() => second[ofElement](new Uint8Array(1)), InvalidOperationError);
      });
    });

    describe(ofContent, () => {
      it("reads text up to the end tag", async () => {
        const reader = await holding(encoded);
        await fails(() => drain(reader, ofContent, 2), InvalidOperationError);
        await reader.read();
        expect([await drain(reader, ofContent, 2), at(reader)]).toEqual([[1, 2, 3, 4, 5], "EndElement b"]);
      });

      it("reads an attribute, and leaves it whole", async () => {
        const reader = await holding("");
        reader.moveToAttribute("k");
        expect([await drain(reader, ofContent, 2), at(reader), reader.getAttribute("k")]).toEqual([
          [1, 2, 3, 4, 5],
          "Attribute k",
          encoded,
        ]);
      });
    });
  }

  describe("moving", () => {
    const xml = `<r><a k="1"><b>x</b></a><!--c--><b/><a k="2"/>t</r>`;

    it("skips a subtree, also from an attribute, but nothing before the first read", async () => {
      const [reader, fresh] = [await on("a", xml), open(xml)];
      reader.moveToFirstAttribute();
      await reader.skip();
      await fresh.skip();
      expect([at(reader), fresh.readState]).toEqual(["Comment c", ReadState.Initial]);
    });

    it("finds siblings, and then the parent's end tag", async () => {
      const reader = await on("a", xml);
      expect([await reader.readToNextSibling("b"), reader.depth]).toEqual([true, 1]);
      expect([await reader.readToNextSibling("b"), at(reader)]).toEqual([false, "EndElement r"]);
    });

    it("checks start and end tags", async () => {
      const reader = open("<!--c--><r> <a>x</a> </r>");
      await fails(() => reader.readStartElement("a"), XmlError);
      await reader.readStartElement("r");
      expect([await reader.isStartElement("b"), await reader.isStartElement("a", "")]).toEqual([false, true]);
      await fails(() => reader.readEndElement(), XmlError);
      expect(await reader.readElementString("a")).toBe("x");
      await reader.readEndElement();
      expect([reader.eof, at(reader), await reader.read()]).toEqual([true, "None", false]);
    });

    it("has no attributes on an end tag, and stays put when an attribute is missing", async () => {
      const reader = await on("a", xml);
      expect([reader.moveToAttribute("none"), at(reader)]).toEqual([false, "Element a"]);
      await reader.readToDescendant("none");
      expect([reader.attributeCount, reader.getAttribute("k"), reader.moveToFirstAttribute()]).toEqual([
        0,
        null,
        false,
      ]);
    });

    it("confines a subtree reader, and leaves the parent on the end tag", async () => {
      const reader = await on("a", xml);
      const subtree = reader.readSubtree();
      expect([await subtree.read(), subtree.depth, await subtree.readToFollowing("a")]).toEqual([true, 0, false]);
      await subtree.close();
      expect(at(reader)).toBe("EndElement a");
    });

    it("gives markup that declares the namespaces it needs", async () => {
      const source = `<r xmlns="urn:d" xmlns:p="urn:p"><a p:k="&lt;&#10;">&amp;<b/></a><c/></r>`;
      const reader = await on("a", source);
      expect(await reader.readOuterXml()).toBe(`<a p:k="&lt;&#xA;" xmlns:p="urn:p" xmlns="urn:d">&amp;<b /></a>`);
      expect([at(reader), await (await on("a", source)).readInnerXml()]).toEqual([
        "Element c",
        `&amp;<b xmlns="urn:d" />`,
      ]);
    });

    it("gives a value in chunks that keep surrogate pairs whole", async () => {
      const reader = await on("r", "<r>a😀b😀</r>");
      await reader.read();
      const chunks = [];
      for (const length of [2, 1, 2, 9, 9]) chunks.push(await reader.readValueChunk(length));
      expect(chunks).toEqual(["a", "😀", "b", "😀", ""]);
    });
  });

  describe("loops", () => {
    const bodies = {
      nothing: () => {},
      "the start": (item) => item.read(),
      "part of the binary content": (item) => item.readElementContentAsBinHex(new Uint8Array(1)),
      "past the end": (item) => item.readToFollowing("none"),
      "and closes": (item) => item.close(),
    };

    for (const [what, body] of Object.entries(bodies)) {
      it(`neither skips nor overruns a record when the body reads ${what}`, async () => {
        const reader = await on("g", `<r><g><i k="1">0a0b</i><i k="2"/><x><i k="3">0c</i></x></g><i k="4"/></r>`);
        const keys = [];
        for await (const item of reader.elements("i")) {
          keys.push(item.getAttribute("k"));
          body(item);
        }
        expect([keys, at(reader)]).toEqual([["1", "2", "3"], "EndElement g"]);
      });
    }

    it("reads minified and indented records alike", async () => {
      for (const xml of ["<r><i>1</i><i>2</i><i>3</i></r>", "<r>\n <i>1</i>\n <i>2</i>\n <i>3</i>\n</r>"]) {
        const [reader, values] = [open(xml), []];
        for await (const item of reader.elements("i")) values.push(item.readElementContentAsInt());
        expect([values, reader.eof]).toEqual([[1, 2, 3], true]);
      }
    });

    it("yields only the outermost matches, or only direct children", async () => {
      const xml = "<r><i>1<i>2</i></i><x><i>3</i></x><j>4</j></r>";
      const collect = async (records, texts = []) => {
        for await (const record of records) texts.push(record.readString());
        return texts;
      };
      expect(await collect((await on("r", xml)).elements("i"))).toEqual(["1", "3"]);
      expect(await collect((await on("r", xml)).children("i"))).toEqual(["1"]);
      expect(await collect((await on("r", xml)).children())).toEqual(["1", "", "4"]);
    });

    it("stays on an empty parent", async () => {
      const reader = await on("e", "<r><e/><i/></r>");
      expect([(await reader.elements("i").next()).done, at(reader)]).toEqual([true, "Element e"]);
    });

    it("carries on after a break", async () => {
      const reader = open(`<r><g><i k="1"><x/></i></g><i k="2"/><i k="3"/></r>`);
      const taken = [];
      for (let round = 0; round < 4; round++) {
        for await (const item of reader.elements("i")) {
          taken.push(item.getAttribute("k"));
          break;
        }
        taken.push(at(reader));
      }
      expect(taken).toEqual(["1", "EndElement i", "2", "Element i", "3", "Element i", "None"]);
    });
  });
}
