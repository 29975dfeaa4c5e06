import type { Advice, Remedy } from "../core/advice.js";
import { flagFor, type Invocation } from "./arguments.js";

// The library's advice names settings and functions. Here it must name flags, and only those that would help.

let running: Invocation | undefined;

export function adviseFor(invocation: Invocation): void {
  running = invocation;
}

export const SUPPLY_SCHEMA = "Name a copy in another --schema, or map it with --catalog";

const STREAMED =
  "select smaller elements, by an expression that streams: steps down, with tests of what lies inside them, as in //item[price > 5]/@id";

const BY_COUNT = { optional: 'end its type in "?"', many: 'end its type in "*"', first: 'end its path in "[1]"' };

/** The command's words for a remedy, or null if it does not offer that. */
function wordsFor(remedy: Remedy): string | null {
  switch (remedy.is) {
    case "setting":
      return flagFor(remedy.setting);
    case "set":
      return `pass ${flagFor(remedy.setting)}${remedy.value === false ? "" : ` ${remedy.value}`}`;
    case "tolerate":
    case "encoding":
      return `pass --${remedy.is} ${remedy.value}`;
    case "defaultNamespace":
      return `pass --ns ${pairFor("", remedy.value)}`;
    case "bindPrefix":
      return `pass --ns ${pairFor(remedy.from, remedy.to)}`;
    case "renameNamespace":
      return `pass --rename-ns ${pairFor(remedy.from, remedy.to)}`;
    case "count":
      return BY_COUNT[remedy.count];
    case "supplyEntity":
      return running?.flags["resolve-external"] === undefined
        ? `supply ${remedy.what} through --resolve-external`
        : `put ${remedy.what} into the folder that you gave, and refer to it by its file name`;
    case "htmlEntities":
      return "pass --html-entities";
    case "catalog":
      return "--catalog";
    case "supplySchema":
      return SUPPLY_SCHEMA;
    case "noTree":
      return running?.command === "select" ? STREAMED : "read without a tree, with --backend text";
    case "anyCase":
      return 'read it as "token"';
    case "wholeKind":
      return "give it the type";
    case "libraryOnly":
      return null;
  }
}

export function inOwnWords(advice: Advice): string {
  return advice.toString((part) => (typeof part === "string" ? withFlags(part) : wordsFor(part.remedy)));
}

/** In the library's plain text, a name in backticks is always a setting or an option. Each becomes its flag. */
export function withFlags(text: string): string {
  return text.replace(/(?:[Tt]he )?`(\w+)`(?: setting| option)?/g, (_, setting: string) => flagFor(setting));
}

/** `'NAME=VALUE'`, quoted so that a shell takes a document's text as text. */
function pairFor(name: string, value: string): string {
  return `'${`${name}=${value}`.replaceAll("'", "'\\''")}'`;
}
