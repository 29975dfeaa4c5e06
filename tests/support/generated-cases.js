import { toDecimal } from "xml-node-reader";
import { compileDtd, compileSchema } from "xml-node-reader/schema";
import { xsd, XSI } from "./xsd.js";

const TARGET = 'targetNamespace="urn:t"';
const of = (content, attributes) => () => compileSchema(xsd(content, attributes));
const root = (content, attributes = "") =>
  `<element name="r"><complexType ${attributes}>${content}</complexType></element>`;
const int = (name, attributes = "") => `<element name="${name}" type="int" ${attributes}/>`;
const words = (...values) =>
  `<restriction base="string">${values.map((value) => `<enumeration value="${value}"/>`).join("")}</restriction>`;
const MANY = 'minOccurs="0" maxOccurs="unbounded"';
const item = (kind, value) => ({ kind, value });
const tree = (name, namespaceURI, attributes, ...children) => ({ name, namespaceURI, attributes, children });
const NINE = [..."abcdefghi"];

/** Elements whose own types have no attributes, and a type that an `xsi:type` can give most of them. */
export const withMoney = of(
  `${root(`<choice>${int("plain")}${int("nil", 'nillable="true"')}${int("preset", 'default="1"')}${int("blocked", 'block="extension"')}
    <element name="either"><simpleType><union memberTypes="int boolean"/></simpleType></element><element name="text" type="string"/></choice>`)}
  <complexType name="Money"><simpleContent><extension base="short"><attribute name="unit"/></extension></simpleContent></complexType>`,
);
const money = (value) => item("Money", { unit: "EUR", value });
const NONE = { plain: null, nil: null, preset: null, blocked: null, either: null, text: null };

