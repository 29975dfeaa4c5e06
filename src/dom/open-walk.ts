import type { XmlReaderSettings } from "../core/settings.js";
import type { Walk } from "../reader/walk/walk.js";
import { walkOf } from "../reader/xml-reader.js";
import { scan } from "../text/xml-text-reader.js";
import { isNode } from "./nodes.js";
import { XmlNodeReader } from "./xml-node-reader.js";

/** A walk over a DOM node, or over text of any kind. It builds no tree. */
export function openWalk(source: unknown, settings?: XmlReaderSettings): Walk {
  return isNode(source) ? walkOf(new XmlNodeReader(source, settings)) : scan(source, settings);
}
