import { NotSupportedError, XmlError } from "../core/errors.js";
import { NodeKind } from "../core/node-type.js";
import { describe, literal } from "../core/strings.js";
import { createReader } from "../open/create-reader.js";
import { isBare } from "../reader/overrides.js";
import { ownWalkOf, type XmlReader } from "../reader/xml-reader.js";
import { XmlTextReader } from "../text/xml-text-reader.js";
import { type Call, CALLS, DOCUMENTS, MALFORMED } from "./backend-cases.js";
import { describeNode } from "./trace-line.js";

/** Work that yields each promise, and is given its result. It runs synchronously up to the first. */
type Work<Result = void> = Generator<Promise<unknown>, Result, unknown>;
type Open = (xml: string) => XmlReader | Promise<XmlReader>;

function* settled<Value>(value: Value | Promise<Value>): Work<Value> {
  return value instanceof Promise ? ((yield value) as Value) : value;
}

function run(work: Work, step = work.next()): Promise<void> | undefined {
  if (step.done) return undefined;
  return step.value.then(
    (value) => run(work, work.next(value)),
    (error: unknown) => run(work, work.throw(error)),
  );
}

/** Makes a call, in its async form if the reader needs that. */
function* call(reader: XmlReader, ...[name, ...values]: Call): Work<unknown> {
  const members = reader as unknown as Record<string, (...values: unknown[]) => unknown>;
  const isAsync = ownWalkOf(reader).needsAsync && `${name}Async` in reader;
  return yield* settled(members[isAsync ? `${name}Async` : name](...values));
}

/** All that the getters tell of the current node. */
function stateOf(reader: XmlReader): string {
  const line = describeNode(reader, reader.value).trimStart();
  const { depth, localName, prefix, attributeCount, xmlLang, xmlSpace, readState } = reader;
  return `${line} ${JSON.stringify({ depth, localName, prefix, attributeCount, xmlLang, xmlSpace, readState })}`;
}

/** The state after each read, up to the end. A declaration is passed over, since not every DOM keeps it. */
function* statesOf(reader: XmlReader, limit: number, withLines: boolean): Work<string[]> {
  const states: string[] = [];
  while (states.length < limit && (yield* call(reader, "read"))) {
    if (reader.nodeType === NodeKind.XmlDeclaration && states.length === 0) continue;
    const line = withLines && reader.nodeType === NodeKind.Element ? ` on line ${reader.lineNumber}` : "";
    states.push(stateOf(reader) + line);
  }
  return states;
}

/** What a call on the node with this number gives or throws, and where it leaves the reader. */
function* outcomeOf(reader: XmlReader, number: number, made: Call): Work<string> {
  yield* statesOf(reader, number, false);
  try {
    const result = yield* call(reader, ...made);
    return `${JSON.stringify(result)}, then ${stateOf(reader)}`;
  } catch (error) {
    if (error instanceof NotSupportedError || !(error instanceof Error)) throw error;
    return error instanceof XmlError ? `${error.name} ${error.code}` : error.name;
  }
}

/** Uses a new reader and closes it. A subclass is used as it is where it can be, and otherwise through `createReader`. */
function* using<Result>(
  open: Open,
  xml: string,
  use: (reader: XmlReader) => Work<Result>,
  wraps = false,
): Work<Result> {
  const opened = yield* settled(open(xml));
  ownWalkOf(opened);
  const reader = wraps || isBare(opened) ? createReader(opened) : opened;
  try {
    return yield* use(reader);
  } catch (error) {
    if (reader !== opened || !(error instanceof NotSupportedError)) throw error;
    return yield* using(open, xml, use, true);
  } finally {
    yield* call(reader, "close");
  }
}

function difference(xml: string, where: string, expected: string, found: string, cause?: unknown): Error {
  const lines = [`document: ${literal(xml)}`, `expected: ${expected}`, `found:    ${found}`];
  return new Error(`The backend differs from the contract ${where}.\n  ${lines.join("\n  ")}`, { cause });
}

function* checkDocument(open: Open, xml: string): Work {
  const reference = () => new XmlTextReader(xml);
  const nodeCount = (yield* statesOf(reference(), Infinity, false)).length;
  let hasLines = false;
  let found: string[];
  try {
    hasLines = yield* using(open, xml, function* (reader) {
      yield* statesOf(reader, 1, false);
      return reader.hasLineInfo();
    });
    found = yield* using(open, xml, (reader) => statesOf(reader, nodeCount + 1, hasLines));
  } catch (error) {
    throw difference(xml, "in that it fails", "no error", String(error), error);
  }
  const expected = yield* statesOf(reference(), Infinity, hasLines);
  for (let index = 0; index <= nodeCount; index++) {
    if (found[index] === expected[index]) continue;
    throw difference(xml, `at node ${index + 1}`, expected[index] ?? "the end", found[index] ?? "the end");
  }
  // Trying every call at every node takes quadratic time, so of a long document only the nodes are compared.
  for (let number = 1; number <= nodeCount && xml.length < 1000; number++) {
    for (const made of CALLS) {
      const wanted = yield* outcomeOf(reference(), number, made);
      const got = yield* using(open, xml, (reader) => outcomeOf(reader, number, made));
      const shown = `${made[0]}(${JSON.stringify(made.slice(1)).slice(1, -1)})`;
      if (got !== wanted) throw difference(xml, `in ${shown} on node ${number}`, wanted, got);
    }
  }
}

function* checkMalformed(open: Open, xml: string): Work {
  let states: string[];
  try {
    states = yield* using(open, xml, (reader) => statesOf(reader, 20, false));
  } catch {
    return;
  }
  // A browser's parser reports the fault as an element.
  if (!states.some((state) => state.startsWith("Element parsererror")))
    throw difference(xml, "in that it takes malformed XML", "an error", `${states.length} nodes, and no error`);
}

function* checkAll(open: Open): Work {
  for (const xml of DOCUMENTS) yield* checkDocument(open, xml);
  for (const xml of MALFORMED) yield* checkMalformed(open, xml);
}

/**
 * Checks a function from XML text to a reader that is before its first node, and throws an `Error` at the first difference
 * from the contract. If the function or its readers are async, it gives a promise, so await the result.
 */
export function checkBackend(open: (xml: string) => XmlReader | Promise<XmlReader>): Promise<void> | undefined {
  if (typeof open !== "function")
    throw new TypeError(`checkBackend takes a function from XML text to a reader, not ${describe(open)}.`);
  return run(checkAll(open));
}
