import { normaliseLineEnds } from "../../core/chars.js";
import type { ExternalEntity } from "../../core/external.js";
import type { ResolvedSettings } from "../../core/settings.js";
import { quote, TextBuilder } from "../../core/strings.js";
import { TextSource } from "../decode/text-source.js";
import { SyncSource } from "../source/open-source.js";
import { resolved } from "../source/source.js";
import { checkRange } from "../syntax/checks.js";
import { parseDeclaration, startsDeclaration, valueIn } from "../syntax/declaration.js";
import { Page } from "../window/page.js";

/** The text of an external subset or entity, after its text declaration. Null when it is not to be had. */
export function readExternal(entity: ExternalEntity, settings: ResolvedSettings, documentVersion: string): Page | null {
  const found = resolved(settings.resolveExternal, entity);
  if (found === null) return null;

  const textSource = new TextSource(new SyncSource(found.source), { ...settings, encoding: undefined });
  const text = new TextBuilder();
  for (let chunk; (chunk = textSource.take()) !== null;) text.add(normaliseLineEnds(chunk));
  const page = new Page(text.take(), { lineNumber: 1, linePosition: 1 }, found.baseURI, quote(entity.systemId));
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
