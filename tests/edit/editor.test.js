import { DOMParser } from "@xmldom/xmldom";
import { describe, expect, it } from "vitest";
import { compileSchema } from "xml-node-reader/schema";
import {
  createReader,
  rangeOf,
  readObject,
  selectNodes,
  one,
  shape,
  selectElement,
  selectElements,
  selectValue,
  XPathError,
} from "xml-node-reader";
import { editDocument, xml } from "xml-node-reader/edit";
import { xsd } from "../support/xsd.js";

/** The source after an edit. */
function edited(source, edit, options) {
  const editor = editDocument(source, options);
  edit(editor);
  return editor.toString();
}

/** The error of an edit, which must leave the document as it was. */
function refusal(source, edit, options) {
  const editor = editDocument(source, options);
  try {
    edit(editor);
  } catch (error) {
    expect(editor.toString()).toBe(source);
    return error;
  }
  throw new Error("The edit was not refused.");
}

const latin1 = (text) => Buffer.from(text, "latin1");

describe("with no edit", () => {
  it.each([
    ["a mark and mixed line ends", "\uFEFF<a>\r\n<b\r/>\n</a >\r", {}],
    [
      "references and defaults",
      '<!DOCTYPE a [<!ENTITY e "<b/>t"><!ATTLIST a k CDATA "d">]><a j="&#65;">&e;&lt;</a>',
      {},
    ],
    ["a fragment", "t<a/> <b/>", { conformanceLevel: "fragment" }],
    ["a sequence", "<?xml version='1.0'?><a/>\n<?xml version='1.0'?><b/>", { conformanceLevel: "sequence" }],
    [
      "damage",
      " \n<?xml version='1.0'?><a k='&'>A & B</a>\0junk<",
      { tolerate: ["leadingWhitespace", "bareAmpersand", "trailingContent"] },
    ],
    ["unread entities", '<!DOCTYPE a SYSTEM "a.dtd"><a k="&u;">&u;</a>', { unresolvedEntities: "report" }],
    ["a skipped doctype", "<!DOCTYPE a [<!ELEMENT a ANY>]>\n<a/>", { dtdProcessing: "ignore" }],
    [
      "nodes that the settings would drop",
      "<a> <!--c--><?p?><b/></a>",
      { ignoreWhitespace: true, ignoreComments: true, expandEmptyElements: true },
    ],
    ["a renamed namespace", "<a xmlns='urn:old'><b/></a>", { renameNamespaces: { "urn:old": "urn:new" } }],
    [
      "a prefix that is renamed away",
      "<pp:a xmlns:pp='urn:old'><pp:b/></pp:a>",
      { renameNamespaces: { "urn:old": "" } },
    ],
    ["a namespace for plain names", "<a><b/></a>", { renameNamespaces: { "": "urn:new" } }],
    ["an undeclared prefix", "<p:a><p:b/></p:a>", { namespaces: { p: "urn:p" } }],
  ])("gives back %s, also around an edit", (_, source, settings) => {
    expect(edited(source, () => {}, { settings })).toBe(source);
    expect(Buffer.from(editDocument(Buffer.from(source), { settings }).toBytes()).toString()).toBe(source);
    expect(edited(source, (editor) => editor.set("/*[1]/@new", 1), { settings }).replace(/ new=.1./, "")).toBe(source);
    expect(edited(source, (editor) => editor.append("/*[1]", "<n/>"), { settings })).toMatch(/<n ?\/>/);
  });

  it("validates by a schema, and writes none of its defaults", () => {
    const schema = compileSchema(xsd('<element name="a" type="int" default="1"/>'));
    expect(edited("<a></a>", () => {}, { settings: { schema } })).toBe("<a></a>");
    expect(() => editDocument("<a>x</a>", { settings: { schema } })).toThrow(/int/);
  });
});

