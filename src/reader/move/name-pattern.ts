import { isNCName, trimSpace } from "../../core/chars.js";
import { splitName } from "../../core/names.js";
import type { Slot } from "../../core/slot.js";
import { quote } from "../../core/strings.js";
import { NameTest } from "../../stream-paths/names.js";
import { nameTest } from "../walk/arguments.js";

export interface ElementTest {
  matches(element: Slot): boolean;
}

const ANY = new NameTest(undefined, undefined, undefined);

function alternative(source: string, namespaceURI: unknown): NameTest {
  const exact = nameTest(source, namespaceURI);
  const { prefix, localName } = splitName(source);
  if (/[\s/[\]@(){}]/.test(source) || (source.includes("*") && ![prefix || "*", localName].every(isPart))) {
    throw new TypeError(
      `\`name\` takes names, "*", "*:name" and "prefix:*", joined by "|", but not ${quote(source)}. For a path, use readMatches.`,
    );
  }
  if (namespaceURI !== undefined && prefix !== "" && prefix !== "*") {
    throw new TypeError(`With a namespace, \`name\` is a local name, not ${quote(source)}. Leave its prefix out.`);
  }
  if (!source.includes("*")) return exact;
  const unlessAny = (part: string) => (part === "*" ? undefined : part);
  return new NameTest(unlessAny(localName), unlessAny(prefix || "*"), exact.namespaceURI, source);
}

const isPart = (part: string): boolean => part === "*" || isNCName(part);

/** The test for the arguments of `elements` and `children`: `a`, `*`, `*:a`, `p:*`, or several joined by `|`. */
export function namePattern(name: string | undefined, namespaceURI: unknown): ElementTest {
  if (name === undefined && namespaceURI === undefined) return ANY;
  const parts = typeof name === "string" ? name.split("|").map(trimSpace) : [name!];
  const tests = parts.map((part) => alternative(part, namespaceURI));
  return tests.length === 1 ? tests[0] : { matches: (element) => tests.some((test) => test.matches(element)) };
}
