// Runs a script of reader calls. dotnet/Replay.cs does the same on System.Xml, and both print results alike.

export const STATE = [
  "nodeType",
  "name",
  "localName",
  "prefix",
  "namespaceURI",
  "value",
  "hasValue",
  "depth",
  "isEmptyElement",
  "isDefault",
  "attributeCount",
  "hasAttributes",
  "eof",
  "readState",
  "xmlLang",
  "xmlSpace",
  "quoteChar",
  "lineNumber",
  "linePosition",
];

export const stateOf = (reader, withValue = true) =>
  STATE.map((name) => (name === "value" && !withValue ? null : reader[name]));

const hex = (bytes) => Buffer.from(bytes).toString("hex").toUpperCase();
const DAY = 86_400_000;

function bitsOf(number) {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(number);
  return Number.isNaN(number) ? "NaN" : hex(bytes);
}

export function format(value, isReal) {
  if (value == null || typeof value === "string" || typeof value === "boolean") return value ?? null;
  if (typeof value !== "object") return isReal ? bitsOf(value) : String(value);
  if (Array.isArray(value)) return value.map((item) => format(item, isReal));
  if (value instanceof Map) return [...value].map((pair) => pair.join("=")).sort();
  if (value instanceof Date) return value.getTime();
  if (value instanceof Uint8Array) return hex(value);
  if ("date" in value) return `${value.date.getTime()} ${value.offsetMinutes ?? 0}`;
  if ("localName" in value) return `{${value.namespaceURI}}${value.localName}`;
  if ("toFixed" in value) return value.toFixed();
  const clock =
    (value.hours * 60 + value.minutes - (value.offsetMinutes ?? 0)) * 60_000 + Math.round(value.seconds * 1000);
  if (!("days" in value)) return (clock + DAY) % DAY;
  // A TimeSpan takes a year for 365 days and a month for 30.
  return (value.negative ? -1 : 1) * ((value.years * 365 + value.months * 30 + value.days) * DAY + clock);
}

/** Calls the sync or the async form. Members that do not advance have only the first. */
function invoke(reader, name, args, isAsync) {
  return reader[isAsync && `${name}Async` in reader ? `${name}Async` : name](...args);
}

async function perform(readers, [name, ...args], isAsync) {
  const reader = readers.at(-1);
  if (name === "value") return reader.value;
  if (name === "readSubtree") return void readers.push(reader.readSubtree());
  if (name === "close") return invoke(readers.length > 1 ? readers.pop() : reader, name, [], isAsync);
  if (/Base64|BinHex/.test(name)) {
    const [size, index, count] = args;
    const buffer = new Uint8Array(size);
    return hex(buffer.subarray(index, index + (await invoke(reader, name, [buffer, index, count], isAsync))));
  }
  const result = await invoke(reader, name, args, isAsync);
  return name === "moveToAttribute" && typeof args[0] === "number"
    ? null
    : format(result, /double|float/i.test(name + args[0]));
}

/** Each call's result and the state after it. */
export async function replay(reader, { calls, isChunked }, isAsync) {
  const readers = [reader];
  const steps = [];
  for (const call of calls) {
    let reason;
    const result = await perform(readers, call, isAsync).catch((error) => {
      reason = error.message;
      return { error: error.name };
    });
    steps.push([result ?? null, stateOf(readers.at(-1), !isChunked), reason]);
  }
  return steps;
}
