import type { XmlLocation } from "../core/errors.js";
import type { Name } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import { Scope } from "../core/scope.js";
import { resolveSettings } from "../core/settings.js";
import { Slot } from "../core/slot.js";
import { DataCursor } from "../adapters/data-cursor.js";
import { checkNodeData } from "../adapters/node-checks.js";
import type { XmlAttributeData, XmlNodeData } from "../adapters/node-data.js";
import type { Walk } from "../reader/walk/walk.js";
import { walkOver } from "../reader/walk/walk-over.js";
import { SyncSource } from "../text/source/open-source.js";
import type { WriterSettings } from "./settings.js";

const UNLIMITED = { maxDepth: Infinity, maxAttributes: Infinity, maxValueLength: Infinity };

/** Shows the nodes that are written to the reader's validator, each as soon as it is whole. */
export class OutputValidation {
  /** The attributes of the open start tag. */
  attributes: XmlAttributeData[] = [];
  private tag: XmlNodeData | null = null;
  private next: XmlNodeData | null = null;
  private readonly cursor: DataCursor;
  private readonly walk: Walk;

  constructor(
    { schema, onValidationError, conformanceLevel }: WriterSettings,
    private readonly output: { readonly location: XmlLocation },
  ) {
    const next = (): IteratorResult<XmlNodeData, undefined> => {
      const value = this.next;
      this.next = null;
      return value === null ? { done: true, value: undefined } : { done: false, value };
    };
    const settings = resolveSettings({ schema, onValidationError, conformanceLevel, ...UNLIMITED });
    this.cursor = new DataCursor(new SyncSource(null, { next }, checkNodeData), settings, new Scope());
    this.walk = walkOver(this.cursor, settings);
  }

  /** Has the name judged at once. The output is just past the `<`. */
  startTag(name: Name, namespaceURI: string): void {
    const { location } = this.output;
    this.tag = { nodeType: NodeKind.Element, name: name.qualified, namespaceURI, ...location };
    this.attributes = [];
    Object.assign(this.cursor, location);
    this.walk.family.validator!.announce(Object.assign(new Slot(), { name, namespaceURI }));
  }

  finishTag(isEmptyElement: boolean): void {
    this.add({ ...this.tag!, attributes: this.attributes, isEmptyElement });
  }

  add(node: XmlNodeData): void {
    if (node.value === "" && node.nodeType === NodeKind.Text) return;
    // The schema may supply nodes of its own first.
    for (this.next = { ...this.output.location, ...node }; this.next !== null;) this.walk.advance();
  }

  finish(): void {
    while (this.walk.advance());
  }
}
