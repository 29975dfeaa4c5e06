import { InvalidOperationError } from "../../core/errors.js";
import { NodeKind, State } from "../../core/node-type.js";
import { describe, quote } from "../../core/strings.js";
import { NameTest } from "../../stream-paths/names.js";
import { describeCurrent, unexpectedNode } from "./position.js";
import type { Walk } from "./walk.js";

export function checkString(parameter: string, value: unknown): string {
  if (typeof value !== "string") throw new TypeError(`\`${parameter}\` must be a string, not ${describe(value)}.`);
  return value;
}

/** Checks that `value` is a whole number from `least` to `most`. */
export function checkRange(parameter: string, value: unknown, least: number, most: number): number {
  if (typeof value !== "number") throw new TypeError(`\`${parameter}\` must be a number, not ${describe(value)}.`);
  if (Math.floor(value) === value && value >= least && value <= most) return value;
  const range = most < least ? "there is none" : `from ${least} ${most === Infinity ? "up" : `to ${most}`}`;
  throw new RangeError(`\`${parameter}\` must be a whole number in range (${range}), not ${value}.`);
}

/** Throws `XmlError` unless the current element passes the test, which comes from {@link nameTest}. */
export function expectName(walk: Walk, test: NameTest | null): void {
  if (test === null || test.matches(walk.node)) return;
  const namespace = (uri: string) => (test.namespaceURI === undefined ? "" : ` in namespace ${quote(uri)}`);
  const expected = `the element ${quote(test.source)}${namespace(test.namespaceURI ?? "")}`;
  throw unexpectedNode(walk, expected, describeCurrent(walk) + namespace(walk.node.namespaceURI));
}

/** The test for the arguments `(name)` or `(localName, namespaceURI)`. */
export function nameTest(name: unknown, namespaceURI: unknown): NameTest {
  if (checkString("name", name) === "") throw new TypeError("`name` must not be empty.");
  return NameTest.exactly(
    name as string,
    namespaceURI === undefined ? undefined : checkString("namespaceURI", namespaceURI),
  );
}

/** As {@link nameTest}, but null when both arguments are left out. */
export function optionalNameTest(name: unknown, namespaceURI: unknown): NameTest | null {
  return name === undefined && namespaceURI === undefined ? null : nameTest(name, namespaceURI);
}

const STATE_HINTS: Partial<Record<State, string>> = {
  [State.Initial]: " Call read() or moveToContent() first.",
  [State.Error]: " An earlier error has ended it.",
  [State.EndOfFile]: " It has reached the end.",
  [State.Closed]: " It is closed.",
};

/** The error for a call that needs the reader to stand on `wanted`. */
export function wrongNode(walk: Walk, wanted: string): InvalidOperationError {
  const hint = STATE_HINTS[walk.state] ?? "";
  return new InvalidOperationError(
    `This call needs the reader on ${wanted}, but it is on ${describeCurrent(walk)}.${hint}`,
  );
}

export function requireElement(walk: Walk): void {
  if (walk.node.kind !== NodeKind.Element) throw wrongNode(walk, "a start tag");
}
