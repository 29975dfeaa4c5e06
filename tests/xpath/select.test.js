import { JSDOM } from "jsdom";
import { describe, expect, it } from "vitest";
import {
  compileXPath,
  createReader,
  loadDocument,
  NotSupportedError,
  selectNode,
  selectNodes,
  selectReaders,
  selectValue,
  selectValues,
  XmlFormatError,
  XPathError,
} from "xml-node-reader";
import { doms, partialDoms } from "../support/doms.js";
import { at, failureOf, rest } from "../support/readers.js";

const XML = `<?xml version="1.0"?>\n<!DOCTYPE r>\n<r xmlns:p="urn:p" xml:lang="en-GB"><i k="1" id="one"><v>10</v></i><i k="2"><v>20</v><div>😀b</div></i><p:i><q xmlns:z="urn:z">z:n</q></p:i><d xmlns="urn:d"><e k="3"/></d></r>\n`;
const names = (nodes) => nodes.map((node) => node.nodeName || node.name);

describe.each([...doms, ...partialDoms, { name: "loadDocument", parse: loadDocument }])(
  "on a tree from $name",
  ({ parse }) => {
    const document = parse(XML);

    it("sees no declaration, doctype, outer white space or xmlns attribute", () => {
      expect(names(selectNodes(document, "/node() | /r/@*"))).toEqual(["r", "xml:lang"]);
      expect(selectValue(document, "starts-with(/, '10')", "boolean")).toBe(true);
    });

    it("gives nodes in document order, each once", () => {
      expect(names(selectNodes(document, "//v/.. | //v | //i/@k | //div/preceding::*"))).toEqual([
        "i",
        "k",
        "v",
        "i",
        "k",
        "v",
      ]);
      expect([selectNode(document, "//v").textContent, selectNode(document, "//none")]).toEqual(["10", null]);
    });

    it("resolves prefixes from the options, then from the context", () => {
      expect(names(selectNodes(document, "//p:i"))).toEqual(["p:i"]);
      expect(names(selectNodes(document, "//p:e", { namespaces: { p: "urn:d" } }))).toEqual(["e"]);
      expect([
        selectNodes(document, "//e"),
        names(selectNodes(document, "//e[@k]", { defaultNamespace: "urn:d" })),
      ]).toEqual([[], ["e"]]);
    });

    it("takes variables as values, never as syntax", () => {
      const variables = { text: "1' or '1'='1", position: 2, yes: true, nodes: selectNodes(document, "//i") };
      const count = (expression) => selectValue(document, `count(${expression})`, "int", { variables });
      expect(["//i[@k = $text]", "//i[$position]", "//i[$yes]", "$nodes/v"].map(count)).toEqual([0, 1, 2, 2]);
    });

    it.each([
      ["sum(//v) div 4", "double", 7.5],
      ["1 div 0", "double", Infinity],
      ["//i[2]/v", "long", 20n],
      ["//none", "int", null],
      ["//q", "QName", { localName: "n", namespaceURI: "urn:z", prefix: "z" }],
      ["concat(//v, //i[2]/div, ' ', count (child :: r), 2*3)", "string", "10😀b 16"],
      ["count(//i[contains('😀b', div) and concat('', *) = 20])", "int", 1],
      ["concat(string-length(//div), substring(//div, 2), translate(//div, '😀b', 'x'))", "string", "2bx"],
      ["string(-0.0000001)", "string", "-0.0000001"],
      ["concat(name(//p:i), local-name(//p:i), namespace-uri(//p:i), local-name(//v/text()))", "string", "p:iiurn:p"],
      ["id('none one')/v", "int", 10],
      ["count(//v[lang('en')])", "int", 2],
      ["count(//q/namespace::* | //q/namespace::z)", "int", 3],
      ["//i/@k = /r/*/*/@k - 1 and //v > //i/@k and //v != //v and not(//i/@k > //v)", "boolean", true],
    ])("evaluates %s", (expression, type, value) => {
      expect(selectValue(document, expression, type)).toEqual(value);
    });

    it("matches a local name in any namespace, and gives a value for each node", () => {
      expect(names(selectNodes(document, "//*:i | //@*:lang"))).toEqual(["xml:lang", "i", "i", "p:i"]);
      expect(names(selectNodes(document, "/r/i[3] | //d/e[@k]", { defaultNamespace: "*" }))).toEqual(["p:i", "e"]);
      expect(names(selectNodes(document, "//e", { namespaces: { "": "urn:d" } }))).toEqual(["e"]);
      expect([selectValues(document, "//@k", "int"), selectValues(document, "//i[2]/v | //i[1]/v", "long")]).toEqual([
        [1, 2, 3],
        [10n, 20n],
      ]);
      expect(selectValues(document, "//none", "int")).toEqual([]);
      expect(() => selectValues(document, "count(//v)", "int")).toThrow(XPathError);
    });

    it("resolves the prefix of an attribute that was set without a namespace", () => {
      const tree = parse('<r xmlns:p="urn:p"><e/></r>');
      selectNode(tree, "//e").setAttribute("p:a", "1");
      expect(
        selectValue(tree, "concat(//@p:a, local-name(//e/@*), namespace-uri(//e/@*), count(//@a))", "string"),
      ).toBe("1aurn:p0");
    });

    it("finds IDs after every kind of edit", () => {
      const tree = parse('<r><i id="a">1</i><i id="b">2</i></r>');
      const root = tree.documentElement;
      const [first, second] = selectNodes(root, "i");
      const found = () => ["a", "b", "c"].map((id) => selectValue(tree, `id('${id}')`, "int"));
      expect(found()).toEqual([1, 2, null]);
      first.setAttribute("id", "c");
      expect(found()).toEqual([null, 2, 1]);
      root.removeChild(second);
      expect(found()).toEqual([null, null, 1]);
      second.setAttribute("id", "a");
      root.appendChild(second);
      expect(found()).toEqual([2, null, 1]);
    });

    it("stays right after the tree has changed", () => {
      const changing = parse("<r><a/><b/></r>");
      const expression = compileXPath("//b | //a");
      expect(names(selectNodes(changing, expression))).toEqual(["a", "b"]);
      changing.documentElement.appendChild(changing.documentElement.firstChild);
      expect(names(selectNodes(changing, expression))).toEqual(["b", "a"]);
    });
  },
);

