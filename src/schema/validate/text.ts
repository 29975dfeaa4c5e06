import { BinaryChecker, type BinaryType } from "../../convert/binary.js";
import { ownString, TextBuilder } from "../../core/strings.js";
import type { Problem } from "../problem.js";
import { characterCount, STRING } from "../values/primitives.js";
import type { SimpleType } from "../values/simple-type.js";

/** Text longer than this is checked in parts, where its type allows. */
const LONG = 0x10000;

/** Collects the text of the innermost open element. */
export class ElementText {
  /** Whether the text has been too long to keep, so that only {@link problem} can be asked. */
  isLong = false;
  private readonly text = new TextBuilder();
  /** The element's type, if that can check a long text in parts. */
  private type: SimpleType | null = null;
  private checker: BinaryChecker | null = null;
  private characters = 0;
  private start = "";

  get length(): number {
    return this.text.length;
  }

  /** Starts on a new element. `type` is null when the whole text is needed. */
  begin(type: SimpleType | null): void {
    this.text.take();
    this.type = type;
    this.isLong = false;
  }

  add(part: string): void {
    if (this.isLong) return this.check(part);
    this.text.add(part);
    const { type } = this;
    if (this.text.length <= LONG || type === null || !type.needsOnlyLength) return;
    const isBinary = type.primitive.name.endsWith("Binary");
    if (!isBinary && (type.primitive !== STRING || type.facets.whiteSpace === "collapse")) return;
    const text = this.text.take();
    this.isLong = true;
    this.checker = isBinary ? new BinaryChecker(type.primitive.name as BinaryType) : null;
    this.characters = 0;
    this.start = ownString(text.slice(0, 100));
    this.check(text);
  }

  private check(part: string): void {
    if (this.checker === null) this.characters += characterCount(part);
    else this.checker.add(part);
  }

  take(): string {
    return this.text.take();
  }

  /** What is wrong with a long text, or null. */
  get problem(): Problem | null {
    const length = this.checker === null ? this.characters : this.checker.finish();
    return length === undefined ? this.type!.malformed(this.start) : this.type!.checkLength(this.start, length);
  }
}
