import { flagFor, type Invocation } from "./arguments.js";

// The library's advice names settings and functions. Here it must name flags, and only those that would help.

let running: Invocation | undefined;

export function adviseFor(invocation: Invocation): void {
  running = invocation;
}

const WITHOUT_TREE = /Or read without a tree, .*XmlTextReader\./;
const STREAMED =
  "Or select smaller elements, by an expression that streams: steps down, with tests of what lies inside them, as in //item[price > 5]/@id.";

export function withFlags(advice: string): string {
  const folder = running?.flags["resolve-external"];
  return (folder === undefined ? advice : inFolder(advice))
    .replace("set `checkCharacters` to false", "pass --no-check-characters")
    .replace("set `entities` to the exported `htmlEntities`", "pass --html-entities")
    .replace(/add "(\w+)" to the `tolerate` setting(?: when you compile)?/g, "pass --tolerate $1")
    .replace("with catalogResolver", "with --catalog")
    .replace(/([Pp]ass) "([\w-]+)" in the `encoding` setting/, "$1 --encoding $2")
    .replace(
      /([Ss])et `(\w+)` to "(\w+)"/g,
      (_, first, setting: string, value) => `${first === "S" ? "Pass" : "pass"} ${flagFor(setting)} ${value}`,
    )
    .replace("use optional()", 'end its type in "?"')
    .replace(
      /Supply it through the `resolveExternal` option, or .*/,
      "Name a copy in another --schema, or map it with --catalog.",
    )
    .replace("use many()", 'end its type in "*"')
    .replace("use first()", 'end its path in "[1]"')
    .replace(/ ?To replace or leave out such values, .*/, "")
    .replace(/read it by the function .*/, 'read it as "token".')
    .replace(/(?:add|set) the option defaultNamespace: (".*")/, (_, uri: string) => `pass --ns ${pairFor('""', uri)}`)
    .replace(
      /add the option namespaces: \{ "?([^:"]+)"?: (".*") \}/,
      (_, prefix, uri: string) => `pass --ns ${pairFor(`"${prefix}"`, uri)}`,
    )
    .replace(
      /give the reader, .*? renameNamespaces: \{ ("(?:[^"\\]|\\.)*"): (".*") \}/,
      (_, from: string, to: string) => `pass --rename-ns ${pairFor(from, to)}`,
    )
    .replace("Read it with a shape, or as", "Give it the type")
    .replace(/ Read it as "string" and pass that.*/, ' Read it as "string".')
    .replace(WITHOUT_TREE, running?.command === "select" ? STREAMED : "Or read without a tree, with --backend text.")
    .replace(/ Or read it (?:in pieces,|with readSubtree) .*/, "")
    .replace(/ \(unlike selectValue\)/, "")
    .replace(/(?:[Tt]he )?`(\w+)`(?: setting| option)?/g, (_, setting: string) => flagFor(setting));
}

/** With a folder given already, the way out is to have the file in it. */
function inFolder(advice: string): string {
  return advice.replace(
    /([Ss])upply (it|that) through (?:the )?`resolveExternal`(?! option)(?: setting)?/,
    (_, first, what: string) =>
      `${first === "S" ? "Put" : "put"} ${what} into the folder that you gave, and refer to it by its file name`,
  );
}

/** Two JSON strings as `'NAME=VALUE'`, quoted so that a shell takes a document's text as text. */
function pairFor(name: string, value: string): string {
  return `'${`${JSON.parse(name)}=${JSON.parse(value)}`.replaceAll("'", "'\\''")}'`;
}
