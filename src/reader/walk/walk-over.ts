import type { Cursor } from "../../core/cursor.js";
import { type ResolvedSettings, valueLimit } from "../../core/settings.js";
import { filtered } from "./filter.js";
import { renamed } from "./rename.js";
import { type Family, Walk } from "./walk.js";

/** What a walk takes over from its backend, beside the nodes. */
export interface Inheritance extends Partial<Pick<Family, "isValidated" | "inner" | "waitsInAsync">> {
  /** The renames that are still to be applied. It replaces the setting where the backend has applied that already. */
  readonly renames?: ResolvedSettings["renameNamespaces"];
  readonly needsAsync?: boolean;
}

/** A walk over all of a backend's nodes, through the cursors that the settings ask for. */
export function walkOver(backend: Cursor, settings: ResolvedSettings, inheritance: Inheritance = {}): Walk {
  const {
    renames = settings.renameNamespaces,
    needsAsync = backend.isStream === true,
    inner = null,
    waitsInAsync = false,
  } = inheritance;
  const cursor = renamed(backend, renames);
  const validator = settings.schema?.validating(cursor, settings) ?? null;
  const isValidated = validator !== null || inheritance.isValidated === true;
  const family = {
    settings,
    validator,
    isValidated,
    inner,
    waitsInAsync,
    longestValue: valueLimit(settings),
    isBusy: false,
    failure: undefined,
  };
  return new Walk(filtered(validator ?? cursor, settings), family, needsAsync);
}
