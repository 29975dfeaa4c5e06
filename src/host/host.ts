/** The part of `TextDecoder` that is used. */
export interface HostDecoder {
  readonly encoding: string;
  decode(bytes: Uint8Array, options?: { stream: boolean }): string;
}

/** What differs between Node and the web. The `#host` import in package.json picks one of the two. */
export interface Host {
  /** A decoder of the Encoding Standard, which keeps a byte-order mark. Throws for a label that it does not know. */
  createDecoder(label: string, isFatal: boolean): HostDecoder;
  /** The text of whole characters, or null when the bytes are not valid. */
  decodeUtf8(bytes: Uint8Array): string | null;
  encodeUtf8(text: string): Uint8Array;
  /**
   * Decodes Base64 digits, with any white space and padding, or whole pairs of hex digits, perhaps in lines, into `bytes`, which must have
   * room. Returns how many bytes that gave. -1 for any other text, and where the host has no faster way than ours.
   */
  decodeDigits(text: string, isBase64: boolean, bytes: Uint8Array, index: number): number;
  areEqual(one: Uint8Array, other: Uint8Array): boolean;
  /** A function that copies a string's code units into `codes` at an index. */
  unitWriter(codes: Uint16Array): (text: string, index: number) => void;
  /** Resolves once the event loop has had a turn. A test's fake timers do not hold it up. */
  nextTurn(): Promise<void>;
  /** Compiles a function that shares its code with no other. Null where code from strings is not to be had. */
  compile(parameters: readonly string[], body: string): ((...values: unknown[]) => unknown) | null;
}

export function writeEachUnit(codes: Uint16Array): ReturnType<Host["unitWriter"]> {
  return (text, index) => {
    for (let at = 0; at < text.length; at++) codes[index + at] = text.charCodeAt(at);
  };
}
