import { createDecoder, type Decoder, joinBytes, NO_BYTES } from "../../text/decode/decoders.js";

/** Cuts a source's bytes at offsets of its text, by decoding them once more. It only goes forwards. */
export class ByteCutter {
  private bytes = NO_BYTES;
  private readonly decoder: Decoder;
  /** How many bytes are decoded, and the offset in the text that this has led to. */
  private decoded = 0;
  private offset = 0;
  /** The bytes of a character of markup. */
  private readonly width: number;

  constructor(private readonly encoding: string) {
    this.decoder = createDecoder(encoding, true);
    this.width = encoding.startsWith("utf-32") ? 4 : encoding.startsWith("utf-16") ? 2 : 1;
  }

  add(bytes: Uint8Array, marked = 0): void {
    this.bytes = this.bytes.length === 0 ? bytes.slice() : joinBytes(this.bytes, bytes);
    this.decoded += marked;
  }

  /** Another cutter at the same place, which must be the start. */
  again(): ByteCutter {
    return Object.assign(new ByteCutter(this.encoding), { bytes: this.bytes, decoded: this.decoded });
  }

  /** Gives the bytes up to an offset, and forgets them. */
  take(offset: number): Uint8Array {
    const { bytes } = this;
    const decode = (count: number): void =>
      void (this.offset += this.decoder.decode(bytes.subarray(this.decoded, (this.decoded += count)), false).length);
    // A byte gives at most one unit, but an unfinished character may add some.
    while (this.offset < offset && this.decoded < bytes.length)
      decode(Math.min(Math.max(offset - this.offset - 4, 1), bytes.length - this.decoded));
    // The escape back to ASCII belongs to the text before it.
    if (this.encoding === "iso-2022-jp" && bytes[this.decoded] === 0x1b && bytes[this.decoded + 1] === 0x28) decode(3);
    // A broken character is known only from the markup after it.
    const end = Math.max(this.decoded - Math.max(this.offset - offset, 0) * this.width, 0);
    this.bytes = bytes.subarray(end);
    this.decoded -= end;
    return bytes.subarray(0, end);
  }
}
