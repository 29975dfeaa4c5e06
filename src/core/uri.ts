const SCHEME = /^[A-Za-z][A-Za-z\d+.-]+:/;

/** The URI that a reference stands for. A base that is no URL is taken for a path. */
export function resolveUri(reference: string, baseURI: string): string {
  if (/^(?:[A-Za-z]:[\\/]|\\\\)/.test(reference)) return reference; // A Windows path, which a URL would take apart.
  try {
    if (SCHEME.test(baseURI)) return new URL(reference, baseURI).href;
  } catch {
    // A base such as a URN has nothing to resolve against.
  }
  if (SCHEME.test(reference)) return reference;
  const folder = reference.startsWith("/")
    ? ""
    : baseURI.slice(0, Math.max(baseURI.lastIndexOf("/"), baseURI.lastIndexOf("\\")) + 1);
  // "." and ".." are resolved, so that one file has one name however it is reached.
  const parts: string[] = [];
  for (const part of (folder + reference).split(/(?<=[\\/])/)) {
    if (/^\.\.[\\/]$/.test(part) && /^(?!\.\.[\\/]$)[^:]+[\\/]$/.test(parts.at(-1) ?? "")) parts.pop();
    else if (!/^\.[\\/]$/.test(part)) parts.push(part);
  }
  return parts.join("");
}

export function isWebAddress(uri: string): boolean {
  return /^(?:https?:|ftps?:|\/\/)/i.test(uri);
}
