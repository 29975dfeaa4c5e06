// Every piece of advice that names a setting is followed here, to the letter, and must then give the data.
import { describe, expect, it } from "vitest";
import { htmlEntities, XmlError, XmlNodeType } from "xml-node-reader";
import { backends } from "xml-node-reader/testing";

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const declaring = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>`;
const DECLARATION = '<?xml version="1.0"?>';
const XHTML =
  '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "x.dtd"><html xmlns="http://www.w3.org/1999/xhtml">';

/** The settings that a sentence asks for. `supplied` has what only the user can know, such as an entity's text. */
function follow(sentence, supplied) {
  const steps = [
    [/add "(\w+)" to the `tolerate` setting/, (name) => ({ tolerate: [name] })],
    [/set `entities` to the exported `htmlEntities`/, () => ({ entities: htmlEntities })],
    [/[Ss]et `(\w+)` to ("\w+"|false)/, (name, value) => ({ [name]: JSON.parse(value) })],
    [/[Pp]ass "([\w-]+)" in the `encoding` setting/, (encoding) => ({ encoding })],
    [/Raise the `(\w+)` setting/, (name) => ({ [name]: 1000 })],
    [/`(\w+)`/, (name) => (name in supplied ? { [name]: supplied[name] } : null)],
  ];
  const [pattern, settingsFor] = steps.find(([each]) => each.test(sentence)) ?? [];
  return pattern ? settingsFor(...sentence.match(pattern).slice(1)) : null;
}

/** The names of the elements, with the values of attributes and text. */
function dataOf(reader) {
  let data = "";
  while (reader.read()) {
    if (reader.nodeType === XmlNodeType.Text) data += reader.value;
    if (reader.nodeType !== XmlNodeType.Element) continue;
    for (data += `<${reader.localName}>`; reader.moveToNextAttribute();)
      if (!reader.name.startsWith("xmlns")) data += reader.value;
  }
  return data;
}

// The input, and the data that each sentence of the advice leads to. Null marks a sentence whose "if" does not hold.
const CASES = [
  ["a line before the declaration", `\n${DECLARATION}<r>1</r>`, ["<r>1"]],
  ["the same in Latin-1", bytes("\r\n \r\n", declaring("latin1"), "<r>", [0xe9], "</r>"), ["<r>é"]],
  ["two declared documents", `${DECLARATION}<a>1</a>\n${DECLARATION}<b>2</b>`, ["<a>1<b>2"]],
  ["two documents with marks", bytes(`\uFEFF${DECLARATION}<a/>\n\uFEFF${DECLARATION}<b/>`), ["<a><b>"]],
  ["two documents with doctypes", "<!DOCTYPE a><a/><!DOCTYPE b><b/>", ["<a><b>"]],
  ["two roots", "<a/><b/>", ["<a><b>", "<a><b>", "<a>"]],
  ["two roots after a doctype", "<!DOCTYPE a><a/><b/>", ["<a><b>", "<a>"]],
  [
    "two declarations in a fragment",
    `${DECLARATION}<a/>${DECLARATION}<b/>`,
    ["<a><b>"],
    { conformanceLevel: "fragment" },
  ],
  ["a doctype in a fragment", "<!DOCTYPE a><a/>", ["<a>"], { conformanceLevel: "fragment" }],
  ["zeros after the root", "<r>1</r>\n\0\0\0", ["<r>1"]],
  ["0x1A after the root, unchecked", "<!DOCTYPE r><r>1</r>\x1a", ["<r>1"], { checkCharacters: false }],
  ["0xFF after the root", bytes("<r>1</r>", [0xff, 0xff]), ["<r>1", null]],
  ["text after the root", "<r>1</r>ok", ["<r>1", "<r>1ok"]],
  ["an old end tag after the root", "<r>1</r>\n</r>", ["<r>1"]],
  ["half a tag after the root", "<r>1</r><", ["<r>1"]],
  ["padding in a sequence", "<a/>\0<b/>\0", ["<a><b>"], { conformanceLevel: "sequence" }],
  ["text before the root", "hi<r/>", ["hi<r>"]],
  ["no root", "<!--c-->", [""]],
  ["a bare ampersand", '<r k="?a&b=2">R & D</r>', ["<r>?a&b=2R & D"]],
  ["a bad character reference", "<r>&#x;&#zz;</r>", ["<r>&#x;&#zz;"]],
  ["a control character", "<r>\x01&#2;</r>", ["<r>\x01\x02"]],
  ["surrogate references", '<m k="&#xD83D;&#xDE00;">&#55357;&#56832;</m>', ["<m>😀😀"]],
  ["one bad byte", bytes(declaring("UTF-8"), "<r>é", [0xff], "</r>"), ["<r>é\uFFFD", null]],
  ["undeclared Latin-1", bytes("<r>", [0xe9], "</r>"), ["<r>é", "<r>\uFFFD"], {}, { encoding: "latin1" }],
  ["UTF-8 declared as UTF-16", bytes(declaring("UTF-16"), "<r>é</r>"), ["<r>é"]],
  ["UTF-16 declared as UTF-8", Buffer.from(`\uFEFF${declaring("UTF-8")}<r>é</r>`, "utf16le"), ["<r>é"]],
  ["IBM850, once converted", bytes(declaring("IBM850"), "<r>é</r>"), ["<r>é"]],
  ["a broken declaration in the DTD", "<!DOCTYPE r [<!ELEMENT r (a,b|c)>]><r>1</r>", ["<r>1"]],
  ["a DTD without its last >", "<!DOCTYPE r [<!ELEMENT r ANY ]><r>1</r>", ["<r>1"]],
  ["a doctype without its system identifier", '<!DOCTYPE r PUBLIC "-//A//EN"><r>1</r>', ["<r>1"]],
  ["a broken external DTD", '<!DOCTYPE r SYSTEM "r.dtd"><r>1</r>', ["<r>1"], { resolveExternal: () => "<!ELEMENT" }],
  ["a prohibited doctype", "<!DOCTYPE r><r/>", ["<r>"], { dtdProcessing: "prohibit" }],
  ["nbsp", "<r>&nbsp;</r>", ["<r>\u00a0", "<r>_"], {}, { entities: { nbsp: "_" } }],
  ["XHTML", `${XHTML}&nbsp;</html>`, ["<html>\u00a0", "<html>d"], {}, { resolveExternal: () => '<!ENTITY nbsp "d">' }],
  [
    "an entity of an unread DTD",
    '<!DOCTYPE r SYSTEM "r.dtd"><r>&e;</r>',
    ["<r>d", "<r>"],
    {},
    { resolveExternal: () => '<!ENTITY e "d">' },
  ],
  [
    "an entity of an ignored DTD",
    '<!DOCTYPE r [<!ENTITY copy "c">]><r>&copy;</r>',
    ["<r>_", "<r>©", "<r>"],
    { dtdProcessing: "ignore" },
    { entities: { copy: "_" } },
  ],
  [
    "an external entity",
    '<!DOCTYPE r [<!ENTITY e SYSTEM "e">]><r>&e;</r>',
    ["<r>e", "<r>"],
    {},
    { resolveExternal: () => "e" },
  ],
  ["an undeclared prefix", "<p:r/>", ["<r>"], {}, { namespaces: { p: "urn:p" } }],
  ...["maxDepth", "maxAttributes", "maxValueLength", "maxCharactersFromEntities", "maxCharactersInDocument"].map(
    (limit) => [limit, '<!DOCTYPE r [<!ENTITY e "12">]><r a="" b=""><i>&e;</i></r>', ["<r><i>12"], { [limit]: 1 }],
  ),
];

describe.each(backends)("advice on $name", ({ open }) => {
  it.each(
    CASES.map(([title, input, results, settings = {}, supplied = {}]) => ({
      title,
      input,
      results,
      settings,
      supplied,
    })),
  )("works for $title", ({ input, results, settings, supplied }) => {
    let error;
    try {
      dataOf(open(input, settings));
    } catch (thrown) {
      error = thrown;
    }
    expect(error).toBeInstanceOf(XmlError);
    expect(error.advice).not.toMatch(/HTML page/);
    const ways = error.advice
      .split(/(?<=\.) (?=[A-Z])/)
      .filter((sentence) => sentence.includes("`"))
      .map((sentence) => follow(sentence, supplied));
    expect(ways.map((way) => way && dataOf(open(input, { ...settings, ...way })))).toEqual(results);
  });
});
