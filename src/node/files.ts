import { readFileSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { XmlError } from "../core/errors.js";
import type { ExternalEntity, ExternalSource } from "../core/external.js";
import { describe, literal } from "../core/strings.js";
import { trustedPath } from "./local-path.js";

/** The part of a `file:` URL that is used. */
export interface UrlLike {
  readonly href: string;
}

export const isFileUrl = (text: string): boolean => /^file:\//i.test(text);

/** @internal The URL for a path, or for a `file:` URL as an object or as text. */
export function fileUrlOf(path: string | UrlLike): URL {
  if (typeof path !== "string") return new URL(path.href);
  return isFileUrl(path) ? new URL(path) : pathToFileURL(path);
}

/** One file or several, each a path or a `file:` URL. */
export type FilePaths = string | UrlLike | readonly (string | UrlLike)[];

/** The URL of each file. `noun` is what a message calls one. */
export function fileUrls(paths: FilePaths, noun: string): string[] {
  return [paths].flat().map((path) => {
    if (typeof path === "string" && !/^\s*</.test(path)) return fileUrlOf(path).href;
    if (typeof (path as UrlLike | null)?.href === "string") return (path as UrlLike).href;
    throw new TypeError(
      `The ${noun} must be a path or a file URL, not ${typeof path === "string" ? "XML" : describe(path)}.`,
    );
  });
}

/** Whether a reference has neither a scheme nor a root, as a URL parser sees it. */
export function isRelative(reference: string): boolean {
  return !/^(?:[a-z][a-z\d+.-]*:|[a-z]\||[\\/]|$)/i.test(reference.replace(/^[\0- ]+|[\t\n\r]/g, ""));
}

/**
 * Reads the file that a reference leads to. Null when that is on a network, and an `XmlError` when there is none. A server
 * that one of the `trusted` files lies on counts as local.
 */
export function readReferred(reference: string, baseURI: string, trusted: readonly string[]): ExternalSource | null {
  const path = trustedPath(reference, baseURI, trusted);
  if (path === null) return null;
  if (isFile(path)) return { source: readFileSync(path), baseURI: pathToFileURL(path).href };
  throw new XmlError("UNRESOLVED_ENTITY", `There is no file ${literal(path)}`);
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A resolver for files that are trusted. It follows a relative reference wherever that leads, and no other. */
export function followRelative({ systemId, baseURI }: ExternalEntity): ExternalSource | null {
  return isRelative(systemId) ? readReferred(systemId, baseURI, [baseURI]) : null;
}
