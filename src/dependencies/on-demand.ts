/* eslint-disable @typescript-eslint/no-require-imports -- Only `require` can load a package in the middle of a synchronous call. */
import type * as packages from "./index.js";

// What the build for Node has in place of index.ts: each dependency is loaded when it is first asked for.

type Packages = typeof packages;
type Loaded<Name extends keyof Packages> = ReturnType<Packages[Name]>;

let isImported = false;

/** The entry points for `import` call this. */
export function noteImport(): void {
  isImported = true;
}

/** decimal.js has one class for `import` and another for `require`. Ours must be the one that the program can name. */
export const loadDecimal: Packages["loadDecimal"] = () => {
  type Module = { Decimal: Loaded<"loadDecimal"> };
  try {
    if (isImported) return (require("decimal.js/decimal.mjs") as Module).Decimal;
  } catch {
    // This host cannot require an ES module.
  }
  return (require("decimal.js") as Module).Decimal;
};

export const loadEncodings: Packages["loadEncodings"] = () =>
  require("@exodus/bytes/encoding.js") as Loaded<"loadEncodings">;

/** An export cannot wait for its first use, so this is a proxy that fills the table then. */
export const loadHtmlEntities: Packages["loadHtmlEntities"] = () => {
  const table = Object.defineProperty({}, Symbol.for("nodejs.util.inspect.custom"), { value: () => ({ ...filled() }) });
  const filled = (): object => {
    if (!Object.isExtensible(table)) return table;
    const { characterEntities } = require("character-entities") as { characterEntities: object };
    return Object.freeze(Object.assign(table, characterEntities));
  };
  const trapFor =
    (name: "get") =>
    (_: object, key: string, value: unknown): unknown =>
      Reflect[name](filled(), key, value);
  return new Proxy(table, new Proxy({}, { get: (_, name) => trapFor(name as "get") }));
};

let xmldom: Loaded<"loadXmldom"> | undefined;

export const loadXmldom: Packages["loadXmldom"] = () =>
  (xmldom ??= nodesOfXmldom() ?? (require("@xmldom/xmldom") as Loaded<"loadXmldom">));

/** The nodes without the parser, which load in half the time. Null if a release has moved them. */
function nodesOfXmldom(): Loaded<"loadXmldom"> | null {
  try {
    const nodes = require("@xmldom/xmldom/lib/dom.js") as Loaded<"loadXmldom">;
    return "DOMImplementation" in nodes ? nodes : null;
  } catch {
    return null;
  }
}

export const loadXPath: Packages["loadXPath"] = () => require("xpath") as unknown;