it.each([
  ["//a[", /ends too early/],
  ["//a]/b", /unexpected "]" at position 4/],
  ["//a[@k='x]", /never closed at position 8/],
  ["", /empty/],
  ["sideways::a", /axis "sideways"/],
  ["//none/z:a", /prefix "z".*`namespaces`/],
  ["//none[$constructor]", /"\$constructor".*`variables`/],
  ["//none[tokenize(., 'x')]", /"tokenize"/],
  ["count()", /number of arguments/],
  ["1 + 1", /node set.*number/],
  ["'a' | /r", /node set.*string/],
  [`${"-".repeat(100_000)}1`, /nested too deeply/],
])("refuses bad expression %#", async (expression, message) => {
  const error = await failureOf(() => selectNodes(loadDocument(XML), expression));
  expect(error).toBeInstanceOf(XPathError);
  expect(error.message).toMatch(message);
});

it("refuses wrong options, and places a failed conversion", async () => {
  const document = loadDocument(XML);
  for (const options of [{ namespace: {} }, { variables: { a: {} } }])
    expect(() => selectNodes(document, "/", options)).toThrow(TypeError);
  const error = await failureOf(() => selectValue(document, "//div", "int"));
  expect([error instanceof XmlFormatError, error.lineNumber]).toEqual([true, 3]);
});

it("mixes lookups with cursor reads", () => {
  const reader = createReader(XML);
  reader.readToFollowing("i");
  const [first, second] = selectReaders(reader, "../i");
  expect([rest(second).length, first.getAttribute("k"), selectValue(reader, "v", "int"), at(reader)]).toEqual([
    7,
    "1",
    10,
    "Element i",
  ]);
  expect(selectReaders(reader, "@k | v/text() | namespace::p").map(at)).toEqual([
    "Attribute xmlns:p",
    "Attribute k",
    "Text 10",
  ]);
  expect(() => selectNodes(createReader(XML, { backend: "text" }), "/")).toThrow(NotSupportedError);
});

