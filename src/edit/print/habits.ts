/** Habits are taken from this many characters at the start, which a stream can know as well as a tree. */
export const SAMPLE_LENGTH = 0x20000;

/** What is not a tag or text. An unclosed one runs to the end of the sample. */
const SECTIONS = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:]]>|$)|<\?[^]*?(?:\?>|$)|<!(?:[^<>"']|"[^"]*"|'[^']*')*>?/g;
/** A start tag that begins a line, and the indentation of the markup on the next line. */
const NESTED = /(?<![^\r\n\uFEFF>])([ \t]*)<[^/<>](?:[^<>]*[^/<>])?>\s*[\r\n]([ \t]*)<(?!\/)/g;

const count = (pattern: RegExp, text: string): number => text.match(pattern)?.length ?? 0;
const commonest = (...choices: [string, number][]): string => choices.sort((one, other) => other[1] - one[1])[0][0];

/** How a file is spelt, where XML leaves the choice. New text follows that. Each habit is worked out on first use. */
export class Habits {
  private readonly known: { lineEnd?: string; unit?: string | null; quote?: string; emptyEnd?: string } = {};

  constructor(private readonly sample: string) {}

  private get markup(): string {
    return this.sample.replace(SECTIONS, (section) => (section.startsWith("<![") ? "text" : "<_/ >"));
  }

  private get tags(): string {
    return this.markup.match(/<[^<>]*>/g)?.join("") ?? "";
  }

  get lineEnd(): string {
    const { sample } = this;
    return (this.known.lineEnd ??= commonest(
      ["\n", count(/(?<!\r)\n/g, sample)],
      ["\r\n", count(/\r\n/g, sample)],
      ["\r", count(/\r(?!\n)/g, sample)],
    ));
  }

  /** One level of indentation. Null for a minified file. */
  get unit(): string | null {
    const { known } = this;
    return known.unit === undefined ? (known.unit = unitOf(this.markup.replaceAll("<_/ >", "<_/>"))) : known.unit;
  }

  get quote(): string {
    if (this.known.quote !== undefined) return this.known.quote;
    const tags = /=\s*'/.test(this.sample) ? this.tags : "";
    return (this.known.quote = commonest(['"', count(/=\s*"[^"]*"/g, tags)], ["'", count(/=\s*'[^']*'/g, tags)]));
  }

  /** `/>`, perhaps with a space before it. */
  get emptyEnd(): string {
    if (this.known.emptyEnd !== undefined) return this.known.emptyEnd;
    const { tags } = this;
    return (this.known.emptyEnd = commonest(["/>", count(/\S\/>/g, tags)], [" />", count(/\s\/>/g, tags)]));
  }
}

function unitOf(markup: string): string | null {
  const units = new Map<string, number>();
  for (const pattern = new RegExp(NESTED); ;) {
    const match = pattern.exec(markup);
    if (match === null) break;
    const [, outer, inner] = match;
    const unit = inner.slice(outer.length);
    if (inner.startsWith(outer)) units.set(unit, (units.get(unit) ?? 0) + 1);
    pattern.lastIndex -= inner.length + 1;
  }
  if (units.size > 0) return [...units].sort((one, other) => other[1] - one[1])[0][0];
  // A root without child elements shows no unit. It is minified only if the file has no line break either.
  const hasChildren = (markup.match(/<(?!\/|_\/>)/g)?.length ?? 0) > 1;
  return (hasChildren ? /<\/?[^_][^<]*>\s*[\r\n]\s*<[^/_]/ : /[\r\n]/).test(markup) ? "  " : null;
}
