import { collapseSpace } from "../../core/chars.js";
import { Role } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { ownString } from "../../core/strings.js";
import type { Tag } from "../../stream-paths/steps.js";

// Limits on what a census keeps, whatever the documents hold.
export const MOST = { paths: 5000, namespaces: 100, depth: 100 };
const LONGEST_NAME = 200;
const LONGEST_SAMPLE = 40;

const shortened = (text: string, length: number): string =>
  ownString(text.length > length ? `${text.slice(0, length).replace(/[\uD800-\uDBFF]$/, "")}…` : text);

/** An element or attribute path, and what has been seen of it. */
export class PathCount {
  count = 0;
  sample: string | null = null;
  /** The paths below this one, by the name as written and then by namespace. */
  readonly below = new Map<string, PathCount[]>();
  /** How many parents have a child with this path, and the fewest and the most such children that one parent has. */
  private parents = 0;
  private fewest = Infinity;
  private most = 0;
  /** How many such children the latest parent has so far, and that parent's number. */
  private run = 0;
  private runParent = 0;

  constructor(
    readonly name: string,
    readonly namespaceURI: string,
    readonly parent: PathCount | null,
  ) {}

  add(): void {
    if (this.runParent !== this.parent!.count) {
      if (this.run > 0) this.fewest = Math.min(this.fewest, this.run);
      this.runParent = this.parent!.count;
      this.run = 0;
      this.parents++;
    }
    this.count++;
    this.most = Math.max(this.most, ++this.run);
  }

  get perParent(): { min: number; max: number } {
    return { min: this.parents < this.parent!.count ? 0 : Math.min(this.fewest, this.run), max: this.most };
  }

  offer({ source, start, end }: Slot): void {
    if (this.sample !== null) return;
    const text = collapseSpace(source.slice(start, Math.min(end, start + 1000)));
    if (text !== "") this.sample = shortened(text, LONGEST_SAMPLE);
  }
}

/** Counts the paths and namespaces of any number of documents. */
export class Census {
  /** The path that stands for the documents themselves. */
  readonly top = new PathCount("", "", null);
  /** The prefixes that each namespace has had. */
  readonly namespaces = new Map<string, Set<string>>();
  /** How many nodes and prefixes there was no room for. */
  readonly cut = { elements: 0, attributes: 0, namespaces: 0 };
  private paths = 0;
  private prefixes = 0;
  /** The paths of the open elements, after `top`. Null for an element that is beyond the limits. */
  private readonly open: (PathCount | null)[] = [this.top];

  take({ node, attributes }: Tag): void {
    const { kind, depth } = node;
    if (kind === NodeKind.Text || kind === NodeKind.CDATA) this.open[depth]?.offer(node);
    if (kind !== NodeKind.Element) return;
    const path = (this.open[depth + 1] =
      depth < MOST.depth ? this.count(this.open[depth], node.name.qualified, node) : null);
    if (path === null) this.cut.elements++;
    for (let index = 0; index < node.attributeCount; index++) {
      const slot = attributes[index];
      if (slot.name.role === Role.Declaration) continue;
      const attribute = this.count(path, slot.name.withAt, slot);
      if (attribute === null) this.cut.attributes++;
      else attribute.offer(slot);
    }
  }

  private count(parent: PathCount | null, written: string, slot: Slot): PathCount | null {
    if (parent === null) return null;
    const [name, namespaceURI] = [written, slot.namespaceURI].map(bounded);
    const namesakes = parent.below.get(name);
    let path = namesakes?.find((each) => each.namespaceURI === namespaceURI);
    if (path === undefined) {
      if (this.paths === MOST.paths) return null;
      this.paths++;
      parent.below.set(name, [...(namesakes ?? []), (path = new PathCount(name, namespaceURI, parent))]);
      if (namespaceURI !== "") this.noteNamespace(bounded(slot.name.prefix), namespaceURI);
    }
    path.add();
    return path;
  }

  private noteNamespace(prefix: string, namespaceURI: string): void {
    const prefixes = this.namespaces.get(namespaceURI) ?? new Set();
    if (prefixes.has(prefix)) return;
    if (this.prefixes++ >= MOST.namespaces) this.cut.namespaces++;
    else this.namespaces.set(namespaceURI, prefixes.add(prefix));
  }
}

const bounded = (name: string): string => (name.length > LONGEST_NAME ? shortened(name, LONGEST_NAME) : name);
