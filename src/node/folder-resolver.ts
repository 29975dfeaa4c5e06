import { readFileSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { XmlError } from "../core/errors.js";
import type { ExternalResolver } from "../core/external.js";
import { quote } from "../core/strings.js";
import { resolveUri } from "../core/uri.js";
import { fileUrlOf, isRelative, type UrlLike } from "./files.js";
import { localPath } from "./local-path.js";

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/**
 * A `resolveExternal` that reads files inside one folder. Identifiers are relative to the entity that declares them,
 * or to the folder when that has no `baseURI` or lies elsewhere. One that names a network address is left unread. One that leads out of
 * the folder, through `..` or a link, or that names no plain file, is an `XmlError`.
 */
export function folderResolver(folder: string | UrlLike): ExternalResolver {
  const given = resolve(fileURLToPath(fileUrlOf(folder)));
  const real = realpathSync(given);
  const holds = (path: string | null): boolean => path !== null && (isInside(given, path) || isInside(real, path));
  /**
   * The paths of the files that were found in the folder although their identifiers lead elsewhere, by the URIs that
   * the reader knows them by.
   */
  const moved = new Map<string, string>();
  return ({ systemId, baseURI }) => {
    let path = systemId === "" ? null : localPath(systemId, moved.get(baseURI) ?? baseURI, given);
    const isFromOutside = !moved.has(baseURI) && !holds(localPath("", baseURI, given));
    if (path !== null && !holds(path) && isFromOutside && isRelative(systemId)) path = localPath(systemId, "", given);
    if (path === null) return null;
    const refuse = (why: string) => new XmlError("UNRESOLVED_ENTITY", `The external entity ${quote(systemId)} ${why}`);
    const outside = `lies outside the folder ${quote(given)}`;
    // Checked by name first, so that the answer does not tell which files exist outside.
    if (!holds(path)) throw refuse(outside);
    const target = existingPath(path);
    if (target !== null && !isInside(real, target)) throw refuse(outside);
    if (target === null || !statSync(target).isFile()) throw refuse(`is not a file in the folder ${quote(given)}`);
    if (path !== localPath(systemId, baseURI, given))
      moved.set(resolveUri(systemId, baseURI), pathToFileURL(path).href);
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
