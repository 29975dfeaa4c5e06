import type { XmlLocation } from "../core/errors.js";
import { Kind } from "../core/node-type.js";
import type { XmlNodeData } from "../nodes/node-data.js";
import { readerFrom } from "../nodes/reader-from.js";
import type { XmlReader } from "../reader/xml-reader.js";
import type { WriterSettings } from "./settings.js";

const UNLIMITED = { maxDepth: Infinity, maxAttributes: Infinity, maxValueLength: Infinity };

/** Shows the nodes that are written to a validating reader, each as soon as it is whole. */
export class Validation {
  private next: XmlNodeData | null = null;
  private readonly reader: XmlReader;

  constructor(
    { schema, onValidationError, conformanceLevel }: WriterSettings,
    private readonly output: { readonly location: XmlLocation },
  ) {
    const next = (): IteratorResult<XmlNodeData, undefined> => {
      const value = this.next;
      this.next = null;
      return value === null ? { done: true, value: undefined } : { done: false, value };
    };
    this.reader = readerFrom(
      { [Symbol.iterator]: () => ({ next }) },
      { schema, onValidationError, conformanceLevel, ...UNLIMITED },
    );
  }

  add(node: XmlNodeData): void {
    if (node.value === "" && node.nodeType === Kind.Text) return;
    // The schema may supply nodes of its own first.
    for (this.next = { ...this.output.location, ...node }; this.next !== null;) this.reader.read();
  }

  finish(): void {
    while (this.reader.read());
  }
}
