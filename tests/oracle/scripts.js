// Seeded scripts of reader calls: { xml, settings, calls, isChunked }.
import { ATTRIBUTES, NAMES, randomDocument, URIS } from "../support/documents.js";
import { seeded } from "../support/random.js";

const SAMPLES = {
  integer: [
    "0",
    "-0",
    "+7",
    " 007 ",
    "-1",
    "127",
    "128",
    "-129",
    "255",
    "256",
    "32768",
    "65536",
    "2147483647",
    "2147483648",
    "-2147483649",
    "4294967296",
    "270000000000001",
    "9007199254740993",
    "9223372036854775807",
    "9223372036854775808",
    "18446744073709551616",
    "1.0",
    "0x1",
    "1e3",
    "",
    "1 2",
    "--1",
    "1,000",
    "٣",
    "\u00a01",
  ],
  real: [
    "1.5",
    "-.5",
    "5.",
    "2E10",
    "1e-7",
    "-0",
    "-0.0",
    "INF",
    "-INF",
    "+INF",
    "NaN",
    "Infinity",
    "inf",
    "1e999",
    "1e",
    ".",
    "0.1",
    "1.10",
    "16777217",
    "3.4028236e38",
    "1.00000005960464477539062500001",
    "79228162514264337593543950335",
    "79228162514264337593543950336",
    "1_0",
    "1 2.5",
    "",
  ],
  boolean: ["true", "false", "1", "0", "True", " true\n", "yes", "", "01", "true 0"],
  date: [
    "2003-01-08T15:00:00-00:00",
    "2024-02-29T23:59:59.999Z",
    "2023-02-29T00:00:00Z",
    "0050-06-01T00:00:00Z",
    "2024-05-06",
    "2024-05-06+02:00",
    "2024-05",
    "2024",
    "2024-05-06T07:08:09",
    "2024-05-06T07:08:09.1234567+05:30",
    "2024-05-06T24:00:00Z",
    "2024-05-06T07:08:60Z",
    "2024-05-06T07:08",
    "2024-13-01",
    "0000-01-01",
    "12024-01-01",
    "2024-5-6",
    "2024-05-06 07:08:09",
    "2024-05-06T07:08:09+14:00",
    "2024-05-06T07:08:09+15:00",
    "07:08:09",
    "07:08:09.25Z",
    "25:00:00",
    "--05-06",
    "1969-12-31T23:59:59.5Z",
    "",
  ],
  duration: [
    "P1D",
    "PT1H30M",
    "-PT0.5S",
    "P1Y2M3DT4H5M6.7S",
    "P",
    "PT",
    "P1S",
    "P1DT",
    "1D",
    "P-1D",
    "PT36H",
    "PT1.S",
    "",
  ],
  name: ["p:a", "a", " q:b ", "z:a", "a:b:c", "1a", "xml:lang", "", " a \t b\n", "urn:x"],
  base64: [
    "AQIDBAU=",
    "AQID",
    "AQ==",
    "AQ",
    "A",
    "",
    "AQ ID\nBA==",
    "AQ==AQ==",
    "AQ*D",
    "SGVsbG8sIHdvcmxkIQ==",
    "+/+/",
    "AQ-_",
  ],
  hex: ["0a1B", "", "0", "0g", "DE AD\nBE EF", "00112233445566778899"],
};

const INTEGERS = [
  "byte",
  "short",
  "int",
  "long",
  "unsignedByte",
  "unsignedShort",
  "unsignedInt",
  "unsignedLong",
  "int[]",
];

/**
 * For each kind of sample: the named reads, the type names, and the type names that .NET has only in its schema
 * classes.
 */
const READS = {
  integer: [
    ["Int", "Long"],
    INTEGERS,
    ["integer", "positiveInteger", "nonNegativeInteger", "negativeInteger", "nonPositiveInteger"],
  ],
  real: [["Double", "Float", "Decimal"], ["double", "float", "decimal", "double[]"], []],
  boolean: [["Boolean"], ["boolean", "boolean[]"], []],
  date: [["DateTime"], ["dateTime", "dateTimeOffset"], ["date", "time"]],
  duration: [["String"], ["duration"], []],
  name: [
    ["String", "Object"],
    ["QName", "string", "string[]"],
    ["token", "normalizedString"],
  ],
  base64: [["String"], ["base64Binary"], []],
  hex: [["String"], ["string"], ["hexBinary"]],
};

function randomSample(random, kind) {
  const { chance, int, pick, some } = random;
  const digits = (most) => some(1, most, () => int(0, 9)).join("");
  const two = (most) => String(int(0, most)).padStart(2, "0");
  const bytes = () => Buffer.from(some(0, 20, () => int(0, 255)));
  const made = {
    integer: () => pick(["", "-", "+"]) + digits(20),
    real: () => `${pick(["", "-"])}${digits(10)}.${digits(10)}${pick(["", "", `e${int(-50, 50)}`])}`,
    date: () =>
      `${int(1000, 9000)}-${two(13)}-${two(32)}T${two(23)}:${two(60)}:${two(60)}${pick(["", `.${digits(7)}`])}${pick(["", "Z", `-${two(13)}:${two(59)}`])}`,
    base64: () => bytes().toString("base64"),
    hex: () => bytes().toString("hex"),
  }[kind];
  return made && chance(0.5) ? made() : pick(SAMPLES[kind]);
}

