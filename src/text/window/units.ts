import { CodeUnits } from "../../core/code-units.js";

/** The room for one window of the usual length, and for the zero after it. */
export const LANE_LENGTH = 0x8800;
/** The last lane, which grows to hold a window of any length. */
export const LONG_LANE = 32;
/** Memory that is never touched costs nothing, so this is generous. */
const USUAL_CAPACITY = LONG_LANE * LANE_LENGTH + 0x100000;

/**
 * The code units of the windows that are being scanned. All readers share one array, because V8 compiles the address of
 * a constant array into the code, and that makes reading a unit three instructions instead of nine. For the same reason
 * a scanning module copies `SHARED` into a constant of its own: an import is loaded at each use.
 *
 * The array is divided into lanes, so that readers which advance in turn need not copy their windows in again and
 * again.
 */
class SharedUnits {
  units = new CodeUnits(USUAL_CAPACITY);
  /** For each lane, the id of the window whose units are in it. */
  readonly owners = new Int32Array(LONG_LANE + 1);
  private lastSpare = 0;
  /**
   * The windows that are still partly in the long lane, longest first. Each has overwritten the start of those before
   * it.
   */
  private readonly layers: { readonly owner: number; readonly end: number }[] = [];

  /**
   * Another lane for a window whose own was overwritten. Every reader starts in the first lane, so that one is never
   * given out.
   */
  spareLane(): number {
    return (this.lastSpare = (this.lastSpare % (LONG_LANE - 1)) + 1);
  }

  /** Puts the text of window `owner` into `lane`, from `from` on, and then a zero. */
  load(lane: number, owner: number, text: string, from: number): void {
    const base = lane * LANE_LENGTH;
    if (base + text.length > this.units.capacity) this.resize(base + text.length);
    const until = lane === LONG_LANE ? this.overwritten(owner, text.length) : text.length;
    this.units.load(text.slice(from, until), base + from);
    this.units.codes[base + text.length] = 0;
    this.owners[lane] = owner;
  }

  /**
   * How many units at the start of a long window have been overwritten. Copying the whole window again after each
   * entity would take quadratic time.
   */
  private overwritten(owner: number, length: number): number {
    const { layers } = this;
    let covered = 0;
    let top = layers.at(-1);
    for (; top !== undefined && top.owner !== owner && top.end <= length; top = layers.at(-1)) {
      covered = top.end + 1;
      layers.pop();
    }
    if (top?.owner === owner) return covered;
    layers.push({ owner, end: length });
    return length;
  }

  /** Gives back the memory that a huge token needed. */
  trim(): void {
    if (this.units.capacity > USUAL_CAPACITY) this.resize(USUAL_CAPACITY);
  }

  private resize(capacity: number): void {
    this.units = new CodeUnits(capacity);
    this.layers.length = 0;
    this.owners.fill(0);
  }
}

export const SHARED = new SharedUnits();
