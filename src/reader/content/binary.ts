import { BinaryDecoder, type BinaryType, decodeWhole, type XmlBytes } from "../../convert/binary.js";
import { STARVED } from "../../core/cursor.js";
import { isTextual } from "../../core/node-type.js";
import { describe } from "../../core/strings.js";
import { checkRange, requireElement } from "../walk/arguments.js";
import { advanceWith, chain, done, requireSync, runAsync, type Step } from "../walk/steps.js";
import { rest } from "../walk/subtree.js";
import type { OpenRead, Walk } from "../walk/walk.js";
import { consumable, expectNoChild, isInContent, loadDigits, loadValue } from "./node-text.js";
import { placed, requireContent } from "./typed.js";
import { mixedReads } from "./value-chunks.js";

/** A Base64 or BinHex read that has begun and not ended. */
class BinaryRead implements OpenRead {
  constructor(
    private readonly walk: Walk,
    /** Null if the first call has decoded everything. */
    public decoder: BinaryDecoder | null,
    /** Whether this is a `readElementContentAs…` read, which ends by passing the end tag. */
    readonly ofElement: boolean,
  ) {}

  finish(): void {
    const { walk } = this;
    if (walk.attribute !== null) return;
    try {
      while (isInContent(walk)) walk.step();
      if (this.ofElement) {
        expectNoChild(walk);
        walk.step();
      }
    } catch (error) {
      if (error !== STARVED) walk.binary = null;
      throw error;
    }
    walk.binary = null;
  }
}

/** The room that one call may fill. `next` moves as bytes are written. */
interface Room {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly limit: number;
  next: number;
}

/** Checks the arguments `(buffer, index, count)`. */
export function roomIn(bytes: Uint8Array, index: number | undefined = 0, count?: number): Room {
  if (!ArrayBuffer.isView(bytes) || bytes.BYTES_PER_ELEMENT !== 1) {
    throw new TypeError(`\`buffer\` must be a Uint8Array, not ${describe(bytes)}.`);
  }
  const rest = bytes.length - checkRange("index", index, 0, bytes.length);
  return {
    bytes,
    start: index,
    limit: index + (count === undefined ? rest : checkRange("count", count, 0, rest)),
    next: index,
  };
}

/** Decodes from the attribute's value, or from the text between here and the next tag. */
export function readContentAsBinary(walk: Walk, type: BinaryType, room: Room): Step<number> {
  if (walk.binary === null) requireContent(walk);
  if (walk.binary !== null || walk.attribute !== null) return fill(walk, binaryRead(walk, type, false), room);
  return chain(findText(walk), (hasText) => (hasText ? fill(walk, binaryRead(walk, type, false), room) : done(0)));
}

/** Decodes from the element's text. The call that finds nothing left moves past the end tag. */
export function readElementContentAsBinary(walk: Walk, type: BinaryType, room: Room): Step<number> {
  const { binary } = walk;
  if (binary instanceof BinaryRead && binary.decoder === null && room.start < room.limit) {
    walk.binary = null;
    return advanceWith(walk, 0);
  }
  if (binary !== null) return fill(walk, binaryRead(walk, type, true), room);
  requireElement(walk);
  if (walk.owner.isEmpty) return advanceWith(walk, 0);
  // The fast path, for a value that fits with room to spare.
  let length = -1;
  if (walk.offerLeaf((text) => (length = decodeWhole(text, type, room.bytes, room.start, room.limit - 1)) > 0)) {
    walk.binary = new BinaryRead(walk, null, true);
    walk.needsCleanup = true;
    return done(length);
  }
  const enter = chain(
    () => walk.advance(),
    () => findText(walk),
  );
  return chain(enter, (hasText) => {
    if (hasText) return fill(walk, binaryRead(walk, type, true), room);
    expectNoChild(walk);
    return advanceWith(walk, 0);
  });
}

/** Passes comments and the like. False when the content ends without any text. */
function findText(walk: Walk): Step<boolean> {
  return () => {
    while (!isTextual(walk.owner.kind) && isInContent(walk)) walk.advance();
    return isTextual(walk.owner.kind);
  };
}

/** The read in progress, or a new one. */
function binaryRead(walk: Walk, type: BinaryType, ofElement: boolean): BinaryRead {
  const read =
    walk.binary instanceof BinaryRead ? walk.binary : new BinaryRead(walk, new BinaryDecoder(type), ofElement);
  if (walk.isChunking || read.ofElement !== ofElement) throw mixedReads();
  if (read.decoder?.type !== type) read.decoder = new BinaryDecoder(type);
  walk.needsCleanup = true;
  return (walk.binary = read);
}

function fill(walk: Walk, { decoder, ofElement }: BinaryRead, room: Room): Step<number> {
  if (room.start === room.limit) return done(0);
  return chain(
    () => {
      try {
        if (!decodeContent(walk, decoder!, room)) endContent(walk, decoder!, ofElement);
      } catch (error) {
        if (error === STARVED) throw error;
        walk.binary = null;
        // A character that XML forbids is the graver error, and asking for more has the last chunk checked.
        loadValue(walk, walk.node.end - walk.node.start + 1);
        throw placed(error, walk.location());
      }
      return room.next - room.start;
    },
    (written) => {
      if (written > 0 || !ofElement) return done(written);
      walk.binary = null;
      return advanceWith(walk, 0);
    },
  );
}

/** True when the room is full, false when the content ends first. */
function decodeContent(walk: Walk, decoder: BinaryDecoder, room: Room): boolean {
  const isInAttribute = walk.attribute !== null;
  while (isInAttribute || isInContent(walk)) {
    const node = consumable(walk);
    if (isInAttribute || isTextual(node.kind)) room.next = decoder.decode(node, room.bytes, room.next, room.limit);
    if (room.next === room.limit) return true;
    if (isInAttribute) break;
    if (node.isPartial) loadDigits(walk);
    else walk.step();
  }
  return false;
}

function endContent(walk: Walk, decoder: BinaryDecoder, ofElement: boolean): void {
  if (ofElement) expectNoChild(walk);
  decoder.finish();
}

const CHUNK_SIZE = 0x10000;

export function checkBinaryType(type: BinaryType): BinaryType {
  if (type === "base64Binary" || type === "hexBinary") return type;
  throw new TypeError(`\`type\` must be "base64Binary" or "hexBinary", not ${describe(type)}.`);
}

/** The next bytes of the element, in a buffer of their own. Null once the reader has passed the end tag. */
function nextChunk(walk: Walk, type: BinaryType, scratch: Uint8Array): Step<XmlBytes | null> {
  const read = readElementContentAsBinary(walk, type, roomIn(scratch));
  return () => {
    const length = read();
    return length === 0 ? null : scratch.slice(0, length);
  };
}

export function* binaryChunks(walk: Walk, type: BinaryType): Generator<XmlBytes, undefined, undefined> {
  const scratch = new Uint8Array(CHUNK_SIZE);
  try {
    for (let chunk; (chunk = nextChunk(requireSync(walk), type, scratch)()) !== null;) yield chunk;
  } finally {
    rest(walk);
  }
}

export async function* binaryChunksAsync(walk: Walk, type: BinaryType): AsyncGenerator<XmlBytes, undefined, undefined> {
  const scratch = new Uint8Array(CHUNK_SIZE);
  try {
    for (let chunk; (chunk = await runAsync(walk, () => nextChunk(walk, type, scratch))) !== null;) yield chunk;
  } finally {
    rest(walk);
  }
}
