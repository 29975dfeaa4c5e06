interface NativeBuffer {
  write(text: string, offset: number, encoding: "utf16le"): number;
}

const host = globalThis as { Buffer?: { from(memory: ArrayBuffer): NativeBuffer } };
/** Lets a reader put a zero after the text, and look at several units at once there. */
const SLACK = 4;
const isLittleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/**
 * Room for a copy of a string's code units, and a few more.
 *
 * `charCodeAt` works out how the string is stored at each call. A typed array is read about twice as fast, at the same
 * speed for any script, and several units at a time.
 */
export class CodeUnits {
  readonly codes: Uint16Array;
  readonly view: DataView;
  /** Where the host has `Buffer`, it does the copying at the speed of memory. */
  private readonly native: NativeBuffer | undefined;

  constructor(readonly capacity: number) {
    const memory = new ArrayBuffer(2 * (capacity + SLACK));
    this.codes = new Uint16Array(memory);
    this.view = new DataView(memory);
    this.native = isLittleEndian ? host.Buffer?.from(memory) : undefined;
  }

  /** Copies `text` in at `index`. It must fit. */
  load(text: string, index: number): void {
    const { codes } = this;
    if (this.native !== undefined) this.native.write(text, 2 * index, "utf16le");
    else for (let at = 0; at < text.length; at++) codes[index + at] = text.charCodeAt(at);
  }
}
