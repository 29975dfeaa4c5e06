import { looksGenerated } from "../../objects/compile/early-modules.js";
import { FieldSpec, isFields, KindSpec } from "../../objects/specs.js";

// Modules from before the option `writable` do not say in which order children go, nor what a type's namespace is.

/** Whether a `lazy` has made what an earlier generator wrote. */
function isEarly(made: unknown): boolean {
  const details = made instanceof KindSpec ? made.details : null;
  if (details?.is !== "shape" || details.options.writable !== undefined) return false;
  const { namespaces, defaultNamespace, element, targetNamespace } = details.options;
  const isFromSchema = namespaces !== undefined && (defaultNamespace === "*" || defaultNamespace === "");
  if (!isFields(details.inner)) return isFromSchema && (element !== undefined || details.inner instanceof KindSpec);
  const fields = Object.entries(Object.getOwnPropertyDescriptors(details.inner));
  if (!fields.every(([key, field]) => looksGenerated(key, field))) return false;
  if (isFromSchema || targetNamespace !== undefined) return true;
  const children = fields
    .map(([, { value }]) => value as FieldSpec)
    .filter(({ path }) => !/^[@.]/.test(path as string));
  return element !== undefined && namespaces === undefined && children.every(isFromDtd) && mayBeOutOfOrder(children);
}

/** In a module from a DTD, each child has a `lazy` of its own, which names its element or is a choice of such. */
function isFromDtd({ kind, path }: FieldSpec): boolean {
  const made = kind instanceof KindSpec && kind.details.is === "lazy" ? kind.details.inner : null;
  const details = made instanceof KindSpec ? made.details : null;
  return details?.is === "shape" && (details.options.element === path || (path as string).includes("|"));
}

/**
 * Fields stand in the order of their first appearance. That is wrong for `((a|b)*, c, (d|e)*)`, whose choices share one
 * list, and for `((b, c) | (a, b))`, which gives two optional fields after the first.
 */
function mayBeOutOfOrder(children: readonly FieldSpec[]): boolean {
  const hasEarlyList = children.slice(0, -1).some(({ path }) => (path as string).includes("|"));
  return hasEarlyList || children.slice(1).filter(({ count }) => count !== "one").length > 1;
}

function partsOf(given: unknown): unknown[] {
  if (given instanceof FieldSpec) return given.count === "exists" ? [] : [given.kind];
  if (!(given instanceof KindSpec)) return isFields(given) ? Object.values(given) : [];
  return "inner" in given.details ? [given.details.inner] : "cases" in given.details ? [given.details.cases] : [];
}

/** Throws `TypeError` if a shape that has been compiled reaches one from such a module. */
export function refuseEarlyModules(shape: unknown): void {
  const reached = new Set([shape]);
  for (const given of reached) {
    if (given instanceof KindSpec && given.details.is === "lazy" && isEarly(given.details.inner)) {
      throw new TypeError(
        "The shape is from a module that an earlier version generated, which lacks what writing needs. Generate it again. " +
          "If you wrote the shape yourself, give it the option `writable: false`.",
      );
    }
    for (const part of partsOf(given)) reached.add(part);
  }
}
