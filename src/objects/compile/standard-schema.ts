import { XmlFormatError } from "../../core/errors.js";
import { printable } from "../../core/strings.js";
import type { StandardSchemaLike } from "../types.js";

interface Issue {
  readonly message: string;
  readonly path?: readonly unknown[];
  /** zod and ArkType tell a value of the wrong type by a code, and valibot by a kind. */
  readonly code?: unknown;
  readonly kind?: unknown;
  readonly expected?: unknown;
}

interface Verdict {
  readonly value?: unknown;
  readonly issues?: readonly Issue[];
  readonly then?: (onValue: unknown, onError: unknown) => unknown;
}

const MOST_ISSUES = 5;

function describeIssue({ message, path = [] }: Issue): string {
  const keys = Array.from(path, (part) => String(typeof part === "object" ? (part as { key: unknown }).key : part));
  return printable(`${keys.length > 0 ? `${keys.join(".")}: ` : ""}${message.replace(/\.$/, "")}`);
}

/** By the type that a schema wants, a kind that gives it. */
const KINDS_FOR: Readonly<Record<string, string>> = {
  number: '"double"',
  int: '"int"',
  bigint: '"integer"',
  boolean: '"boolean"',
  date: '"dateTime"',
  string: '"string"',
  array: '"string[]"',
  object: '"object"',
};

/** Advice for a schema that wants another type than its kind gives, which no document could satisfy. */
function adviceFor({ code, kind, expected, path = [] }: Issue, value: unknown): string {
  const wanted = String(expected).toLowerCase().replace(/^an? /, "");
  const isOfType = code === "invalid_type" || code === "domain" || code === "proto" || kind === "schema";
  if (!isOfType || path.length > 0 || !Object.hasOwn(KINDS_FOR, wanted) || typeof value === wanted || value === null)
    return "";
  const given = typeof value === "string" ? "the text, as a string" : `a value of the type ${typeof value}`;
  return `The schema is given ${given}. To give it the type that it wants, write transform(${KINDS_FOR[wanted]}, schema).`;
}

/**
 * A promise as the verdict means an asynchronous schema, or with zod that a transform has thrown. Its `safeParse` tells
 * which, by throwing that again.
 */
function refusePromise(schema: StandardSchemaLike, value: unknown): never {
  try {
    (schema as { safeParse?(value: unknown): unknown }).safeParse?.(value);
  } catch (error) {
    if (!/during synchronous parse/.test(String(error))) throw error;
  }
  throw new XmlFormatError("INVALID_VALUE", "its schema is asynchronous", {
    advice: "Read the value without that schema, and await its check afterwards.",
  });
}

/** A function that gives the schema's output, and throws `XmlFormatError` for its issues. */
export function throughSchema(schema: StandardSchemaLike): (value: unknown) => unknown {
  return (value) => {
    const verdict = schema["~standard"].validate(value) as Verdict;
    if (typeof verdict.then === "function") {
      verdict.then(undefined, () => undefined);
      refusePromise(schema, value);
    }
    const { issues } = verdict;
    if (!issues) return verdict.value;
    const listed = Array.from(issues).slice(0, MOST_ISSUES);
    const advice = listed.length === 0 ? "" : adviceFor(listed[0], value);
    const reason = listed.map(describeIssue).join("; ");
    throw Object.assign(new XmlFormatError("INVALID_VALUE", reason, { advice }), { cause: issues });
  };
}