function callMakers(random, kind, isChunked) {
  const { chance, int, pick } = random;
  const named = (names) => {
    if (chance(0.02)) return pick([[""], [null], ["a", null]]);
    return chance(0.6) ? [pick(names)] : [pick(names).replace(/.*:/, ""), pick(["", "", ...URIS])];
  };
  const attribute = () =>
    chance(0.3)
      ? [int(0, 3)]
      : named([...ATTRIBUTES, "xmlns:p", "xmlns", "version", "SYSTEM"]).filter((arg) => arg !== null);
  const optional = () => (chance(0.7) ? [] : named(NAMES).map((arg) => arg || "a"));
  const checked = () => (chance(0.85) ? [] : [pick(["a", "b", "item"]), pick(["", "urn:p"])]);
  const room = () => {
    const size = pick([1, 2, 3, 5, 64]);
    const index = int(0, size - 1);
    return [size, index, chance(0.03) ? pick([0, size + 1]) : int(1, size - index)];
  };
  const [names, types, schemaTypes] = READS[kind];
  const encoding = kind === "hex" ? "BinHex" : "Base64";
  const plain = (...calls) => calls.map((name) => () => [name]);

  const common = [
    ...plain(
      "read",
      "read",
      "read",
      "read",
      "read",
      "read",
      "skip",
      "moveToContent",
      "moveToFirstAttribute",
      "moveToNextAttribute",
    ),
    ...plain("moveToNextAttribute", "moveToElement", "readAttributeValue"),
    () => ["readToFollowing", ...named(NAMES)],
  ];
  if (isChunked) {
    // A script has value chunks or binary reads, never both: after such a mix .NET can loop for ever.
    const binary = [
      () => [`readElementContentAs${encoding}`, ...room()],
      () => [`readContentAs${encoding}`, ...room()],
    ];
    const chunked = chance(0.7) ? binary : [() => ["readValueChunk", pick([2, 3, 50])], ...plain("value")];
    return [...common, ...chunked, ...chunked, ...chunked, ...chunked];
  }
  return [
    ...common,
    ...plain(
      "readInnerXml",
      "readOuterXml",
      "readString",
      "readEndElement",
      "readSubtree",
      "resolveEntity",
      "hasLineInfo",
    ),
    () => ["readToDescendant", ...named(NAMES)],
    () => ["readToNextSibling", ...named(NAMES)],
    () => [pick(["isStartElement", "readStartElement", "readElementString"]), ...optional()],
    () => [
      pick(["getAttribute", "moveToAttribute"]),
      ...[...attribute(), "k"]
        .slice(0, chance(0.5) ? 1 : 2)
        .filter((arg, at, all) => at === 0 || typeof all[0] === "string"),
    ],
    () => ["lookupNamespace", pick(["", "p", "q", "xml", "xmlns", "z"])],
    () => ["lookupPrefix", pick(["", "urn:none", "http://www.w3.org/XML/1998/namespace", ...URIS])],
    () => ["getNamespacesInScope", int(0, 2)],
    () => [`readElementContentAs${pick(names)}`, ...checked()],
    () => [`readElementContentAs${pick(names)}`],
    () => [`readContentAs${pick(kind === "date" ? [...names, "DateTimeOffset"] : names)}`],
    () => ["readElementContentAs", pick(types)],
    () => ["readContentAs", pick([...types, ...schemaTypes])],
  ];
}

function randomSettings({ chance, int, pick }) {
  const settings = {};
  for (const flag of ["ignoreWhitespace", "ignoreComments", "ignoreProcessingInstructions"])
    if (chance(0.15)) settings[flag] = true;
  if (chance(0.1)) settings.conformanceLevel = pick(["fragment", "auto"]);
  if (chance(0.05)) Object.assign(settings, { lineNumberOffset: int(1, 9), linePositionOffset: int(1, 9) });
  return settings;
}

export function randomScript(seed) {
  const random = seeded(seed);
  const { chance, pick, some } = random;
  const isChunked = chance(0.25);
  const kind = pick(isChunked ? ["base64", "hex"] : Object.keys(SAMPLES));
  const content = () => randomSample(random, kind);
  const settings = randomSettings(random);

  // One script in four is about a single value, so that every conversion meets every sample often.
  if (!isChunked && chance(0.33)) {
    const [names, types, schemaTypes] = READS[kind];
    const onElement = pick([[`readElementContentAs${pick(names)}`], ["readElementContentAs", pick(types)]]);
    const onContent = [["read"], ["readContentAs", pick([...types, ...schemaTypes])]];
    const xml = `<r xmlns:p="urn:p" xmlns:q="urn:q"><v>${content()}</v><w/></r>`;
    return {
      xml,
      settings,
      isChunked,
      calls: [["read"], ["read"], ...(chance(0.5) ? [onElement] : onContent), ["read"]],
    };
  }

  const xml = randomDocument(random, { content, isFragment: "conformanceLevel" in settings });
  const makers = callMakers(random, kind, isChunked);
  const calls = some(5, 30, () => {
    const call = pick(makers)();
    if (call[0] === "readSubtree") return [call, ["read"], ...some(0, 5, () => pick(makers)()), ["close"]];
    return /Base64|BinHex|Chunk/.test(call[0]) ? some(1, 4, () => call) : [call];
  }).flat();
  return { xml, settings, isChunked, calls: [...(chance(0.8) ? [["moveToContent"], ["read"]] : []), ...calls] };
}
