import { host } from "#host";
/** Lets a reader put a zero after the text, and look at several units at once there. */
const SLACK = 4;

/**
 * Room for a copy of a string's code units, and a few more.
 *
 * `charCodeAt` works out how the string is stored at each call. A typed array is read about twice as fast, at the same
 * speed for any script, and several units at a time.
 */
export class CodeUnits {
  readonly codes: Uint16Array;
  readonly view: DataView;
  /** Two units each. */
  readonly words: Int32Array;
  /** Copies `text` in at `index`. It must fit. */
  readonly load: (text: string, index: number) => void;

  constructor(readonly capacity: number) {
    const memory = new ArrayBuffer(2 * (capacity + SLACK));
    this.codes = new Uint16Array(memory);
    this.words = new Int32Array(memory, 0, memory.byteLength >> 2);
    this.view = new DataView(memory);
    this.load = host.unitWriter(this.codes);
  }
}
