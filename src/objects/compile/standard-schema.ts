import { XmlFormatError } from "../../core/errors.js";
import { printable } from "../../core/strings.js";
import type { StandardSchemaLike } from "../types.js";

interface Verdict {
  readonly value?: unknown;
  readonly issues?: readonly { readonly message: string; readonly path?: readonly unknown[] }[];
  readonly then?: (onValue: unknown, onError: unknown) => unknown;
}

const MOST_ISSUES = 5;

function describeIssue({ message, path = [] }: NonNullable<Verdict["issues"]>[number]): string {
  const keys = Array.from(path, (part) => String(typeof part === "object" ? (part as { key: unknown }).key : part));
  return printable(`${keys.length > 0 ? `${keys.join(".")}: ` : ""}${message.replace(/\.$/, "")}`);
}

/** A function that gives the schema's output, and throws `XmlFormatError` for its issues. */
export function throughSchema(schema: StandardSchemaLike): (value: unknown) => unknown {
  return (value) => {
    const verdict = schema["~standard"].validate(value) as Verdict;
    if (typeof verdict.then === "function") {
      verdict.then(undefined, () => undefined);
      throw new XmlFormatError("INVALID_VALUE", "its schema is asynchronous", {
        advice: "Read the value without that schema, and await its check afterwards.",
      });
    }
    const { issues } = verdict;
    if (!issues) return verdict.value;
    const reason = Array.from(issues).slice(0, MOST_ISSUES).map(describeIssue).join("; ");
    throw Object.assign(new XmlFormatError("INVALID_VALUE", reason), { cause: issues });
  };
}