/** Schemas, each with documents and the objects that its generated module must make of them. */
export const GENERATED = [
  {
    what: "choices, repeats and defaults",
    schema: of(
      root(`<sequence><choice>${int("a")}${int("b")}</choice>${int("c", `${MANY} default="7"`)}<element name="s" type="string" default="d"/></sequence>
      <attribute name="a" type="decimal" default="1.50"/><attribute name="big" type="long" fixed="9"/><attribute name="none"/>
      <attribute name="day" type="date" default="2024-05-06+02:00"/><attribute name="q" type="QName" default="t:x"/>`),
    ),
    documents: [
      [
        "<r><b>1</b><c/><s> </s></r>",
        {
          ...{ "@a": toDecimal("1.5"), big: 9n, none: null, q: { localName: "x", namespaceURI: "urn:t", prefix: "t" } },
          ...{ day: { year: 2024, month: 5, day: 6, offsetMinutes: 120 }, a: null, b: 1, c: [7], s: " " },
        },
      ],
    ],
  },
  {
    what: "order that can vary",
    schema: of(
      root(
        `<sequence>${int("h")}<choice><sequence>${int("a")}${int("b")}</sequence><sequence>${int("b")}${int("a")}</sequence></choice>${int("t")}</sequence>`,
      ),
    ),
    documents: [["<r><h>0</h><b>1</b><a>2</a><t>3</t></r>", { h: 0, content: [item("b", 1), item("a", 2)], t: 3 }]],
  },
  {
    what: "mixed content with a wildcard",
    schema: of(root(`<choice ${MANY}><element ref="t:r"/><any namespace="##other"/></choice>`, 'mixed="true"'), TARGET),
    documents: [
      [
        '<r xmlns="urn:t">a<r/><r xmlns="urn:u">b</r></r>',
        {
          content: [
            item("#text", "a"),
            item("r", { content: [] }),
            item("*", tree("r", "urn:u", { xmlns: "urn:u" }, "b")),
          ],
        },
      ],
    ],
  },
  {
    what: "wildcards that take a declared name",
    schema: of(root(`<sequence>${int("a")}<any processContents="skip" ${MANY}/></sequence><anyAttribute/>`)),
    documents: [
      ['<r x="1"><a>1</a><a>x</a></r>', { a: 1, otherElements: [tree("a", "", {}, "x")], otherAttributes: { x: "1" } }],
    ],
  },
  {
    what: "nil",
    schema: of(
      root(`<sequence>${int("n", 'nillable="true"')}<element name="m" nillable="true" minOccurs="0"><complexType>
      <simpleContent><extension base="int"><attribute name="value"/></extension></simpleContent></complexType></element></sequence>`),
    ),
    documents: [
      [
        `<r ${XSI}><n xsi:nil="true"/><m xsi:nil="1" value="why"/></r>`,
        { n: null, m: { "@value": "why", value: null } },
      ],
      ["<r><n>1</n></r>", { n: 1, m: null }],
    ],
  },
  {
    what: "substitution groups and xsi:type",
    schema: of(
      `${root(`<sequence><element ref="t:head" ${MANY}/><element name="s" type="t:Size"/></sequence>`)}
      <element name="head" abstract="true" type="t:Base"/><element name="member" substitutionGroup="t:head"/>
      <complexType name="Base"><attribute name="a"/></complexType><simpleType name="Size"><restriction base="int"/></simpleType>
      <complexType name="More"><complexContent><extension base="t:Base"><attribute name="b"/></extension></complexContent></complexType>
      <complexType name="Sized"><simpleContent><extension base="t:Size"><attribute name="unit"/></extension></simpleContent></complexType>`,
      TARGET,
    ),
    documents: [
      [
        `<p:r xmlns:p="urn:t" ${XSI}><p:member/><p:member xsi:type="p:More" b="2"/><s xsi:type="p:Sized" unit="m">3</s></p:r>`,
        {
          head: [item("member", item("", { a: null })), item("member", item("More", { a: null, b: "2" }))],
          s: item("Sized", { unit: "m", value: 3 }),
        },
      ],
    ],
  },
  {
    what: "an xsi:type that adds no attribute to a built-in type",
    schema: withMoney,
    documents: [
      [`<r ${XSI}><plain xsi:type="Money" xmlns:p="urn:p">3</plain></r>`, { ...NONE, plain: 3 }],
      [`<r ${XSI}><plain stray="1">3</plain></r>`, { ...NONE, plain: 3 }],
      [`<r ${XSI}><nil xsi:nil="true"/></r>`, NONE],
      ["<r><preset/></r>", { ...NONE, preset: 1 }],
    ],
  },
  {
    what: "extensions of built-in types, when asked to",
    schema: withMoney,
    options: { extensions: true },
    documents: [
      ["<r><plain>3</plain></r>", { ...NONE, plain: item("", 3) }],
      ["<r><blocked>3</blocked></r>", { ...NONE, blocked: 3 }],
      ["<r><text>3</text></r>", { ...NONE, text: "3" }],
      ...["plain", "preset", "either"].map((name) => [
        `<r ${XSI}><${name} xsi:type="Money" unit="EUR">3</${name}></r>`,
        { ...NONE, [name]: money(3) },
      ]),
      [`<r ${XSI}><nil xsi:type="Money" xsi:nil="true" unit="EUR"/></r>`, { ...NONE, nil: money(null) }],
    ],
  },
  {
    what: "one local name in two namespaces",
    schema: of(root(`<sequence>${int("a")}${int("a", 'form="qualified"')}</sequence>`), TARGET),
    documents: [['<p:r xmlns:p="urn:t"><a>1</a><p:a>2</p:a></p:r>', { a: 1, "t:a": 2 }]],
  },
  {
    what: "simple types",
    schema: of(
      `<simpleType name="Word">${words("a&quot;b", "c&#10;\\", "${x}`")}</simpleType><simpleType name="Short">${words("x", "y")}</simpleType>
      ${root(`<sequence><element name="w" type="t:Word" default="a&quot;b" ${MANY}/><element name="l" default="y"><simpleType><list itemType="t:Short"/></simpleType></element>
      <element name="n" default="5"><simpleType><restriction base="integer"><totalDigits value="15"/></restriction></simpleType></element></sequence>
      <attribute name="u"><simpleType><union memberTypes="int date"/></simpleType></attribute>
      <attribute name="ws" default="x y"><simpleType><list itemType="t:Short"/></simpleType></attribute><attribute name="i" type="integer"/>`)}`,
      TARGET,
    ),
    documents: [
      [
        '<p:r xmlns:p="urn:t" u=" 07 " i="12345678901234567890"><w/><w>c\n\\</w><l/><n>999999999999999</n></p:r>',
        { u: "07", ws: ["x", "y"], i: 12345678901234567890n, w: ['a"b', "c\n\\"], l: ["y"], n: 999999999999999 },
      ],
    ],
  },
  {
    what: "names that JavaScript has",
    schema: of(
      `${["Date", "shape", "lazy", "Number", "names", "XmlShape", "string", "default", "Error", "BigInt"].map((name) => `<complexType name="${name}"/>`).join("")}
      <simpleType name="N"><restriction base="long"><minInclusive value="0"/><maxInclusive value="99999999999"/></restriction></simpleType>
      ${root(`<all>${int("__proto__")}${int("constructor")}${int("a-b.c")}<element name="when" type="dateTime"/></all><attribute name="n" type="t:N"/>`)}`,
      TARGET,
    ),
    options: { kinds: { dateTime: "dateTime" } },
    documents: [
      [
        '<p:r xmlns:p="urn:t" n="4"><a-b.c>3</a-b.c><__proto__>1</__proto__><constructor>2</constructor><when>2025-01-01T00:00:00Z</when></p:r>',
        { n: 4, ["__proto__"]: 1, constructor: 2, "a-b.c": 3, when: new Date("2025-01-01") },
      ],
    ],
  },
  {
    what: "a DTD",
    schema: () =>
      compileDtd(`<!ENTITY % inline "#PCDATA|${NINE.join("|")}"><!ELEMENT r (x:t, p+, q?)><!ELEMENT x:t (#PCDATA)><!ELEMENT p (%inline;)*><!ELEMENT q (%inline;|p)*>
      ${NINE.map((name) => `<!ELEMENT ${name} EMPTY>`).join("")}<!ATTLIST r xmlns:x CDATA #IMPLIED x:kind (k|l) "k" refs IDREFS #IMPLIED>`),
    documents: [
      [
        '<r xmlns:x="urn:x" refs="a b"><x:t>T</x:t><p>1<b/></p></r>',
        { kind: "k", refs: ["a", "b"], t: "T", p: [{ content: [item("#text", "1"), item("b", {})] }], q: null },
      ],
    ],
  },
];
