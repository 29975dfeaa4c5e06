// Time at ten times the size, for the shapes that make parsers quadratic, and time to refuse: npm run bench -- scaling
import { createReader, readObjects, shape, XmlLimitError, XmlTextReader } from "xml-node-reader";
import { compileSchema, validate } from "xml-node-reader/schema";
import { COSTS, REFUSALS } from "../support/costs.js";
import { streamed } from "../support/sources.js";
import { xsd } from "../support/xsd.js";
import { median, printMachine, printTable } from "./report.js";

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const OPEN_LIMITS = { maxDepth: Infinity, maxAttributes: Infinity };

const SHAPES = {
  Siblings: [50_000, (count) => `<r>${"<i/>".repeat(count)}</r>`],
  Attributes: [20_000, (count) => `<r${many(count, (index) => ` a${index}="1"`)}/>`],
  "Namespace declarations": [
    10_000,
    (count) => `<r${many(count, (index) => ` xmlns:p${index}="u${index}" p${index}:a="1"`)}/>`,
  ],
  "Nesting, with a declaration each": [
    10_000,
    (count) => many(count, (index) => `<a xmlns:p${index}="u">`) + "</a>".repeat(count),
  ],
  "Attribute lists": [
    10_000,
    (count) => `<!DOCTYPE r [${many(count, (index) => `<!ATTLIST e${index} a CDATA "1">`)}]><r/>`,
  ],
  "Distinct names": [20_000, (count) => `<r>${many(count, (index) => `<n${index}/>`)}</r>`],
  "Entity declarations and uses": [
    10_000,
    (count) =>
      `<!DOCTYPE r [${many(count, (index) => `<!ENTITY e${index} "<a/>">`)}]><r>${many(count, (index) => `&e${index};`)}</r>`,
  ],
};

const rootWith = (content) => `<element name="r"><complexType>${content}</complexType></element>`;
const documentWith = (attributes, content) => `<t:r xmlns:t="urn:t"${attributes}>${content}</t:r>`;
const wideModel = (compositor, occurs) => (count) => [
  rootWith(
    `<${compositor} ${occurs}>${many(count, (index) => `<element name="e${index}" minOccurs="0"/>`)}</${compositor}>`,
  ),
  documentWith(
    "",
    many(count, (index) => `<e${index}/>`),
  ),
];
const USE_OF_HEAD = '<sequence><element ref="t:h" maxOccurs="unbounded"/></sequence>';
const wideGroup = (count, types) => [
  rootWith(USE_OF_HEAD) +
    '<element name="h"/>' +
    many(count, (index) => `<element name="e${index}" substitutionGroup="t:h"/>`) +
    many(types, (index) => `<complexType name="T${index}">${USE_OF_HEAD}</complexType>`),
  documentWith(
    "",
    many(count, (index) => `<t:e${index}/>`),
  ),
];

const WIDE_SCHEMAS = {
  "A sequence of optional elements": [300, wideModel("sequence", "")],
  "An all group": [300, wideModel("all", "")],
  "A repeated choice": [500, wideModel("choice", 'maxOccurs="unbounded"')],
  "A substitution group": [3000, (count) => wideGroup(count, 0)],
  "A substitution group that many types use": [500, (count) => wideGroup(count, count / 10)],
  "Declared attributes": [
    300,
    (count) => [
      rootWith(many(count, (index) => `<attribute name="a${index}"/>`)),
      documentWith(
        many(count, (index) => ` a${index}="1"`),
        "",
      ),
    ],
  ],
};

const TOKENS = {
  attribute: (text) => `<r k="${text}"/>`,
  comment: (text) => `<r><!--${text}--></r>`,
  text: (text) => `<r>${text}</r>`,
};

function drain(reader) {
  while (reader.read()) while (reader.moveToNextAttribute());
}

async function drainAsync(reader) {
  while (await reader.readAsync()) await reader.getValueAsync();
}

