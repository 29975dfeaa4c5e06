import { NodeKind } from "../core/node-type.js";
import { Pace } from "../text/source/pace.js";
import type { Source } from "../text/source/source.js";
import type { XmlAttributeData, XmlNodeData } from "./node-data.js";

/**
 * Roughly how many characters the node would have as markup. The node has not been checked yet, so its fields may be
 * anything.
 */
export function lengthOf({ name, value, attributes }: XmlNodeData): number {
  let length =
    (typeof value === "string" ? value.length : 0) + (typeof name === "string" && name !== "" ? name.length + 2 : 0);
  if (Array.isArray(attributes))
    for (const each of attributes as (XmlAttributeData | null)[])
      length += 4 + (each?.name?.length ?? 0) + (each?.value?.length ?? 0);
  return length || 1;
}

/** The queue whose source is running, so that a `nodesOf` inside a user's generator can make itself known. */
export let pulling: NodeQueue | null = null;

/** The nodes of a source, with those that have been read ahead to find the end of a record. */
export class NodeQueue {
  readonly pace = new Pace();
  /** The `rest` functions of the readers that the source itself reads from, as far as they are known. */
  readonly upstream = new Set<() => void>();
  private ahead: XmlNodeData[] = [];
  private next = 0;
  /**
   * The progress of a `hold` that has starved: its index in `ahead`, how many elements are open there, and the length
   * so far.
   */
  private search: { at: number; open: number; length: number } | null = null;

  constructor(readonly source: Source<XmlNodeData>) {}

  take(): XmlNodeData | null {
    if (this.ahead.length === 0) return this.pull();
    const node = this.ahead[this.next++];
    if (this.next === this.ahead.length) [this.ahead, this.next] = [[], 0];
    return node;
  }

  /** The node that `take` would give. */
  peek(): XmlNodeData | null {
    return this.ahead.length > 0 || this.readAhead() ? this.ahead[this.next] : null;
  }

  /** Reads ahead until so many open elements have ended, or the source has. False if that is over `room` characters away. Starves. */
  hold(open: number, room: number): boolean {
    const search = (this.search ??= { at: this.next, open, length: 0 });
    while (search.open > 0 && search.length <= room && (search.at < this.ahead.length || this.readAhead())) {
      const node = this.ahead[search.at++];
      search.length += lengthOf(node);
      if (node.nodeType === NodeKind.EndElement) search.open--;
      else if (node.nodeType === NodeKind.Element && !node.isEmptyElement) search.open++;
    }
    this.search = null;
    return search.length <= room;
  }

  private readAhead(): boolean {
    const node = this.pull();
    // The source may use its objects again.
    if (node !== null)
      this.ahead.push(
        Array.isArray(node.attributes)
          ? { ...node, attributes: node.attributes.map((each: XmlAttributeData) => ({ ...each })) }
          : { ...node },
      );
    return node !== null;
  }

  private pull(): XmlNodeData | null {
    const outer = pulling;
    this.pace.check();
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- It is put back below.
    pulling = this;
    try {
      const node = this.source.pull();
      this.pace.count(0);
      return node;
    } finally {
      pulling = outer;
    }
  }

  rest(): void {
    this.source.rest?.();
    for (const rest of this.upstream) rest();
  }
}
