import { XSI_NAMESPACE } from "../core/names.js";
import { Scope } from "../core/scope.js";
import { type ResolvedSettings, resolveSettings, type XmlReaderSettings } from "../core/settings.js";
import { describe } from "../core/strings.js";
import { scopesOfData, type XmlTree } from "../core/tree.js";
import type { Walk } from "../reader/walk/walk.js";
import { type Inheritance, walkOver } from "../reader/walk/walk-over.js";
import { ownWalkOf, XmlReader } from "../reader/xml-reader.js";
import { openItems } from "../text/source/open-source.js";
import type { Source } from "../text/source/source.js";
import { XmlTextReader } from "../text/xml-text-reader.js";
import { DataCursor } from "./data-cursor.js";
import { checkNodeData } from "./node-checks.js";
import type { XmlNodeData } from "./node-data.js";
import { type Lead, Part } from "./part.js";
import { PartCursor } from "./part-cursor.js";
import { ReaderCursor } from "./reader-cursor.js";
import { hasOverrides, SubclassNodes } from "./subclass-nodes.js";
import { nodesOfTree } from "./tree-nodes.js";

/** A reader over nodes from a user, or over another reader. */
export class XmlDataReader extends XmlReader {
  constructor(walk: Walk) {
    super(walk);
  }

  readerFor(subtree: Walk): this {
    return new XmlDataReader(subtree) as this;
  }
}

function walkOverData(
  source: Source<XmlNodeData>,
  settings: ResolvedSettings,
  scope: Scope,
  inheritance?: Inheritance,
): Walk {
  const cursor = new DataCursor(source, settings, scope);
  const walk = walkOver(cursor, settings, inheritance);
  cursor.queue.pace.family = walk.family;
  return walk;
}

/** A walk over an iterable of nodes. `outer` is what is in scope before the first, beside the `namespaces` setting. */
function walkOverNodes(
  nodes: unknown,
  given: XmlReaderSettings | undefined,
  outer: Iterable<[string, string]> = [],
): Walk {
  const settings = resolveSettings(given);
  const source = typeof nodes === "string" ? null : openItems(nodes, checkNodeData, settings.signal);
  if (source === null)
    throw new TypeError(`The nodes must be an iterable or an async iterable, not ${describe(nodes)}.`);
  return walkOverData(source, settings, new Scope({ ...settings.namespaces, ...Object.fromEntries(outer) }));
}

/** A tree that has been through JSON has lost what was in scope. The prefix `xsi` is too usual to ask for. */
export function walkOverTree(tree: XmlTree, settings: XmlReaderSettings | undefined): Walk {
  const usual = settings?.namespaces?.xsi === undefined ? [["xsi", XSI_NAMESPACE] as [string, string]] : [];
  const scope = scopesOfData.get(tree);
  return walkOverNodes(nodesOfTree(tree), settings, scope?.prefixes.map((each) => [each, scope.get(each)!]) ?? usual);
}

/** The settings that a wrapper has from the reader under it, unless it is given others. */
const INHERITED = [
  ...(["conformanceLevel", "checkCharacters", "useXsiType", "baseURI", "resolveExternal", "keepSource"] as const),
  ...(["maxDepth", "maxAttributes", "maxValueLength", "maxRecordLength", "maxNodes", "maxDeclarations"] as const),
];

function settingsOver(inner: XmlReaderSettings, given: XmlReaderSettings | undefined): ResolvedSettings {
  resolveSettings(given);
  return resolveSettings({
    ...given,
    ...Object.fromEntries(INHERITED.map((name) => [name, given?.[name] ?? inner[name]])),
  });
}

/** A walk over the nodes that `nodesOf` would give, but for those of `lead`, under further settings. */
export function walkOverReader(reader: XmlReader, given: XmlReaderSettings | undefined, lead: Lead): Walk {
  const { family, needsAsync, cursor, parent } = ownWalkOf(reader);
  const { isValidated } = family;
  if (!hasOverrides(reader)) {
    // The reader has applied its own limits on elements, if it has any.
    const settings = settingsOver({ ...family.settings, maxDepth: Infinity, maxAttributes: Infinity }, given);
    const part = new Part(ownWalkOf(reader), lead);
    const isAlike =
      reader instanceof XmlTextReader && part.isWhole && parent === null && Object.keys(given ?? {}).length === 0;
    // A tree that was built in code has never been checked, whatever its reader's settings say.
    const isChecked = reader instanceof XmlTextReader && family.settings.checkCharacters;
    const backend = isAlike
      ? new ReaderCursor(part)
      : new PartCursor(
          part,
          settings,
          given?.checkCharacters === true && !isChecked,
          given?.conformanceLevel === "document",
        );
    return walkOver(backend, settings, {
      isValidated,
      needsAsync,
      inner: family,
      waitsInAsync: family.waitsInAsync,
    });
  }
  const nodes = new SubclassNodes(reader, lead, true);
  const conformanceLevel = nodes.isWhole ? family.settings.conformanceLevel : "auto";
  const settings = settingsOver({ ...family.settings, conformanceLevel, baseURI: reader.baseURI }, given);
  const scope = nodes.walk === null ? new Scope(settings.namespaces) : cursor.scope.copy();
  const walk = walkOverData(nodes, settings, scope, { isValidated, waitsInAsync: nodes.suitsBoth });
  nodes.family = walk.family;
  return walk;
}

/**
 * A reader over nodes of your own, before the first. It checks them as text is checked, and calls the iterator's `return`
 * when it is closed or fails. An async iterable needs the `…Async` calls. The settings for parsing text have no effect.
 */
export function readerFrom(
  nodes: Iterable<XmlNodeData> | AsyncIterable<XmlNodeData>,
  settings?: XmlReaderSettings,
): XmlReader {
  return new XmlDataReader(walkOverNodes(nodes, settings));
}
