import { deepStrictEqual } from "node:assert";
import { createReader, htmlEntities, XmlError, XmlNodeType, XmlTextReader } from "xml-node-reader";
import { documentDtd, validateAsync } from "xml-node-reader/schema";
import { stateOf } from "../oracle/replay.js";
import { randomDocument } from "../support/documents.js";
import { seeded } from "../support/random.js";
import { chunked, streamed, utf8 } from "../support/sources.js";

const SPLINTERS = [
  "<",
  ">",
  "</",
  "/>",
  "&",
  ";",
  "&#",
  "&#x",
  "%",
  '"',
  "'",
  "=",
  " ",
  "\r",
  "\n",
  ":",
  "[",
  "]",
  "]]>",
  "<![CDATA[",
  "<!--",
  "-->",
  "--",
  "<?",
  "?>",
  "<?xml ",
  "<!DOCTYPE a [",
  "]>",
  "<!ENTITY ",
  "<!ENTITY % p '<!ENTITY x \"y\">'>%p;",
  "<!ENTITY x SYSTEM 'x'>",
  "<!ATTLIST a xmlns:p CDATA 'urn:p'>",
  "<!ELEMENT a (b|(a,b?)+)*><!ELEMENT b EMPTY>",
  "<![INCLUDE[",
  "<![IGNORE[",
  "%p;",
  "&t;",
  "&m;",
  "&x;",
  "&nbsp;",
  "&#xD83D;",
  "xmlns",
  "xml:",
  " xmlns:p=''",
  "\0",
  "\x01",
  "\uFFFE",
  "\uFEFF",
  "😀",
  "(",
  ")",
  "|",
  "#FIXED",
  "NDATA",
  "SYSTEM",
];

const EXTERNAL = `<?xml encoding="UTF-8"?><!ELEMENT a (#PCDATA|a|b)*><!ELEMENT b (a?,b*)><!ENTITY % on "INCLUDE"><![%on;[<!ENTITY % v "'1'"><!ATTLIST b n CDATA %v;>]]><![IGNORE[ ]]><!ENTITY x "%v;">`;

function mutate(random, bytes) {
  const { int, pick } = random;
  const at = int(0, bytes.length);
  const from = int(0, bytes.length);
  const [inserted, removed] = pick([
    () => [utf8(pick(SPLINTERS)), int(0, 1)],
    () => [utf8(pick(SPLINTERS)), 0],
    () => [[], int(1, 12)],
    () => [[], random.chance(0.3) ? bytes.length : 1],
    () => [[int(0, 255)], 1],
    () => [bytes.subarray(from, from + int(1, 40)), 0],
  ])();
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(inserted), bytes.subarray(at + removed)]);
}

/** The state at every node and attribute, or the error. Anything but an XmlError is thrown on. */
async function outcomeOf(open, isAsync) {
  const states = [];
  try {
    const reader = open();
    while (isAsync ? await reader.readAsync() : reader.read()) {
      do states.push(stateOf(reader));
      while (reader.moveToNextAttribute());
    }
    return { states };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return { states, error: [error.code, error.message] };
  }
}

async function recordCount(reader, isAsync) {
  try {
    let count = 0;
    await reader.readToFollowingAsync("a");
    if (reader.nodeType !== XmlNodeType.Element) return "no parent";
    for await (const record of isAsync ? reader.childrenAsync() : reader.children())
      count += record.readOuterXml().length;
    return count;
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return error.code;
  }
}

/** What DTD validation finds. Anything but an XmlError is thrown on. */
async function verdictOn(open, settings) {
  try {
    return (await validateAsync(open(), documentDtd, settings)).map(({ message }) => message);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return error.code;
  }
}

/** Damages a document. Every backend and chunking must then give the same nodes or the same XmlError. */
export async function checkMutant(seed) {
  const random = seeded(seed);
  const { chance, int, pick, some } = random;
  const damage = (text, most) => some(0, most, () => 0).reduce((bytes) => mutate(random, bytes), utf8(text));
  const document = () => randomDocument(random, { hasDoctype: chance(0.6) });
  const bytes = damage(
    chance(0.7) ? document() : pick(["", "\n \n \n"]) + document() + pick(["", "\uFEFF", "\0 x"]) + document(),
    3,
  );
  const tolerate = ["leadingWhitespace", "trailingContent", "bareAmpersand", "invalidBytes"].filter(() => chance(0.6));
  const external = damage(EXTERNAL, 1);
  const settings = pick([
    {},
    {},
    { tolerate },
    { tolerate, conformanceLevel: "sequence" },
    {
      tolerate,
      conformanceLevel: pick(["auto", "fragment", "sequence"]),
      checkCharacters: false,
      entities: htmlEntities,
    },
    { tolerate, encoding: pick(["shift_jis", "euc-kr", "gb18030", "iso-2022-jp", "us-ascii"]) },
    { unresolvedEntities: "report", ignoreComments: true },
    { conformanceLevel: "auto", checkCharacters: false },
    { dtdProcessing: "ignore", unresolvedEntities: "report", expandEmptyElements: true },
    { resolveExternal: ({ systemId }) => (systemId === "a.dtd" ? external : "<b>x</b>") },
  ]);
  const sizes = () => int(1, 9);

  const whole = await outcomeOf(() => new XmlTextReader(bytes, settings));
  deepStrictEqual(await outcomeOf(() => new XmlTextReader(chunked(bytes, sizes), settings)), whole);
  deepStrictEqual(await outcomeOf(() => new XmlTextReader(streamed(bytes, sizes), settings), true), whole);
  deepStrictEqual(await outcomeOf(() => createReader(bytes, settings)), whole.error ? { ...whole, states: [] } : whole);
  const verdict = await verdictOn(() => bytes, settings);
  deepStrictEqual(await verdictOn(() => streamed(bytes, sizes), settings), verdict);
  if (!whole.error) deepStrictEqual(await verdictOn(() => createReader(bytes, settings), {}), verdict);
  deepStrictEqual(
    await recordCount(new XmlTextReader(streamed(bytes, sizes), settings), true),
    await recordCount(new XmlTextReader(bytes, settings), false),
  );
}
