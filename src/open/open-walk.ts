import type { XmlReaderSettings } from "../core/settings.js";
import { isTree } from "../core/tree.js";
import { walkOverTree } from "../adapters/reader-from.js";
import type { Walk } from "../reader/walk/walk.js";
import { walkOf } from "../reader/xml-reader.js";
import { scan } from "../text/xml-text-reader.js";
import { isNode } from "../dom/any-node.js";
import { XmlNodeReader } from "../dom/xml-node-reader.js";

/** A walk over a DOM node, an `XmlTree`, or text of any kind. It builds no tree. */
export function openWalk(source: unknown, settings?: XmlReaderSettings): Walk {
  if (isNode(source)) return walkOf(new XmlNodeReader(source, settings));
  return isTree(source) ? walkOverTree(source, settings) : scan(source, settings);
}
