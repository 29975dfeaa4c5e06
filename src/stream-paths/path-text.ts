import { isNCName, skipName, skipSpace } from "../core/chars.js";
import { quote } from "../core/strings.js";

/** A malformed path. The message says what is wrong, as the end of a sentence about the path. */
export class PathSyntaxError extends Error {}

/** A path that is being parsed. White space may stand between its tokens. */
export class PathText {
  pos = 0;

  constructor(readonly source: string) {}

  get isAtEnd(): boolean {
    return skipSpace(this.source, this.pos) === this.source.length;
  }

  sees(token: string): boolean {
    return this.source.startsWith(token, (this.pos = skipSpace(this.source, this.pos)));
  }

  take(token: string): boolean {
    if (!this.sees(token)) return false;
    this.pos += token.length;
    return true;
  }

  /** Takes what a sticky pattern matches here. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.pos = skipSpace(this.source, this.pos);
    const token = pattern.exec(this.source)?.[0];
    this.pos += token?.length ?? 0;
    return token;
  }

  expect(token: string): void {
    if (!this.take(token)) throw this.unexpected();
  }

  // [37] NameTest ::= '*' | NCName ':' '*' | QName, and '*:' NCName
  nameTest(): string {
    const { source } = this;
    const start = (this.pos = skipSpace(source, this.pos));
    let end = skipName(source, source[start] === "*" ? start + 1 : start);
    if (source[end] === "*" && source[end - 1] === ":") end++;
    const parts = source.slice(start, end).split(":");
    if (parts.length > 2 || !parts.every((part) => part === "*" || isNCName(part))) throw this.unexpected();
    return source.slice(start, (this.pos = end));
  }

  unexpected(): PathSyntaxError {
    if (this.isAtEnd) return new PathSyntaxError("ends too early");
    const token = this.source.slice(this.pos, Math.max(skipName(this.source, this.pos), this.pos + 1));
    return new PathSyntaxError(`has an unexpected ${quote(token)} at position ${this.pos + 1}`);
  }
}