it("finds IDs that the DTD declares", () => {
  expect(
    selectValue(loadDocument('<!DOCTYPE r [<!ATTLIST i key ID #IMPLIED>]><r><i key="a">1</i></r>'), "id('a')", "int"),
  ).toBe(1);
});

it("matches HTML elements by their plain names", () => {
  expect(selectValue(new JSDOM("<ul><LI class=a>7</ul>").window.document, "//ul/LI[@class='a']", "int")).toBe(7);
});

it("does not take XHTML in an XML document for HTML", () => {
  const xml = '<ul xmlns="http://www.w3.org/1999/xhtml"><li>7</li></ul>';
  const { document } = new JSDOM(xml, { contentType: "application/xml" }).window;
  expect(["//li", "//*:li"].map((path) => selectValue(document, path, "int"))).toEqual([null, 7]);
});

it("works on a tree as deep as maxDepth allows", () => {
  const document = loadDocument(`${"<a>".repeat(10_000)}7${"</a>".repeat(10_000)}`);
  const expressions = [
    "count(//a//a)",
    "count(//a/ancestor::a | //text())",
    "string(/)",
    "sum(/a)",
    "count(//a[not(a)]/preceding::*)",
    "count(id('x'))",
    "(//a/..)[last()]",
  ];
  expect(expressions.map((expression) => selectValue(document, expression, "int"))).toEqual([
    9999, 10_000, 7, 7, 0, 0, 7,
  ]);
});

describe.each([...doms, { name: "loadDocument", parse: loadDocument }])(
  "text and CDATA side by side on $name",
  ({ parse }) => {
    const document = parse("<n>a<![CDATA[b]]>c<!--x--><![CDATA[d]]><e/><![CDATA[]]></n>");

    it("are one node, for which the first stands", () => {
      expect([selectValue(document, "count(/n/text())", "int"), selectValues(document, "//text()", "string")]).toEqual([
        2,
        ["abc", "d"],
      ]);
      expect(selectNode(document, "/n/comment()/preceding-sibling::node()[1]")).toBe(
        document.documentElement.firstChild,
      );
      expect(selectValue(document.documentElement.childNodes[1], "concat(., count(preceding::node()))", "string")).toBe(
        "abc0",
      );
    });

    it("get one reader", () => {
      const readers = selectReaders(document, "/n/text()");
      expect([readers.map(at), readers[0].node]).toEqual([
        ["Text abc", "CDATA d"],
        document.documentElement.firstChild,
      ]);
      expect([readers[0].readContentAsString(), readers[0].eof]).toEqual(["abc", true]);
    });
  },
);

it("compares every pair of types under every operator as section 3.4 says", () => {
  const document = loadDocument("<r><n>5</n><n>0</n><n>x</n><one>1</one><e/></r>");
  const operands = [
    ...[
      ["true()", true],
      ["false()", false],
      ["0", 0],
      ["1", 1],
      ["5", 5],
      ["(0 div 0)", NaN],
    ],
    ...[
      ["''", ""],
      ["'1'", "1"],
      ["' 5'", " 5"],
      ["'x'", "x"],
    ],
    ...[
      ["/none", []],
      ["/r/n", ["5", "0", "x"]],
      ["/r/one", ["1"]],
      ["/r/e", [""]],
    ],
  ];
  const operators = {
    "=": (a, b) => a === b,
    "!=": (a, b) => a !== b,
    "<": (a, b) => a < b,
    "<=": (a, b) => a <= b,
    ">": (a, b) => a > b,
    ">=": (a, b) => a >= b,
  };
  const number = (value) => (value === "" ? NaN : Number(value));
  function compare(operator, left, right) {
    const types = [typeof left, typeof right];
    if (Array.isArray(left))
      return types[1] === "boolean"
        ? compare(operator, left.length > 0, right)
        : left.some((each) => compare(operator, each, right));
    if (Array.isArray(right))
      return types[0] === "boolean"
        ? compare(operator, left, right.length > 0)
        : right.some((each) => compare(operator, left, each));
    const isEquality = operator.endsWith("=") && !/[<>]/.test(operator);
    const convert =
      isEquality && types.includes("boolean") ? Boolean : isEquality && !types.includes("number") ? String : number;
    return operators[operator](convert(left), convert(right));
  }
  for (const operator of Object.keys(operators)) {
    for (const [[left, leftValue], [right, rightValue]] of operands.flatMap((one) =>
      operands.map((other) => [one, other]),
    )) {
      const expression = `${left} ${operator} ${right}`;
      expect(selectValue(document, expression, "boolean"), expression).toBe(compare(operator, leftValue, rightValue));
    }
  }
  expect(["true() > /none", "true() < /r/n"].map((each) => selectValue(document, each, "boolean"))).toEqual([
    true,
    false,
  ]);
});

