import { entryOf } from "../../core/maps.js";
import { NAMESPACES, STRING } from "../../core/settings.js";
import { intern } from "../../core/strings.js";
import type { Namespaces } from "../../stream-paths/names.js";
import { KindSpec } from "../specs.js";
import type { ShapeOptions } from "../types.js";

export const NAME_OPTIONS = { namespaces: NAMESPACES, defaultNamespace: STRING };

export const NO_NAMESPACES: Namespaces = new Map();

const MOST_KEPT = 1000;
/** Equal sets of namespaces are made one object, since that is the key of the caches of compiled kinds. */
const known = new Map<string, Namespaces>();

/** The namespaces of the options, over those that are in force. */
export function withOptions(outer: Namespaces, { namespaces = {}, defaultNamespace }: ShapeOptions): Namespaces {
  const own = Object.entries(defaultNamespace === undefined ? namespaces : { ...namespaces, "": defaultNamespace });
  if (own.every(([prefix, uri]) => outer.get(prefix) === uri)) return outer;
  const merged = new Map([...outer, ...own.map(([prefix, uri]) => [prefix, intern(uri)] as const)]);
  const key = JSON.stringify([...merged].sort());
  if (known.size === MOST_KEPT) known.clear();
  return entryOf(known, key, () => merged);
}

/**
 * The namespaces that a shape carries, even inside kinds that only wrap it. The name of a loop over that shape uses
 * them.
 */
export function ownNamespaces(given: unknown, outer: Namespaces): Namespaces {
  const details = given instanceof KindSpec ? given.details : null;
  if (details === null || !("inner" in details)) return outer;
  const options = details.is === "shape" ? details.options : {};
  // The default namespace of a generated shape is for its children. Its own element may be in any.
  const isForChildren = options.writable === true && Boolean(options.defaultNamespace);
  return ownNamespaces(
    details.inner,
    withOptions(outer, isForChildren ? { ...options, defaultNamespace: "*" } : options),
  );
}