describe("encodings", () => {
  it.each([
    ["Shift_JIS", "\xED\x40", "日本€", "\x93\xFA\x96\x7B&#x20AC;"],
    ["GBK", "\xD6\xD0", "文", "\xCE\xC4"],
    ["Big5", "\xA4\xA4", "文", "\xA4\xE5"],
    ["EUC-KR", "\xC7\xD1", "글", "\xB1\xDB"],
    ["EUC-JP", "\x8F\xB0\xA1", "日", "\xC6\xFC"],
    ["ISO-2022-JP", "\x1B$@F|\x1B(J", "本a", "\x1B$BK\\\x1B(Ba"],
    ["windows-1251", "\xE0", "бé", "\xE1&#xE9;"],
    ["US-ASCII", "a", "é😀", "&#xE9;&#x1F600;"],
  ])("keeps the bytes of %s, and writes new text in it", (label, old, value, spelt) => {
    const around = (text) =>
      latin1(`<?xml version="1.0" encoding="${label}"?><a><b>${old}</b><c>${text}</c>${old}</a>`);
    const editor = editDocument(around(old));
    expect(Buffer.from(editor.toBytes())).toEqual(around(old));
    editor.set("//c", value);
    expect(Buffer.from(editor.toBytes())).toEqual(around(spelt));
    expect(selectValue(editDocument(editor.toBytes()).node, "//c", "string")).toBe(value);
  });

  it("keeps bytes that were tolerated", () => {
    const editor = editDocument(latin1("<a><b>\xE9</b><c>\xFF</c></a>"), { settings: { tolerate: ["invalidBytes"] } });
    editor.set("//c", "é");
    expect(Buffer.from(editor.toBytes())).toEqual(latin1("<a><b>\xE9</b><c>\xC3\xA9</c></a>"));
  });

  it("gives a string's bytes in the encoding that it declares", () => {
    const declaration = '<?xml version="1.0" encoding="ISO-8859-1"?>';
    expect(Buffer.from(editDocument(`${declaration}<a>é€</a>`).toBytes())).toEqual(
      latin1(`${declaration}<a>\xE9&#x20AC;</a>`),
    );
    expect(() => editDocument(`${declaration}<a><!--€--></a>`).toBytes()).toThrow(/lacks the character U\+20AC/);
  });

  it("refuses a declaration that no longer names the encoding", () => {
    const editor = editDocument(latin1('<?xml version="1.0" encoding="ISO-8859-1"?><a>\xE9</a>'));
    editor.document.removeChild(editor.document.firstChild);
    expect(() => editor.toBytes()).toThrow(expect.objectContaining({ code: "ENCODING_MISMATCH" }));
  });
});

describe("set", () => {
  it.each([
    ["<a><b>1</b></a>", "//b", "<&>", "<a><b>&lt;&amp;&gt;</b></a>"],
    ["<a><b /></a>", "//b", true, "<a><b>true</b></a>"],
    ["<a><b /></a>", "//b", "", "<a><b /></a>"],
    ["<a><b>&#49;</b></a>", "//b", 1, "<a><b>&#49;</b></a>"],
    ["<a><![CDATA[x]]></a>", "/a", "]]><", "<a><![CDATA[]]]]><![CDATA[><]]></a>"],
    ["<a>x<!--c--></a>", "/a", "y", "<a>y<!--c--></a>"],
    ["<a>\r\n</a>", "/a", "1\n2", "<a>1\r\n2</a>"],
    ["<a k = 'x'/>", "/a/@k", "'\"\n", "<a k = '&apos;\"&#xA;'/>"],
    ["<a j='1'/>", "/a/@k", 2, "<a j='1' k='2'/>"],
    ['<a i="1"\r\n   j="2">t</a>', "/a/@k", 3, '<a i="1"\r\n   j="2"\r\n   k="3">t</a>'],
    ['<a k="1"><b/></a>', "//@k", 2, '<a k="2"><b/></a>'],
    ["<a/>", "/a/@xml:lang", "en", '<a xml:lang="en"/>'],
    ["<a>x<b/>y</a>", "/a/text()[2]", "z", "<a>x<b/>z</a>"],
    ["<a><!--x--></a>", "//comment()", "y", "<a><!--y--></a>"],
    ['<a xmlns="urn:a"><b/></a>', "/a/b", 1, '<a xmlns="urn:a"><b>1</b></a>'],
    ['<!DOCTYPE a [<!ATTLIST a k CDATA "d">]><a/>', "/a/@k", "e", '<!DOCTYPE a [<!ATTLIST a k CDATA "d">]><a k="e"/>'],
  ])("in %j at %s to %j", (source, path, value, expected) => {
    expect(edited(source, (editor) => editor.set(path, value))).toBe(expected);
  });

  it("takes the document's own prefix for an attribute, or declares one", () => {
    const set = (editor) => editor.set("/a/@n:k", 1, { namespaces: { n: "urn:n" } });
    expect(edited('<a xmlns:own="urn:n"/>', set)).toBe('<a xmlns:own="urn:n" own:k="1"/>');
    expect(edited("<a/>", set)).toBe('<a xmlns:n="urn:n" n:k="1"/>');
  });

  it("leaves the other attributes their ranges, and gives a new one none", () => {
    const editor = editDocument("<a j='1'><b/></a>");
    editor.set("//*/@k", 2);
    expect(selectNodes(editor.node, "//@*").map((node) => rangeOf(node)?.start)).toEqual([3, undefined, undefined]);
  });

  it("counts its matches, and takes nodes", () => {
    const editor = editDocument("<a><b/><b/></a>");
    expect([
      editor.set("//b", 1),
      editor.set(selectElements(editor.node, "//b[2]"), 2),
      editor.set("//c", 3, { optional: true }),
    ]).toEqual([2, 1, 0]);
    expect(editor.toString()).toBe("<a><b>1</b><b>2</b></a>");
  });
});

