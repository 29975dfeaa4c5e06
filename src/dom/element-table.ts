import { type LightElement, NAME, ORDINAL } from "./light-nodes.js";

/** An entry holds the number of an element's descendants, above eight bits for the hash of its local name. */
const enum Entry {
  HashBits = 8,
  HashMask = 0xff,
  MostElements = 0xff_ffff,
}

/** In place of a hash: any name will do. */
export const ANY_NAME = -1;
/** In place of an ordinal: the document itself. */
export const TOP = -1;

/** The part of a name's hash that the table keeps. */
export function shortHash(hash: number): number {
  return hash & Entry.HashMask;
}

/**
 * The elements of a document as it was loaded, in document order. A search in it reads a few bytes for each element,
 * where a walk of the tree has to wait for each node's memory before it can ask for the next.
 */
export class ElementTable {
  readonly elements: LightElement[] = [];
  /**
   * The number of text nodes in the elements, or NaN if XPath would see other text nodes than those. Only a count is
   * kept, since a list would keep dead trees alive.
   */
  textCount = 0;
  private entries = new Uint32Array(16);

  get isUsable(): boolean {
    return this.elements.length <= Entry.MostElements;
  }

  add(element: LightElement): void {
    const ordinal = this.elements.push(element) - 1;
    if (ordinal === this.entries.length) {
      const grown = new Uint32Array(2 * ordinal);
      grown.set(this.entries);
      this.entries = grown;
    }
    this.entries[ordinal] = shortHash(element[NAME].hash);
  }

  /** Notes that all of an element's descendants have been added. */
  close(element: LightElement): void {
    const ordinal = element[ORDINAL];
    this.entries[ordinal] |= (this.elements.length - ordinal - 1) << Entry.HashBits;
  }

  /** The ordinal of the first element after this one's subtree. */
  endOf(ordinal: number): number {
    return ordinal === TOP ? this.elements.length : ordinal + 1 + (this.entries[ordinal] >>> Entry.HashBits);
  }

  /** The first ordinal from `start` whose name has this hash, or `end`. Unless `isDeep`, it looks only at siblings. */
  find(start: number, end: number, hash: number, isDeep: boolean): number {
    const { entries } = this;
    let at = start;
    if (hash === ANY_NAME) return at;
    while (at < end && (entries[at] & Entry.HashMask) !== hash) at += isDeep ? 1 : 1 + (entries[at] >>> Entry.HashBits);
    return at;
  }
}
