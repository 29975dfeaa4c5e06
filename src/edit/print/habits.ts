/** How a file is spelt, where XML leaves the choice. New text follows that. */
export interface Habits {
  readonly lineEnd: string;
  /** One level of indentation. Null for a minified file. */
  readonly unit: string | null;
  readonly quote: string;
  /** `/>`, perhaps with a space before it. */
  readonly emptyEnd: string;
}

/** Habits are taken from this many characters at the start, which a stream can know as well as a tree. */
export const SAMPLE_LENGTH = 0x20000;

/** What is not a tag or text. An unclosed one runs to the end of the sample. */
const SECTIONS = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:]]>|$)|<\?[^]*?(?:\?>|$)|<!(?:[^<>"']|"[^"]*"|'[^']*')*>?/g;
/** A start tag that begins a line, and the indentation of the markup on the next line. */
const NESTED = /(?<![^\r\n\uFEFF>])([ \t]*)<[^/<>](?:[^<>]*[^/<>])?>\s*[\r\n]([ \t]*)<(?!\/)/g;

export function habitsOf(sample: string): Habits {
  const markup = sample.replace(SECTIONS, (section) => (section.startsWith("<![") ? "text" : "<_/ >"));
  const count = (pattern: RegExp, text = markup): number => text.match(pattern)?.length ?? 0;
  const commonest = (...choices: [string, number][]): string => choices.sort((one, other) => other[1] - one[1])[0][0];
  const lineEnd = commonest(
    ["\n", count(/(?<!\r)\n/g, sample)],
    ["\r\n", count(/\r\n/g, sample)],
    ["\r", count(/\r(?!\n)/g, sample)],
  );
  const tags = markup.match(/<[^<>]*>/g)?.join("") ?? "";
  return {
    lineEnd,
    unit: unitOf(markup.replaceAll("<_/ >", "<_/>")),
    quote: commonest(['"', count(/=\s*"[^"]*"/g, tags)], ["'", count(/=\s*'[^']*'/g, tags)]),
    emptyEnd: commonest(["/>", count(/\S\/>/g, tags)], [" />", count(/\s\/>/g, tags)]),
  };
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