const LIST = "<a>\r\n\t<b />\r\n\r\n\t<c k='1'></c> <!--c-->\r\n</a>\r\n";

describe("new markup", () => {
  it.each([
    ["append", "/a", "<n/>", "<!--c-->\r\n</a>", "<!--c-->\r\n\t<n />\r\n</a>"],
    ["prepend", "/a", '<n k="2"/>', "<a>", "<a>\r\n\t<n k='2' />"],
    ["before", "//c", "<n>\n    <m>t</m>\n</n>", "\t<c", "\t<n>\r\n\t\t<m>t</m>\r\n\t</n>\r\n\t<c"],
    ["after", "//b", "<n/>\n<m/>", "<b />", "<b />\r\n\t<n />\r\n\t<m />"],
    ["replace", "//b", "<n><m/></n>", "<b />", "<n><m /></n>"],
    ["append", "//b", "<n/>", "<b />", "<b>\r\n\t\t<n />\r\n\t</b>"],
    ["setInnerXml", "//c", "t <i>u</i>", "></c>", ">t <i>u</i></c>"],
    ["setInnerXml", "//c", "<i>t</i> <i>u</i>", "></c>", "><i>t</i> <i>u</i></c>"],
  ])("%s(%s, %j) follows the file's habits", (call, path, markup, old, fresh) => {
    expect(edited(LIST, (editor) => editor[call](path, markup))).toBe(LIST.replace(old, fresh));
  });

  it.each([
    ["a minified file", "<a><b/></a>", "<n>\n  <m/>\n</n>", "<a><b/><n><m/></n></a>"],
    ["text", "<a>\n  t\n  <b/>\n</a>", "<n/>", "<a>\n  t\n  <b/><n/>\n</a>"],
    ["text that stands further off", "<a><i/>t<i/><b/></a>", "<n/>\n<m/>", "<a><i/>t<i/><b/><n/>\n<m/></a>"],
    ["preserved space", '<a xml:space="preserve">\n  <b/>\n</a>', "<n/>", '<a xml:space="preserve">\n  <b/><n/>\n</a>'],
  ])("is not indented in %s", (_, source, markup, expected) => {
    expect(edited(source, (editor) => editor.after("//b", markup))).toBe(expected);
  });

  it("is read in the namespaces of its place", () => {
    const editor = editDocument('<a xmlns="urn:a" xmlns:p="urn:p"/>');
    editor.append("/a", "<b><p:c/></b>");
    expect(selectElement(editor.node, "//p:c").parentNode.namespaceURI).toBe("urn:a");
    expect(editor.toString()).toBe('<a xmlns="urn:a" xmlns:p="urn:p"><b><p:c/></b></a>');
  });

  it("may be a node of another DOM, or a tree", () => {
    const other = '<x xmlns:p="urn:p"><p:n k="1">t</p:n></x>';
    const reader = createReader(other);
    reader.readToFollowing("p:n");
    for (const markup of [
      new DOMParser().parseFromString(other, "text/xml").documentElement.firstChild,
      readObject(reader, shape({ tree: one(".", "tree") })).tree,
    ])
      expect(edited('<a xmlns:p="urn:p"/>', (editor) => editor.append("/a", markup))).toBe(
        '<a xmlns:p="urn:p"><p:n k="1">t</p:n></a>',
      );
  });
});

describe("remove", () => {
  it.each([
    ["//b", "\t<b />\r\n", ""],
    ["//c", "<c k='1'></c>", ""],
    ["//@k", " k='1'", ""],
    ["/a/* | //comment()", /\t<b.*-->\r\n/s, "\r\n"],
  ])("%s takes the lines that it had to itself", (path, old, fresh) => {
    expect(edited(LIST, (editor) => editor.remove(path))).toBe(LIST.replace(old, fresh));
  });

  it("lets no two texts meet as markup", () => {
    expect(edited("<a>]]<b/>></a>", (editor) => editor.remove("//b"))).toBe("<a>]]&gt;</a>");
  });
});

