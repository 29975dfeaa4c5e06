// The way out of an error. Where it names a setting or a function, it does so as data: the command has flags in their
// place, and puts the same advice into its own words in cli/advice.ts.

/** Something to do, or to use, that the library and the command offer under different names. */
export type Remedy =
  | { readonly is: "setting" | "supplySchema"; readonly setting: string }
  | { readonly is: "set"; readonly setting: string; readonly value: string | false }
  | { readonly is: "tolerate" | "encoding" | "defaultNamespace"; readonly value: string }
  | { readonly is: "bindPrefix" | "renameNamespace"; readonly from: string; readonly to: string }
  | { readonly is: "count"; readonly count: "optional" | "many" | "first" }
  | { readonly is: "supplyEntity"; readonly what: "it" | "that" }
  | { readonly is: "htmlEntities" | "catalog" | "noTree" | "anyCase" | "wholeKind" }
  /** A call or an option that the command has nothing like. */
  | { readonly is: "libraryOnly" };

/** A remedy, with the library's words for it. They start in lower case. */
export interface Phrase {
  readonly remedy: Remedy;
  readonly text: string;
}

type Sentence = readonly (string | Phrase)[];

export class Advice {
  constructor(readonly sentences: readonly Sentence[]) {}

  /** Several pieces of advice as one, with the likeliest first. The empty ones are left out. */
  static of(...pieces: (Advice | string | false | undefined)[]): Advice {
    return new Advice(pieces.flatMap((piece) => (piece instanceof Advice ? piece.sentences : piece ? [[piece]] : [])));
  }

  get remedies(): Remedy[] {
    return this.sentences.flat().flatMap((part) => (typeof part === "string" ? [] : part.remedy));
  }

  /** The advice as text. A sentence is left out if `wordsFor` gives null for a part of it. */
  toString(wordsFor = (part: string | Phrase): string | null => (typeof part === "string" ? part : part.text)): string {
    const texts = this.sentences.flatMap((sentence) => {
      const words = sentence.map(wordsFor);
      const text = words.join("");
      if (words.includes(null)) return [];
      return typeof sentence[0] === "string" ? text : text[0].toUpperCase() + text.slice(1);
    });
    return texts.join(" ");
  }
}

export function namesSetting(advice: Advice, setting: string): boolean {
  return advice.remedies.some((remedy) => "setting" in remedy && remedy.setting === setting);
}

/** The advice without the sentences that name this setting. */
export function withoutSetting(advice: Advice, setting: string): Advice {
  return new Advice(advice.sentences.filter((sentence) => !namesSetting(new Advice([sentence]), setting)));
}

/** One sentence of advice, as a template with phrases in it. */
export function advise(texts: TemplateStringsArray, ...values: (string | Phrase)[]): Advice {
  return new Advice([texts.flatMap((text, index) => [text, values[index] ?? ""]).filter((part) => part !== "")]);
}

export const phrase = (remedy: Remedy, text: string): Phrase => ({ remedy, text });

export const libraryOnly = (sentence: string): Advice => new Advice([[phrase({ is: "libraryOnly" }, sentence)]]);

export const theSetting = (setting: string): Phrase => phrase({ is: "setting", setting }, `the \`${setting}\` setting`);

export const setTo = (setting: string, value: string | false): Phrase =>
  phrase({ is: "set", setting, value }, `set \`${setting}\` to ${JSON.stringify(value)}`);

export const tolerating = (value: string, when = ""): Phrase =>
  phrase({ is: "tolerate", value }, `add "${value}" to the \`tolerate\` setting${when}`);

export const supplying = (what: "it" | "that"): Phrase =>
  phrase({ is: "supplyEntity", what }, `supply ${what} through the \`resolveExternal\` setting`);
