export const HELP = `Usage: xml-node-reader COMMAND [OPTIONS]

Commands
  nodes FILE                  Print the node sequence
      --backend dom|text        Load a tree (the default), or scan in flat memory
      --json                    One JSON object a line
  select XPATH FILE...        Print each match; streams when the expression allows
      --as TYPE                 As a value of an XML Schema type, such as int or dateTime
      --json                    As one line of JSON
      --field NAME[:TYPE]=PATH  As JSON with these fields; end TYPE in ? for null, or * for all matches
      --var NAME=TEXT           The value of $NAME
  extract ELEMENT FILE        Decode the Base64 content of the first such element
      -o, --output PATH         Where to write it; - for standard output
      --hex                     The content is BinHex
  check FILE...               Report what is not well-formed, or not valid

FILE may be - for standard input, and may be compressed with gzip.

Settings
  --schema FILE.xsd             Validate, and supply defaults and types; not for extract
  --ns PREFIX=URI               Bind a prefix; =URI sets the namespace of plain names, and '=*' any
  --encoding NAME               Override the declared encoding
  --conformance-level LEVEL     document, fragment, auto, or sequence for several documents
  --tolerate NAME               leadingWhitespace, trailingContent, bareAmpersand or invalidBytes
  --no-check-characters         Let control characters through
  --dtd-processing MODE         parse, ignore or prohibit
  --entity NAME=TEXT            Supply an entity
  --html-entities               Supply HTML's entities, such as nbsp
  --resolve-external FOLDER     Read external DTDs, entities and schemas from this folder only
  --unresolved-entities MODE    error or report
  --ignore-whitespace, --ignore-comments, --ignore-processing-instructions, --expand-empty-elements
  --max-depth N, --max-attributes N, --max-nodes N, --max-value-length N, --max-record-length N,
  --max-characters-from-entities N, --max-characters-in-document N
  -h, --help, -v, --version

Examples
  xml-node-reader nodes feed.xml --ignore-whitespace
  xml-node-reader select "//book[@genre=\\$genre]/price" books.xml.gz --var genre=novel --as decimal
  xml-node-reader select //book books.xml --field title=title --field price:decimal=price
  xml-node-reader extract attachment mail.xml --output photo.jpg
  xml-node-reader check --schema order.xsd *.xml

Exit status: 0 on success, 1 for a bad document or no match, 2 for bad usage or a file that cannot be used.`;
