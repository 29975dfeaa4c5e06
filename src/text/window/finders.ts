import { Code, skipName, skipSpace } from "../../core/chars.js";

/** Looks for the end of something across chunks of text, keeping its state between them. It checks nothing. */
export interface Finder {
  /** The index just after the end, or -1 when it is not in `text`. */
  find(text: string, from: number): number;
}

/** Finds the end of a reference, from after its `&#` or `&`. */
export const REFERENCE_FINDER: Finder = {
  find(text, from) {
    const end = skipName(text, text[from] === "&" ? from + (text[from + 1] === "#" ? 2 : 1) : from);
    return end < text.length ? end + 1 : -1;
  },
};

/** Finds the first unit that is not white space. */
export const SPACE_FINDER: Finder = {
  find(text, from) {
    const end = skipSpace(text, from);
    return end < text.length ? end + 1 : -1;
  },
};

const enum In {
  Text,
  /** After `<` */
  Open,
  /** After `<!` */
  Bang,
  /** After `<!-` */
  BangHyphen,
  StartTag,
  EndTag,
  AttributeValue,
  /** A comment, a CDATA section or a processing instruction. */
  Section,
  Declaration,
  Literal,
  Subset,
}

/**
 * Finds the end of the markup that starts the text or, given that it starts inside `depth` elements, the end
 * of the outermost of them.
 */
export class MarkupFinder implements Finder {
  private state = In.Text;
  private readonly wantsOneToken: boolean;
  private isInSubset = false;
  private quote = 0;
  /** A section ends with `needed` of `closer` and then `>`. */
  private closer = 0;
  private needed = 0;
  /** How many of `closer` came just before. In a start tag: whether `/` did. */
  private seen = 0;

  constructor(private depth = 0) {
    this.wantsOneToken = depth === 0;
  }

  /** Whether the text so far ends where a reference may stand. */
  get isInValue(): boolean {
    return this.state === In.Text || this.state === In.AttributeValue;
  }

  find(text: string, from: number): number {
    for (let pos = from; (pos = this.skipAhead(text, pos)) >= 0 && pos < text.length; pos++) {
      if (this.ends(text.charCodeAt(pos))) return pos + 1;
    }
    return -1;
  }

  /** The index of the next unit that can change the state, or -1. The engine's own search finds it fastest. */
  private skipAhead(text: string, pos: number): number {
    const { state } = this;
    if (state === In.Text) return text.indexOf("<", pos);
    if (state === In.Section && this.seen === 0) return text.indexOf(String.fromCharCode(this.closer), pos);
    if (state !== In.AttributeValue) return pos;
    const close = text.indexOf(String.fromCharCode(this.quote), pos);
    const less = text.indexOf("<", pos);
    return close < 0 || (less >= 0 && less < close) ? less : close;
  }

  /** Takes in one code unit. True when it is the last one. A `<` inside a tag counts too: the scanner stops there. */
  private ends(code: number): boolean {
    switch (this.state) {
      case In.Text:
        this.state = In.Open;
        return false;
      case In.StartTag:
        if (code === Code.Greater) return this.closeToken(1 - this.seen);
        this.seen = code === Code.Slash ? 1 : 0;
        if (code === Code.Quote || code === Code.Apostrophe) this.openQuote(In.AttributeValue, code);
        return code === Code.Less;
      case In.AttributeValue:
        if (code === this.quote) this.state = In.StartTag;
        return code === Code.Less;
      case In.EndTag:
        return code === Code.Greater ? this.closeToken(-1) : code === Code.Less;
      case In.Open:
        this.seen = 0;
        if (code === Code.Question) this.openSection(Code.Question, 1);
        else this.state = code === Code.Slash ? In.EndTag : code === Code.Bang ? In.Bang : In.StartTag;
        return false;
      case In.Section:
        if (code === Code.Greater && this.seen >= this.needed) return this.closeToken(0);
        this.seen = code === this.closer ? this.seen + 1 : 0;
        return false;
      default:
        return this.endsDeclaration(code);
    }
  }

  private endsDeclaration(code: number): boolean {
    switch (this.state) {
      case In.Bang:
        if (code === Code.OpenBracket) this.openSection(Code.CloseBracket, 2);
        else this.state = code === Code.Hyphen ? In.BangHyphen : In.Declaration;
        // CDATA is read in chunks like text, so only its opening is a token.
        return code === Code.OpenBracket && this.wantsOneToken && !this.isInSubset;
      case In.BangHyphen:
        this.openSection(Code.Hyphen, 2);
        return false;
      case In.Literal:
        if (code === this.quote) this.state = In.Declaration;
        return false;
      case In.Subset:
        if (code === Code.Less) this.state = In.Open;
        else if (code === Code.CloseBracket) this.enterSubset(false);
        return false;
      default:
        if (code === Code.Quote || code === Code.Apostrophe) this.openQuote(In.Literal, code);
        else if (code === Code.OpenBracket) this.enterSubset(true);
        // The subset ends even if its last declaration lacks its ">", so that a DTD which is ignored may be broken.
        else if (code === Code.CloseBracket) this.enterSubset(false);
        return code === Code.Greater && this.closeToken(0);
    }
  }

  private openQuote(state: In, quote: number): void {
    this.state = state;
    this.quote = quote;
  }

  private openSection(closer: number, needed: number): void {
    this.state = In.Section;
    this.closer = closer;
    this.needed = needed;
  }

  private enterSubset(isInside: boolean): void {
    this.isInSubset = isInside;
    this.state = isInside ? In.Subset : In.Declaration;
  }

  private closeToken(depthChange: number): boolean {
    this.state = this.isInSubset ? In.Subset : In.Text;
    this.depth += depthChange;
    return !this.isInSubset && (this.wantsOneToken || this.depth === 0);
  }
}
