import { isNCName, isQName } from "../core/chars.js";
import { Role, splitName } from "../core/names.js";
import type { Slot } from "../core/slot.js";
import { intern, quote } from "../core/strings.js";

/** By prefix, the namespaces that the options name. `""` is the default one. Null when they name none. */
export type Namespaces = ReadonlyMap<string, string> | null;

/** One step of a path: a name, `*` or `*:name`. */
export class PathStep {
  /** Undefined when any will do. */
  private readonly localName: string | undefined;
  private readonly prefix: string | undefined;

  constructor(
    readonly source: string,
    private readonly isAttribute: boolean,
  ) {
    const { prefix, localName } = splitName(source, intern);
    this.localName = source === "*" ? undefined : localName;
    this.prefix = source.startsWith("*") ? undefined : prefix;
  }

  matches({ name, namespaceURI }: Slot, namespaces: Namespaces): boolean {
    const { localName, prefix } = this;
    if (localName !== undefined && localName !== name.localName) return false;
    if (prefix === undefined) return !this.isAttribute || name.role !== Role.Declaration;
    const uri = namespaces === null || (prefix === "" && this.isAttribute) ? undefined : namespaces.get(prefix);
    return uri === undefined ? prefix === name.prefix : uri === namespaceURI || (uri === "*" && prefix === "");
  }
}

export function isStep(text: string): boolean {
  return text === "*" || (text.startsWith("*:") ? isNCName(text.slice(2)) : isQName(text));
}

export interface Path {
  readonly source: string;
  readonly steps: readonly PathStep[];
  readonly attribute: PathStep | null;
}

/** The path, or what is wrong with it. */
export function parsePath(source: string): Path | string {
  const parts = source.split("/");
  if (parts[0] === ".") parts.shift();
  const attribute = parts.at(-1)?.startsWith("@") ? parts.pop()!.slice(1) : null;
  const wrong = [...parts, attribute].find((part) => part !== null && !isStep(part));
  if (typeof wrong === "string") {
    return (
      `has the path ${quote(source)}, in which ${wrong === "" ? "a step is empty" : `${quote(wrong)} is not a step`}. ` +
      'A path is names, "*" or "*:name" joined by "/", and may end in "@name"'
    );
  }
  const steps = parts.map((part) => new PathStep(part, false));
  return { source, steps, attribute: attribute === null ? null : new PathStep(attribute, true) };
}
