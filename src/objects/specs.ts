import type { Conversion } from "../convert/conversion.js";
import type { ShapeOptions } from "./types.js";

// Fields and kinds as the caller wrote them. They are checked by the shape that holds them, which knows their keys.

export type Count = "one" | "optional" | "first" | "many" | "exists" | "keyed" | "otherElements" | "otherAttributes";

export class FieldSpec {
  constructor(
    readonly count: Count,
    readonly path: unknown,
    readonly kind: unknown,
    /** For `optional` and `first` the fallback, and for `keyed` the path of its key. */
    readonly extra: unknown = null,
  ) {}
}

export type KindDetails =
  | { readonly is: "shape"; readonly inner: unknown; readonly options: ShapeOptions }
  | { readonly is: "choice"; readonly cases: unknown; readonly by: unknown }
  | { readonly is: "nullable" | "unextended" | "lazy"; readonly inner: unknown }
  | { readonly is: "transform"; readonly inner: unknown; readonly next: unknown; readonly back?: unknown }
  /** A part of the model of another kind. */
  | { readonly is: "compiled"; readonly kind: object }
  | { readonly is: "conversion"; readonly conversion: Conversion<unknown> };

export class KindSpec {
  constructor(readonly details: KindDetails) {}
}

export function isStandardSchema(value: unknown): boolean {
  return (typeof value === "object" || typeof value === "function") && value !== null && "~standard" in value;
}

/** Whether this is an object of fields or cases. It calls no getter. */
export function isFields(value: unknown): value is Record<string, unknown> {
  if (value instanceof FieldSpec || value instanceof KindSpec || isStandardSchema(value)) return false;
  return Object.prototype.toString.call(value) === "[object Object]";
}
