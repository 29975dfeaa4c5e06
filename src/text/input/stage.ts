import { CodeUnits } from "../../core/code-units.js";

/** Memory that is never touched costs nothing, so this is generous. */
const USUAL_CAPACITY = 0x100000;

/**
 * The code units of the window that is being scanned. All readers take turns on this one object, because V8 compiles
 * the address of a constant array into the code, and that makes reading a unit three instructions instead of nine.
 * For the same reason a scanning module copies `STAGE` into a constant of its own: an import is loaded at each use.
 */
class Stage {
  units = new CodeUnits(USUAL_CAPACITY);
  /** The id of the window whose units are in place. */
  owner = -1;
  /** The windows that are still partly in place, longest first. Each covers the start of those before it. */
  private readonly layers: { readonly owner: number; readonly end: number }[] = [];

  /** Puts the text of window `owner` in place from `from` on. Only what others have overwritten is copied again. */
  take(owner: number, text: string, from: number): void {
    const { layers } = this;
    if (text.length > this.units.capacity) this.resize(text.length);
    let covered = 0;
    let top = layers.at(-1);
    for (; top !== undefined && top.owner !== owner && top.end <= text.length; top = layers.at(-1)) {
      covered = top.end + 1;
      layers.pop();
    }
    const isBack = top?.owner === owner;
    if (!isBack) layers.push({ owner, end: text.length });
    this.units.load(text.slice(from, isBack ? covered : text.length), from);
    this.units.codes[text.length] = 0;
    this.owner = owner;
  }

  /** Gives back the memory that a huge token needed. */
  trim(): void {
    if (this.units.capacity > USUAL_CAPACITY) this.resize(USUAL_CAPACITY);
  }

  private resize(capacity: number): void {
    this.units = new CodeUnits(capacity);
    this.layers.length = 0;
    this.owner = -1;
  }
}

export const STAGE = new Stage();
