import type { Entities } from "../../text/dtd/entities.js";

/** One piece of an element's content. The groups are an end tag, a tag that opens an element, an entity's name, and text. */
const PIECE =
  /[ \t\r\n]+|&#0*(?:9|1[03]|32);|&#x0*(?:[9adAD]|20);|<!--[^]*?-->|<\?[^]*?\?>|(<\/[^>]*>)|<[^!?/](?:[^>"']|"[^"]*"|'[^']*')*?(?:\/>|(>))|&([^#;\s<]+);|(<!\[CDATA\[[^]*?(?:]]>|$)|[^<][^<&]*)/y;

/** Whether source that starts inside an element shows text as a child of that, before it ends or the source does. */
export function showsText(source: string, entities: Entities, budget = { references: 100 }): boolean {
  const pattern = new RegExp(PIECE);
  for (let depth = 0, piece; depth >= 0 && (piece = pattern.exec(source)) !== null;) {
    const [, closes, opens, entity, text] = piece as (string | undefined)[];
    if (closes ?? opens) depth += opens ? 1 : -1;
    else if (depth === 0 && (text ?? entity)) {
      const supplied = entity && budget.references-- > 0 ? entities.general.get(entity)?.page?.text : undefined;
      if (supplied === undefined || showsText(supplied, entities, budget)) return true;
    }
  }
  return false;
}
