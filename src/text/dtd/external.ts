import type { ExternalEntity, ResolvedSettings } from "../../core/settings.js";
import { describe, quote, TextBuilder } from "../../core/strings.js";
import { checkRange } from "../characters.js";
import { parseDeclaration, startsDeclaration, valueIn } from "../declaration.js";
import { Feed } from "../input/feed.js";
import { Page } from "../input/page.js";
import { asChunk, openChunks } from "../input/source.js";

/** The URI of an entity. A base that is no URL is taken for a path. */
function uriOf({ systemId, baseURI }: ExternalEntity): string {
  const scheme = /^[A-Za-z][A-Za-z\d+.-]+:/;
  if (scheme.test(baseURI) && URL.canParse(systemId, baseURI)) return new URL(systemId, baseURI).href;
  if (scheme.test(systemId) || systemId.startsWith("/")) return systemId;
  return baseURI.slice(0, Math.max(baseURI.lastIndexOf("/"), baseURI.lastIndexOf("\\")) + 1) + systemId;
}

/** The text of an external subset or entity, after its text declaration. Null when it is not to be had. */
export function readExternal(entity: ExternalEntity, settings: ResolvedSettings, documentVersion: string): Page | null {
  const { resolveExternal } = settings;
  const result = resolveExternal?.({ ...entity }) ?? null;
  if (result === null) return null;
  if (asChunk(result) === undefined) {
    throw new TypeError(`\`resolveExternal\` must return a string, a Uint8Array or null, not ${describe(result)}.`);
  }

  const feed = new Feed(openChunks(result, undefined), undefined, settings.maxCharactersInDocument);
  const text = new TextBuilder();
  for (let piece; (piece = feed.take()) !== null;) text.add(piece);
  const page = new Page(text.take(), { lineNumber: 1, linePosition: 1 }, uriOf(entity), quote(entity.systemId));
  if (feed.fault !== null) throw page.errorFor(page.text.length, feed.fault);
  checkRange(page, 0, page.text.length, settings.checkCharacters);
  if (!startsDeclaration(page.text, 0)) return page;

  const declaration = parseDeclaration(page, 0, "entity");
  if (valueIn(declaration, "version") === "1.1" && documentVersion === "1.0") {
    throw page.error(0, "INVALID_DECLARATION", "An XML 1.0 document cannot use an XML 1.1 entity");
  }
  return page.part(declaration.end, page.text.length);
}
