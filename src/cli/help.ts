import type { Command } from "./arguments.js";

const SCHEMA_FLAGS = `  --schema FILE                 Validate against a schema, WSDL or DTD, and supply defaults and types`;

const EDIT_FLAGS = `  -i, --in-place                Save each file, unless nothing has changed in it
  -o, --output PATH             Save to this file; with neither, to the standard output
  --optional                    Let it be no error if nothing matches
  --var NAME=TEXT               The value of $NAME`;

/** For each command: its operands, what it does, its flags, and examples. */
const COMMANDS: Record<Command, readonly [string, string, string, ...string[]]> = {
  outline: [
    "FILE...",
    "Show which elements, attributes and namespaces there are",
    "  --json                        As one line of JSON",
    "outline export.xml.gz",
  ],
  select: [
    "XPATH FILE...",
    "Print each match; streams when the expression allows",
    `  --count                       Only how many there are
  --as TYPE                     As a value of an XML Schema type, such as int or dateTime
  --json                        As one line of JSON
  --arrays NAME                 As JSON in which these children, or with * all, are always an array
  --local-names                 As JSON whose keys have no prefixes
  --tree                        As JSON that keeps the order of elements and text
  --field NAME[:TYPE]=PATH      As JSON with these fields; end TYPE in ? for null, or * for all matches
  --csv                         The fields as rows for a spreadsheet
  --with-filename               Each with the name of its file
  --var NAME=TEXT               The value of $NAME
${SCHEMA_FLAGS}`,
    'select "//book[@genre=\\$genre]/price" books.xml --var genre=novel --as decimal',
    "select //book books.xml --csv --field title=title --field price:decimal=price --field shop=../@name",
  ],
  format: [
    "FILE",
    "Write the document indented",
    `  --minify                      With no white space between its markup instead
  -o, --output PATH             To this file, and not the standard output`,
    "format export.xml --output readable.xml",
  ],
  set: [
    "XPATH VALUE FILE...",
    "Set the text of each match, and change nothing else",
    EDIT_FLAGS,
    "set /project/version 2.0 pom.xml --in-place",
  ],
  append: [
    "XPATH MARKUP FILE...",
    "Add markup after the last child of each match",
    EDIT_FLAGS,
    'append /project/modules "<module>web</module>" pom.xml --in-place',
  ],
  remove: [
    "XPATH FILE...",
    "Remove each match",
    EDIT_FLAGS,
    'remove "//book[price > 20]" books.xml --output cheap.xml',
  ],
  split: [
    "XPATH FILE",
    "Split a document into whole ones, by its records",
    `  --records N                   The most matches that a part may have
  -o, --output PATTERN          The files to write; %d stands for 1, 2 and so on, and %03d for 001
  --optional                    Let it be no error if nothing matches
  --var NAME=TEXT               The value of $NAME`,
    "split //book books.xml --records 1000 --output part-%d.xml",
  ],
  check: [
    "FILE...",
    "Report what is not well-formed, or not valid; takes folders too",
    `${SCHEMA_FLAGS}
  --valid                       Validate each against its own DOCTYPE; external parts need --catalog or --resolve-external
  --ext ENDING                  In a folder, check these files too, beside .xml; may be a list such as svg,csproj
  --root NAME                   The root that each must have: a local name, or {uri}name`,
    "check --schema order.xsd orders/",
  ],
  types: [
    "FILE...",
    "Write TypeScript types and shapes for a schema, WSDL or DTD",
    `  --root NAME                   Only this element and what it needs; may be given several times
  --as TYPE=KIND                Read a simple type as another, such as decimal=string; * stands for all
  --plain                       Objects that are written as the same document after JSON or any other copy
  --extensions                  Keep the attributes that an xsi:type adds to an element of a built-in type
  -o, --output PATH             Where to write the module; without it, to standard output`,
    "types order.xsd --output order.ts",
  ],
  nodes: [
    "FILE",
    "Print the node sequence",
    `  --backend dom|text            Load a tree, or scan in flat memory; without it, the size decides
  --json                        One JSON object a line
${SCHEMA_FLAGS}`,
    "nodes feed.xml --ignore-whitespace",
  ],
  extract: [
    "ELEMENT FILE",
    "Decode the Base64 content of the first such element",
    `  -o, --output PATH             Where to write it; - for standard output
  --hex                         The content is BinHex`,
    "extract attachment mail.xml --output photo.jpg",
  ],
};

const FILES = "FILE may be - for standard input, and may be compressed with gzip.";

const SETTINGS = `Settings, for every command
  --ns PREFIX=URI               Bind a prefix; =URI sets the namespace of plain names, and '=*' any
  --rename-ns FROM=TO           Read one namespace as another; FROM may be empty for none, or * for any
  --encoding NAME               Override the declared encoding
  --conformance-level LEVEL     document, fragment, auto, or sequence for several documents
  --tolerate NAME               leadingWhitespace, trailingContent, bareAmpersand or invalidBytes;
                                with a schema, ambiguousContent, loosePatterns or unknownNamespaces
  --no-check-characters         Let control characters through
  --dtd-processing MODE         parse, ignore or prohibit
  --entity NAME=TEXT            Supply an entity
  --html-entities               Supply HTML's entities, such as nbsp
  --resolve-external FOLDER     Read external DTDs, entities and schemas from this folder
  --catalog FILE                Find them through an OASIS XML catalog
  --unresolved-entities MODE    error or report
  --ignore-whitespace, --ignore-comments, --ignore-processing-instructions, --expand-empty-elements
  --max-depth N, --max-attributes N, --max-nodes N, --max-value-length N, --max-record-length N,
  --max-characters-from-entities N, --max-characters-in-document N, --max-declarations N
  -h, --help, -v, --version`;

const STATUS =
  "Exit status: 0 on success, 1 for a bad document or no match, 2 for bad usage or a file that cannot be used.";

const exampleLines = (examples: readonly string[]): string =>
  `Examples\n${examples.map((each) => `  xml-node-reader ${each}`).join("\n")}`;

export function helpFor(command: Command | undefined): string {
  if (command !== undefined) {
    const [operands, summary, flags, ...examples] = COMMANDS[command];
    const more = "For namespaces, encodings, damaged input and limits, see xml-node-reader --help.";
    return [
      `Usage: xml-node-reader ${command} ${operands} [OPTIONS]`,
      `${summary}. ${FILES}`,
      flags,
      exampleLines(examples),
      more,
    ].join("\n\n");
  }
  const all = Object.entries(COMMANDS);
  const list = all.map(([name, [operands, summary]]) => `  ${`${name} ${operands}`.padEnd(30)}${summary}`);
  const more = `xml-node-reader COMMAND --help shows that command's flags. ${FILES}`;
  const examples = exampleLines(all.map(([, [, , , first]]) => first));
  return [
    "Usage: xml-node-reader COMMAND [OPTIONS]",
    `Commands\n${list.join("\n")}`,
    more,
    SETTINGS,
    examples,
    STATUS,
  ].join("\n\n");
}
