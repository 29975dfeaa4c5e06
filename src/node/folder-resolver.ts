import { readFileSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { XmlError } from "../core/errors.js";
import type { ExternalResolver } from "../core/external.js";
import { quote } from "../core/strings.js";
import { localPath } from "./local-path.js";
import type { UrlLike } from "./open-file.js";

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/**
 * A `resolveExternal` that reads files inside one folder. Identifiers are relative to the entity that declares them,
 * or to the folder when that has no `baseURI`. One that names a network address is left unread. One that leads out of
 * the folder, through `..` or a link, or that names no plain file, is an `XmlError`.
 */
export function folderResolver(folder: string | UrlLike): ExternalResolver {
  const given = typeof folder === "string" ? resolve(folder) : fileURLToPath(folder.href);
  const real = realpathSync(given);
  return ({ systemId, baseURI }) => {
    const path = systemId === "" ? null : localPath(systemId, baseURI, given);
    if (path === null) return null;
    const refuse = (why: string) => new XmlError("UNRESOLVED_ENTITY", `The external entity ${quote(systemId)} ${why}`);
    const outside = `lies outside the folder ${quote(given)}`;
    // Checked by name first, so that the answer does not tell which files exist outside.
    if (!isInside(given, path) && !isInside(real, path)) throw refuse(outside);
    const target = existingPath(path);
    if (target !== null && !isInside(real, target)) throw refuse(outside);
    if (target === null || !statSync(target).isFile()) throw refuse(`is not a file in the folder ${quote(given)}`);
    return readFileSync(target);
  };
}

/** The path with its links followed, or null when it leads nowhere. */
function existingPath(path: string): string | null {
  try {
    return realpathSync(path);
  } catch {
    return null;
  }
}
