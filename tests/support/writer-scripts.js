import { createWriter } from "xml-node-reader/writer";

const TEXTS = ["a", "R & D; &amp;", "<b>", "x\r\ny\tz", "\"'", "]]>", "é€😀", "", " x "];

/** Settings and calls for a writer. Most scripts are right; some have a call in the wrong place or a wrong name. */
export function randomScript({ pick, chance, some, int }) {
  const settings = {
    indent: chance(0.5),
    omitXmlDeclaration: chance(0.3),
    conformanceLevel: pick(["document", "document", "fragment", "auto"]),
  };
  const text = () => (chance(0.004) ? pick(["\x05", "\uFFFE"]) : pick(TEXTS));
  const local = () => (chance(0.004) ? pick(["1", "a b", "", "a:b"]) : pick(["a", "b", "c", "d", "e", "f", "g", "é"]));
  const uri = () => pick(["urn:a", "urn:a", "urn:b", "urn:c"]);
  const name = () =>
    pick([
      [local()],
      [local()],
      [local(), pick([uri(), "", null])],
      [pick(["p", "q", "p1", "", null]), local(), uri()],
    ]);
  const bytes = () => {
    const buffer = some(1, 7, () => int(0, 255));
    return [buffer, 0, int(1, buffer.length)];
  };
  const piece = () =>
    pick([
      ["writeString", text()],
      ["writeString", text()],
      ["writeValue", pick([true, 42, -7])],
      ["writeEntityRef", pick(["amp", "lt"])],
      ["writeCharEntity", pick(["A", "é", "\n"])],
      ["writeBase64", ...bytes()],
      ["writeBinHex", ...bytes()],
      ["writeWhitespace", pick([" ", "\n"])],
      ["writeName", pick(["a", "a:b"])],
      ["writeRaw", "r"],
    ]);
  const attribute = () => {
    if (chance(0.15))
      return [
        chance(0.8)
          ? ["writeAttributeString", "xmlns", pick(["p", "q", "r"]), null, uri()]
          : ["writeAttributeString", "xmlns", uri()],
      ];
    if (chance(0.1))
      return [
        [
          "writeAttributeString",
          "xml",
          ...pick([
            ["lang", null, "de"],
            ["space", null, "default"],
            ["space", null, settings.indent ? "default" : "preserve"],
          ]),
        ],
      ];
    if (chance(0.7)) return [["writeAttributeString", ...name(), text()]];
    return [
      ["writeStartAttribute", ...name()],
      ...some(0, 3, () => (chance(0.3) ? ["writeQualifiedName", local(), uri()] : piece())),
      ...(chance(0.9) ? [["writeEndAttribute"]] : []),
    ];
  };
  const misc = () =>
    pick([
      ["writeComment", pick(["c", " <&> ", ""])],
      ["writeProcessingInstruction", "pi", pick(["", "a b"])],
      ["writeWhitespace", "\n"],
    ]);
  const child = (depth) => {
    if (chance(0.01))
      return [
        pick([
          ["writeEndAttribute"],
          ["writeAttributeString", "k", "1"],
          ["writeStartDocument"],
          ["writeDocType", "a", null, null, null],
        ]),
      ];
    if (chance(0.6) && depth < 4) return chance(0.3) ? [["writeElementString", ...name(), text()]] : element(depth + 1);
    return [chance(0.3) ? misc() : chance(0.2) ? ["writeCData", pick(["", "<&", "x]]>y"])] : piece()];
  };
  const element = (depth) => [
    ["writeStartElement", ...name()],
    ...some(0, 2, attribute).flat(),
    ...some(0, 3, () => child(depth)).flat(),
    [chance(0.8) ? "writeEndElement" : "writeFullEndElement"],
  ];
  const isDocument = settings.conformanceLevel !== "fragment";
  const calls = [
    ...(isDocument && chance(0.3) ? [["writeStartDocument", ...pick([[], [true], [false]])]] : []),
    ...some(0, 1, misc),
    ...(isDocument && chance(0.15)
      ? [["writeDocType", "a", pick([null, "-//A//EN"]), pick([null, "a.dtd"]), pick([null, '<!ENTITY e "x">'])]]
      : []),
    ...element(0),
    ...some(0, 1, misc),
    ...(chance(isDocument ? 0.05 : 0.5) ? (chance(0.5) ? element(0) : [["writeString", "t"]]) : []),
  ];
  return { settings, calls };
}

/** The state after each call up to the first that throws, and the output if none does. */
export function runScript({ settings, calls }) {
  const writer = createWriter(null, settings);
  const states = [];
  try {
    for (const [name, ...values] of calls) {
      writer[name](...values.map((value) => (Array.isArray(value) ? Uint8Array.from(value) : value)));
      states.push([writer.writeState, writer.xmlLang, writer.xmlSpace, writer.lookupPrefix("urn:a")]);
    }
    writer.close();
    return { states, xml: writer.toString() };
  } catch (error) {
    return { states, xml: null, error };
  }
}
