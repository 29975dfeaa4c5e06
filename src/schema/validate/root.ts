import { isNCName } from "../../core/chars.js";
import { describe, inNamespace, quote } from "../../core/strings.js";
import { Problem } from "../problem.js";
import type { Frame } from "./frame.js";

// The `root` setting.

const partsOf = (root: string): [namespaceURI: string | undefined, localName: string] =>
  /^(?:\{(.*)\})?(.*)$/s.exec(root)!.slice(1) as [string | undefined, string];

export function checkRootName(root: unknown): string {
  if (typeof root === "string" && isNCName(partsOf(root)[1])) return root;
  throw new TypeError(`The \`root\` setting must be a local name or {uri}name, not ${describe(root)}.`);
}

/** The problem for a root that lacks the name which is demanded, or null. */
export function wrongRoot({ name, namespaceURI }: Frame, root: string, constraint = "cvc-elt.1"): Problem | null {
  const [uri = namespaceURI, localName] = partsOf(root);
  if (localName === name.localName && uri === namespaceURI) return null;
  const where = (each: string) => (uri === namespaceURI ? "" : ` ${inNamespace(each)}`);
  return new Problem(
    constraint,
    `The root is ${quote(name.localName)}${where(namespaceURI)}. Expected ${quote(localName)}${where(uri)}`,
  );
}
