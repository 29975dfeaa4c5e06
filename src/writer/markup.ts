import { Class, CLASSES, Code } from "../core/chars.js";
import type { Name } from "../core/names.js";
import { intern, substring } from "../core/strings.js";
import { Escapes, IN_TEXT, IN_VALUE, namedReference } from "../reader/markup/escapes.js";

// The pieces that the writer's fast paths join. The fewer pieces an element has, the faster it is written.

/** The markup around a name: `<a`, `<a>`, `</a>` and ` a="`. */
interface Tags {
  readonly opening: string;
  readonly start: string;
  readonly end: string;
  readonly attribute: string;
}

export const tagsOf = (name: Name): Tags => (name.tags as Tags | null) ?? addTags(name);

function addTags(name: Name): Tags {
  const { qualified } = name;
  return (name.tags = {
    opening: intern(`<${qualified}`),
    start: intern(`<${qualified}>`),
    end: intern(`</${qualified}>`),
    attribute: intern(` ${qualified}="`),
  });
}

/** Up to this length a loop is quicker than a pattern, and V8 has the string in one piece. */
const SHORT = 12;
/** About this many characters go out at a time, so a longer text is written in pieces. */
export const CHUNK = 0x8000;

/** Escapes with the short cuts that only a writer needs. */
export class QuickEscapes extends Escapes {
  /** The characters of the class `plain` need no escape, but for `>`. */
  constructor(
    special: string,
    private readonly plain: Class | 0 = 0,
  ) {
    super(special);
  }

  override find(text: string, from = 0): number {
    if (text.length <= SHORT) {
      for (let code; from < text.length; from++) {
        code = text.charCodeAt(from);
        if ((CLASSES[code] & this.plain) === 0 || code === Code.Greater) break;
      }
      if (from === text.length) return -1;
    }
    return super.find(text, from);
  }

  /** The text, escaped, if it is not long and the predefined entities are enough. Otherwise null. */
  tryApply(text: string): string | null {
    const at = this.find(text);
    return text.length > CHUNK ? null : at < 0 ? text : this.withEntities(text, at);
  }

  private withEntities(text: string, at: number): string | null {
    let result = "";
    let from = 0;
    for (; at >= 0; at = this.find(text, (from = at + 1))) {
      const escape = namedReference(text.charCodeAt(at));
      if (escape === null) return null;
      result += substring.call(text, from, at) + escape;
    }
    return result + substring.call(text, from);
  }
}

export const TEXT_ESCAPES = new QuickEscapes(IN_TEXT.special, Class.PlainText);
export const VALUE_ESCAPES = new QuickEscapes(IN_VALUE.special, Class.PlainAttribute);
