// Compares the validating reader with .NET's, on every W3C instance that both find valid:
//   npm run test:oracle -- schema [FOLDER or ARCHIVE]
// It compares each node with its defaults and `schemaInfo`, and the typed value of each attribute and simple element.
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { XmlError, XmlFormatError, XmlNodeType, XmlTextReader } from "xml-node-reader";
import { askOracle, buildOracle } from "../support/dotnet.js";
import { compileFiles, openSuite } from "../xsd/suite.js";
import { format } from "./replay.js";
import { ADDED_NODES, NODE_DIFFERENCES, VALUE_DIFFERENCES } from "./schema-differences.js";

const FIELDS = [
  "nodeType",
  "localName",
  "namespaceURI",
  "value",
  "isEmptyElement",
  "isDefault",
  "validity",
  "typeName",
  "isNil",
  "isSupplied",
];
const DAY = 86_400_000;
const WITH_INFO = [XmlNodeType.Element, XmlNodeType.EndElement, XmlNodeType.Attribute];
const named = (row) => Object.fromEntries(FIELDS.map((field, index) => [field, row[index] ?? null]));

function nodesOf(reader) {
  const nodes = [];
  while (reader.read()) {
    do {
      const info = WITH_INFO.includes(reader.nodeType) ? reader.schemaInfo : null;
      const state = FIELDS.slice(0, 6).map((field) => reader[field]);
      nodes.push([...state, info?.validity.toLowerCase(), format(info?.typeName), info?.isNil, info?.isDefault]);
    } while (WITH_INFO.includes(reader.nodeType) && reader.moveToNextAttribute());
  }
  return nodes;
}

/** The reader's value for each of the names that .NET has one for. */
function* valuesOf(open, names) {
  const reader = open();
  const readWith = (method) => {
    const { localName, namespaceURI, valueType, value: text } = reader;
    const { isNil } = reader.schemaInfo;
    try {
      return { localName, namespaceURI, valueType, text, isNil, value: reader[method]() };
    } catch (error) {
      if (!(error instanceof XmlFormatError)) throw error;
      return { localName, valueType, error: error.reason };
    }
  };
  for (let next = 0; !reader.eof && reader.readState < 2;) {
    const isElement = reader.nodeType === XmlNodeType.Element;
    for (; isElement && reader.moveToNextAttribute(); next++) yield readWith("readContentAsObject");
    reader.moveToElement();
    if (isElement && names[next] === `<${reader.localName}:${reader.lineNumber}:${reader.linePosition}`)
      (next++, yield readWith("readElementContentAsObject"));
    else reader.read();
  }
}

const topics = new Map();

/** Whether a listed difference covers the pair. */
function isExcused(differences, ...pair) {
  const topic = differences.find(({ applies }) => applies(...pair))?.topic;
  if (topic !== undefined) topics.set(topic, (topics.get(topic) ?? 0) + 1);
  return topic !== undefined;
}

/** .NET spells a float by its bits and a list of bytes in hex, and gives a time as one of today. */
function isSame(ours, theirs) {
  if (Array.isArray(ours) && typeof theirs === "string") return format(Uint8Array.from(ours, Number)) === theirs;
  if (Array.isArray(ours))
    return ours.length === theirs?.length && ours.every((item, index) => isSame(item, theirs[index]));
  if (ours?.hours !== undefined && ours.days === undefined) return format(ours) === theirs % DAY;
  return format(ours) === theirs || (typeof ours === "number" && format(ours, true) === theirs);
}

const counts = { nodes: 0, values: 0 };

function differenceIn(open, expected) {
  // Attributes that the schema supplies come in an order of each reader's own.
  const sorted = (rows) => {
    const nodes = rows.map(named);
    const runs = nodes.reduce(
      (all, node) => (node.nodeType === XmlNodeType.Attribute ? all.at(-1).push(node) : all.push([node]), all),
      [],
    );
    return runs.flatMap(([node, ...attributes]) => [
      node,
      ...attributes.sort((one, other) => one.localName.localeCompare(other.localName)),
    ]);
  };
  const [ours, theirs] = [sorted(nodesOf(open())), sorted(expected.nodes)];
  // The two are out of step from such a node on.
  if (ours.length < theirs.length && theirs.some((net) => isExcused(ADDED_NODES, net))) return null;
  for (const [index, net] of theirs.entries()) {
    const we = ours[index] ?? {};
    counts.nodes++;
    const field = FIELDS.find((name) => we[name] !== net[name] && !isExcused(NODE_DIFFERENCES, name, we, net));
    if (field) return `${field}: ${JSON.stringify(we)}, but .NET has ${JSON.stringify(net)}`;
  }
  if (ours.length !== theirs.length) return `${ours.length} nodes, but .NET has ${theirs.length}`;

  const values = [
    ...valuesOf(
      open,
      expected.values.map(([name]) => name),
    ),
  ];
  const supplied = new Set(theirs.filter((node) => node.isSupplied).map((node) => node.localName));
  for (const [name, type, value] of expected.values) {
    const at = values.findIndex(({ localName }) => localName === name.replace(/^<|:.*/g, ""));
    if (at < 0) return `no value of ${name}`;
    const [we] = values.splice(at, 1);
    const isSupplied = name.startsWith("<") && supplied.has(we.localName);
    const net = { type, value, isSupplied };
    counts.values++;
    if (!we.error && isSame(we.value, value)) continue;
    if (!isExcused(VALUE_DIFFERENCES, we, net))
      return `value: ${JSON.stringify({ ...we, value: format(we.value) })}, but .NET has ${JSON.stringify(net)}`;
    if (we.error) break;
  }
  return null;
}

const { folder, groups } = openSuite(process.argv[2]);
const cases = groups.flatMap(({ schemas, instances }) =>
  instances.filter(({ valid }) => valid).map(({ path }) => [...schemas, path].map((each) => join(folder, each))),
);
const answers = askOracle(buildOracle(), ["validate"], cases.map((paths) => JSON.stringify(paths)).join("\n"));
const problems = [];
let compared = 0;
for (const [index, paths] of cases.entries()) {
  if (answers[index] === null) continue;
  try {
    const schema = compileFiles(paths.slice(0, -1));
    const difference = differenceIn(() => new XmlTextReader(readFileSync(paths.at(-1)), { schema }), answers[index]);
    if (difference !== null) problems.push(`${paths.at(-1).slice(folder.length + 1)} ${difference}`);
    compared++;
  } catch (error) {
    // The verdicts are test:xsd's business.
    if (!(error instanceof XmlError)) throw error;
  }
}
for (const problem of problems.slice(0, Number(process.env.SHOWN ?? 10))) console.log(problem.slice(0, 700));
console.log(
  `${counts.nodes} nodes and ${counts.values} typed values compared. The documented differences that were met:`,
);
for (const [topic, times] of topics) console.log(`${String(times).padStart(7)}  ${topic}`);
console.log(`oracle: ${compared - problems.length} passed, ${problems.length} failed`);
process.exitCode = problems.length > 0 || compared === 0 ? 1 : 0;
