import { posix, win32 } from "node:path";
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
    return isLocal ? fileURLToPath(url, { windows }) : null;
  } catch {
    return null;
  }
}
