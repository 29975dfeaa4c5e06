import { InvalidOperationError } from "./errors.js";

/** A stretch of the source, in UTF-16 code units. Carriage returns and a byte-order mark count, so `slice` works. */
export interface XmlSpan {
  readonly start: number;
  readonly end: number;
}

/** Where a node is spelt in the source. */
export interface XmlRange extends XmlSpan {
  /** The qualified name, or null. */
  readonly name: XmlSpan | null;
  /** The value as it is spelt, without quotes or delimiters, or null. For a DOM element, its content. */
  readonly value: XmlSpan | null;
}

/** @internal */
export const rangesNotKept = (): InvalidOperationError =>
  new InvalidOperationError(
    "This tree does not know where its nodes are spelt. Load it with the setting `keepSource: true`.",
  );
