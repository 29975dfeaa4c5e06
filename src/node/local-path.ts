import { existsSync } from "node:fs";
import { posix, win32 } from "node:path";
import { unescape } from "node:querystring";
import { fileURLToPath, pathToFileURL } from "node:url";

/**
 * The path that an identifier names, or null when that is on a network. A share counts as local only if `folder` is on
 * the same server, since merely looking at a UNC path makes Windows connect and send its credentials.
 */
export function localPath(
  systemId: string,
  baseURI: string,
  folder: string,
  windows = process.platform === "win32",
): string | null {
  const paths = windows ? win32 : posix;
  const toUrl = (path: string): URL => pathToFileURL(path, { windows });
  // A scheme has at least two letters, so a drive is none.
  const isUrl = /^[A-Za-z][A-Za-z\d+.-]+:/.test(baseURI);
  const isWindowsPath = windows && /^(?:[A-Za-z]:|\\\\)/.test(systemId) && paths.isAbsolute(systemId);
  try {
    const base = isUrl
      ? baseURI
      : toUrl(baseURI === "" ? paths.join(folder, paths.sep) : paths.resolve(folder, baseURI));
    const url = isWindowsPath ? toUrl(systemId) : new URL(systemId, base);
    const isLocal = url.protocol === "file:" && (url.host === "" || url.host === toUrl(folder).host);
    return isLocal ? withQuery(fileURLToPath(url, { windows }), url.search) : null;
  } catch {
    return null;
  }
}

/** A copy of `Svc.svc?xsd=xsd0` has the query in its name. After the name of a schema, as in `a.xsd?v=2`, a query may be mere decoration. */
function withQuery(path: string, query: string): string {
  const whole = path + unescape(query);
  return query !== "" && (!/\.(?:xsd|wsdl|dtd|ent|mod|xml)$/i.test(path) || existsSync(whole)) ? whole : path;
}

/** As {@link localPath}, where the current folder and the shares of the `trusted` file URLs count as local. */
export function trustedPath(
  reference: string,
  baseURI: string,
  trusted: readonly string[],
  windows = process.platform === "win32",
): string | null {
  const shares = windows ? trusted.flatMap((uri) => /^(?:file:\/\/|\\\\)([^/\\]+)/i.exec(uri)?.[1] ?? []) : [];
  const folders = [process.cwd(), ...shares.map((server) => `\\\\${server}\\share`)];
  return folders.map((folder) => localPath(reference, baseURI, folder, windows)).find((path) => path !== null) ?? null;
}