describe("the DOM's own API", () => {
  it("indents what it has built, in the default namespace", () => {
    const editor = editDocument('<a xmlns="urn:a">\n  <b/>\n</a>');
    const { document } = editor;
    document.documentElement.appendChild(document.createElement("n")).appendChild(document.createElement("m"));
    editor.set("/a/n/m", 1);
    expect(editor.toString()).toBe('<a xmlns="urn:a">\n  <b/>\n  <n>\n    <m>1</m>\n  </n>\n</a>');
  });

  it("moves a node with its spelling, to the declarations and the indentation of its new place", () => {
    const source = "<a>\n  <b xmlns:p='urn:p'>\n    <p:c k = '&#49;'>\n      <d />\n    </p:c>\n  </b>\n</a>";
    const move = ({ document }) => document.documentElement.appendChild(selectElement(document, "//b/*"));
    expect(edited(source, move)).toBe(
      "<a>\n  <b xmlns:p='urn:p'>\n  </b>\n  <p:c k = '&#49;' xmlns:p='urn:p'>\n    <d />\n  </p:c>\n</a>",
    );
  });

  it("sees the editor's changes in lists that it holds", () => {
    const editor = editDocument("<a><b/></a>");
    const [children, found] = [editor.document.documentElement.childNodes, editor.document.getElementsByTagName("n")];
    editor.prepend("/a", "<n>1</n>");
    expect([Array.from(children, (child) => child.nodeName), found.length]).toEqual([["n", "b"], 1]);
    expect(readObject(editor.node)).toEqual({ n: "1", b: "" });
  });

  it.each([
    ["INVALID_SYNTAX", (root) => root.appendChild(root.ownerDocument.createComment("--"))],
    ["INVALID_CHARACTER", (root) => root.setAttribute("k", "\0")],
    ["INVALID_NAME", (root) => (root.tagName = root.nodeName = "a b")],
    ["UNDECLARED_PREFIX", (root) => root.setAttribute("p:k", "1")],
    ["INVALID_NAMESPACE", (root) => root.setAttribute("xmlns:xml", "urn:other")],
    ["MISSING_ROOT", (root) => root.parentNode.removeChild(root)],
  ])("gets %s for what cannot be written", (code, edit) => {
    expect(() => edited("<a/>", ({ document }) => edit(document.documentElement))).toThrow(
      expect.objectContaining({ code }),
    );
  });
});

describe("a refused call changes nothing", () => {
  const source = '<!DOCTYPE a [<!ENTITY e "<i/>">]><a xmlns:p="urn:p"><b/><b><c/></b><p:d/>&e;</a>';
  it.each([
    [(editor) => editor.set("//b", 1), "UNEXPECTED_NODE", "use setInnerXml"],
    [(editor) => editor.set("//c", "\0"), "INVALID_CHARACTER", "U+0000"],
    [(editor) => editor.append("//b", "<n>"), "UNEXPECTED_END", "not well-formed"],
    [(editor) => editor.after("/a", "<n/>"), "MULTIPLE_ROOTS", "second root"],
    [(editor) => editor.remove("//b | //i"), "INVALID_ENTITY", 'the entity "e"'],
    [(editor) => editor.remove("/a/B"), "NO_MATCH", 'There is "b", and letter case counts'],
    [(editor) => editor.remove("/a/d"), "NO_MATCH", '"urn:p"'],
    [(editor) => editor.remove("/a/b/x/y"), "NO_MATCH", 'The last step that matches is "b"'],
    [(editor) => editor.remove("/a/b[@k]"), "NO_MATCH", "none passes its test"],
    [(editor) => editor.remove([]), "NO_MATCH", "no nodes"],
  ])("%s", (edit, code, words) => {
    expect(refusal(source, edit)).toMatchObject({ code, message: expect.stringContaining(words) });
  });

  it("for a node of another document, or an unknown option", () => {
    expect(refusal("<a/>", (editor) => editor.remove(editDocument("<a/>").document.firstChild)).message).toMatch(
      /another document/,
    );
    expect(refusal("<a/>", (editor) => editor.remove("/a", { optionl: true }))).toBeInstanceOf(TypeError);
  });
});

describe("the xml tag", () => {
  it("keeps each value text, wherever it stands", () => {
    const value = "'\"<&]]>\n";
    const { document } = editDocument(xml`<a j="${value}" k='${value}'>${value}<![CDATA[${value}]]></a>`);
    const root = document.documentElement;
    expect([root.getAttribute("j"), root.getAttribute("k"), root.textContent]).toEqual([value, value, value + value]);
    expect(xml`<${"a"}>${1.5}${true}</a>`).toBe("<a>1.5true</a>");
  });

  it.each([
    () => xml`<a ${'k="1"'}/>`,
    () => xml`<!--${"--><a/>"}-->`,
    () => xml`<a>&${"lt"};</a>`,
    () => xml`<a>${undefined}</a>`,
  ])("refuses %s", (make) => expect(make).toThrow(TypeError));
});

it("selectElement refuses a match that is no element", () => {
  const { document } = editDocument("<a k='1'/>");
  expect([selectElement(document, "/a"), selectElement(document, "/b")]).toEqual([document.documentElement, null]);
  expect(() => selectElements(document, "//@k")).toThrow(XPathError);
});
