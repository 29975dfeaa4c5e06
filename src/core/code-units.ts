interface NativeBuffer {
  write(text: string, encoding: "utf16le"): number;
}

const host = globalThis as { Buffer?: { from(memory: ArrayBuffer): NativeBuffer } };
const isLittleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/**
 * A copy of a string's code units, followed by a zero that stops every scanning loop.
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
    const memory = new ArrayBuffer(2 * (capacity + 1));
    this.codes = new Uint16Array(memory);
    this.view = new DataView(memory);
    this.native = isLittleEndian ? host.Buffer?.from(memory) : undefined;
  }

  /** Replaces the units with those of `text`, which must fit. */
  load(text: string): void {
    const { codes } = this;
    if (this.native !== undefined) this.native.write(text, "utf16le");
    else for (let index = 0; index < text.length; index++) codes[index] = text.charCodeAt(index);
    codes[text.length] = 0;
  }
}
