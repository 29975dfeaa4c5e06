import type { ExternalEntity, ResolvedSettings } from "../../core/settings.js";
import { describe, quote, TextBuilder } from "../../core/strings.js";
import { checkRange } from "../syntax/checks.js";
import { parseDeclaration, startsDeclaration, valueIn } from "../syntax/declaration.js";
import { TextSource } from "../decode/text-source.js";
import { Page } from "../window/page.js";
import { SyncSource } from "../source/open-source.js";
import { asChunk } from "../source/source.js";

/** The URI of an entity. A base that is no URL is taken for a path. */
function uriOf({ systemId, baseURI }: ExternalEntity): string {
  const scheme = /^[A-Za-z][A-Za-z\d+.-]+:/;
  if (/^(?:[A-Za-z]:[\\/]|\\\\)/.test(systemId)) return systemId; // A Windows path, which a URL would take apart.
  try {
    if (scheme.test(baseURI)) return new URL(systemId, baseURI).href;
  } catch {
    // A base such as a URN has nothing to resolve against.
  }
  if (scheme.test(systemId) || systemId.startsWith("/")) return systemId;
  return baseURI.slice(0, Math.max(baseURI.lastIndexOf("/"), baseURI.lastIndexOf("\\")) + 1) + systemId;
}

/** The text of an external subset or entity, after its text declaration. Null when it is not to be had. */
export function readExternal(entity: ExternalEntity, settings: ResolvedSettings, documentVersion: string): Page | null {
  const { resolveExternal } = settings;
  const result = resolveExternal?.({ ...entity }) ?? null;
  if (result === null) return null;
  const whole = asChunk(result);
  if (whole === undefined) {
    throw new TypeError(`\`resolveExternal\` must return a string, a Uint8Array or null, not ${describe(result)}.`);
  }

  const textSource = new TextSource(new SyncSource(whole), { ...settings, encoding: undefined });
  const text = new TextBuilder();
  for (let chunk; (chunk = textSource.take()) !== null;) text.add(chunk);
  const page = new Page(text.take(), { lineNumber: 1, linePosition: 1 }, uriOf(entity), quote(entity.systemId));
  const { fault } = textSource;
  if (fault !== null) {
    // The `encoding` setting is the document's alone, so advice that names it would not help here.
    const advice = fault.setting ? fault.advice : "Mend that file, or have the resolver decode it and return a string.";
    throw page.errorFor(page.text.length, { ...fault, advice });
  }
  checkRange(page, 0, page.text.length, settings.checkCharacters);
  if (!startsDeclaration(page.text, 0)) return page;

  const declaration = parseDeclaration(page, 0, "entity");
  if (valueIn(declaration, "version") === "1.1" && documentVersion === "1.0") {
    throw page.error(0, "INVALID_DECLARATION", "An XML 1.0 document cannot use an XML 1.1 entity");
  }
  return page.part(declaration.end, page.text.length);
}