async function time(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/**
 * The two sizes take turns, after a second of warming up. The small one is read ten times in a turn, so that it pays its
 * share of garbage collection too.
 */
async function growth(label, size, make, read) {
  const [small, large] = [make(size), make(10 * size)];
  const readSmall = async () => {
    for (let count = 0; count < 10; count++) await read(small);
  };
  const turn = async () => [(await time(readSmall)) / 10, await time(() => read(large))];
  for (const start = performance.now(); performance.now() - start < 1000;) await turn();
  const turns = [];
  while (turns.length < 5) turns.push(await turn());
  const [less, more] = [0, 1].map((at) => median(turns.map((each) => each[at])));
  return [label, size.toLocaleString("en"), less.toFixed(1), more.toFixed(1), (more / less).toFixed(1)];
}

printMachine();
const rows = [];
/** The same number of elements each time, in records of this many fields. So the time should not grow. */
const wide = (count) => ({
  xml: `<r>${`<i>${many(count, (index) => `<f${index}>1</f${index}>`)}</i>`.repeat(400_000 / count)}</r>`,
  kind: shape(Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}`, "int"]))),
});
rows.push(
  await growth("Fields of a shape, over as many elements", 200, wide, ({ xml, kind }) => [
    ...readObjects(xml, "i", kind),
  ]),
);
for (const [label, [size, make]] of Object.entries(SHAPES)) {
  for (const backend of ["text", "dom"])
    rows.push(
      await growth(`${label}, ${backend}`, size, make, (xml) => drain(createReader(xml, { ...OPEN_LIMITS, backend }))),
    );
}
for (const [token, wrap] of Object.entries(TOKENS)) {
  const read = (bytes) => drainAsync(new XmlTextReader(streamed(bytes, 1024)));
  rows.push(
    await growth(`One ${token} in 1 KB chunks`, 5_000_000, (size) => Buffer.from(wrap("x".repeat(size))), read),
  );
}
for (const [label, [size, make]] of Object.entries(WIDE_SCHEMAS)) {
  const read = ([content, xml]) => {
    for (const error of validate(xml, compileSchema(xsd(content, 'targetNamespace="urn:t"')))) throw error;
  };
  rows.push(await growth(`${label}, compiled and used`, size, make, read));
}
for (const [label, { size, make, read }] of Object.entries(COSTS)) rows.push(await growth(label, size, make, read));
printTable("Milliseconds, median", [["Shape", "Size", "At that size", "At ten times", "Growth"], ...rows]);

const laughs = (first) =>
  `<!DOCTYPE r [<!ENTITY e0 "${first}">${many(12, (level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`)}]>`;

async function* endless(start, text) {
  for (yield start; ;) yield text;
}

const ATTACKS = {
  "Entities that explode into text": () => createReader(`${laughs("ha")}<r>&e12;</r>`),
  "Entities that explode into nothing": () => createReader(`${laughs("")}<r>&e12;</r>`),
  "Entities that explode in an attribute": () => createReader(`${laughs("ha")}<r k="&e12;"/>`),
  "Entities that explode into elements, text": () => drain(new XmlTextReader(`${laughs("<a/>")}<r>&e12;</r>`)),
  "Entities that explode into elements, dom": () => createReader(`${laughs("<a/>")}<r>&e12;</r>`),
  "A million levels": () => createReader("<a>".repeat(1e6)),
  "Six million nodes": () => createReader(`<r>${"<a/>".repeat(6e6)}</r>`),
  "An endless comment": () => drainAsync(new XmlTextReader(endless("<!--", "x".repeat(65536)))),
  "An endless attribute": () => drainAsync(new XmlTextReader(endless('<r k="', "x".repeat(65536)))),
  "An endless record": () => new XmlTextReader(endless("<i>", "<a>text</a>".repeat(6000))).elementsAsync("i").next(),
  ...Object.fromEntries(Object.entries(REFUSALS).map(([label, { read }]) => [label, read])),
};

const refusals = [];
for (const [label, attack] of Object.entries(ATTACKS)) {
  let setting = "not refused";
  const ms = await time(async () => {
    try {
      await attack();
    } catch (error) {
      if (!(error instanceof XmlLimitError)) throw error;
      ({ setting } = error);
    }
  });
  refusals.push([label, setting, ms.toFixed(0)]);
}
printTable("Time to refuse, with the default limits", [["Input", "Limit", "Milliseconds"], ...refusals]);