it.each([
  ["substring('12345', 1.5, 2.6)", "234"],
  ["substring('12345', 0, 3)", "12"],
  ["concat(substring('12345', 0 div 0, 3), substring('12345', 1, 0 div 0), substring('12345', -1 div 0, 1 div 0))", ""],
  ["substring('12345', -42, 1 div 0)", "12345"],
  [
    "concat(substring-before('a/b/c', '/'), substring-after('a/b/c', '/'), substring-before('a', 'x'), substring-after('a', ''))",
    "ab/ca",
  ],
  ["normalize-space(' a \n b\u00a0 ')", "a b\u00a0"],
  ["translate('--aaa--', 'abc-', 'ABC')", "AAA"],
  ["concat(round(2.5), round(-2.5), round(-0.2), floor(-1.5), ceiling(1.1))", "3-20-22"],
  ["concat(5 mod -2, -5 mod 2, 1 div -0, number('1e3'), number(true()))", "1-1-InfinityNaN1"],
  [
    "concat(1000000 * 1000000 * 1000000 * 1000000, boolean('0'), boolean(0 div 0))",
    "1000000000000000000000000truefalse",
  ],
])("gives %s as %j", (expression, text) => {
  expect(selectValue(loadDocument("<r/>"), expression, "string")).toBe(text);
});

it("follows the preceding axis in each of two documents", () => {
  const v = ["<r><a/><z/></r>", "<r><b/><z/></r>"].map((xml) => selectNode(loadDocument(xml), "//z"));
  expect(names(selectNodes(v[0], "$v/preceding::*", { variables: { v } }))).toEqual(["a", "b"]);
});

it("goes down from nodes that are not in the context's tree", () => {
  const [document, other] = ["<r><a/></r>", "<r><b><c/></b></r>"].map((xml) => loadDocument(xml));
  const below = (v) => names(selectNodes(document, "$v//*", { variables: { v } }));
  expect([other, other.documentElement, other.documentElement.cloneNode(true)].map(below)).toEqual([
    ["r", "b", "c"],
    ["b", "c"],
    ["b", "c"],
  ]);
});

it("tells apart names that differ in one letter", () => {
  const document = loadDocument("<r><a1xyz/><a2xyz><a1xyz/></a2xyz></r>");
  expect(["/r/a2xyz", "//a1xyz", "//a3xyz"].map((path) => selectNodes(document, path).length)).toEqual([1, 2, 0]);
});

it.each([
  ["<r><a1xyz/></r>", "//a2xyz", 0],
  ['<r><a xmlns="urn:p"/></r>', "//a", 0],
  ['<r><a xmlns="urn:p"/><a/><a/></r>', "//a", 2],
  ['<r><a/><a xmlns="urn:p"/><a/></r>', "/r/p:a", 1],
  ['<r><a/><a xmlns="urn:p"/><a/></r>', "//*:a", 3],
])("goes by each element's own name and namespace in %s for %s", (xml, path, count) => {
  expect(selectNodes(loadDocument(xml), path, { namespaces: { p: "urn:p" } })).toHaveLength(count);
});

it.each([doms[0], doms[2], doms[3], { name: "loadDocument", parse: loadDocument }])(
  "looks IDs up again on $name without a walk",
  ({ parse }) => {
    const document = parse('<r><i id="a">1</i><far><away/></far></r>');
    const [far] = selectNodes(document, "/r/far");
    const { firstChild } = far;
    let visits = 0;
    Object.defineProperty(far, "firstChild", { get: () => (visits++, firstChild) });
    const lookUp = () => [selectValue(document, "id('a')", "int"), visits];
    const first = lookUp();
    expect([first[0], first[1] > 0, lookUp()]).toEqual([1, true, first]);
  },
);
