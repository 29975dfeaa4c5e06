// Seeded, well-formed documents that use every kind of node.

export const NAMES = ["a", "b", "item", "p:a", "q:b", "é"];
export const ATTRIBUTES = ["id", "k", "p:k", "q:n", "xml:lang"];
export const URIS = ["urn:p", "urn:q", "urn:d"];

const TEXTS = [
  "x",
  "two words",
  " ",
  "\n  ",
  "\r\n",
  "\t",
  "é€😀",
  "&amp;",
  "&lt;b&gt;",
  "&#65;",
  "&#x1F680;",
  "&#32;",
  "]",
  ">",
  "'\"",
];
const VALUES = ["", "1", "en", "a b", " a  b ", "x\ny", "x\r\ny", "&amp;&lt;", "&#10;", "&quot;&apos;", "é😀", ">"];

const SUBSET = `
<!ENTITY t "text"><!ENTITY none ""><!ENTITY s " ">
<!ENTITY m "<b k='1'>in &t;</b>tail">
<!ELEMENT a ANY><!ATTLIST item k CDATA "fallback" id NMTOKENS #IMPLIED>`;

/** `content` may supply the text of leaf elements and attributes. */
export function randomDocument(
  random,
  { content, isFragment = false, hasDoctype = !isFragment && random.chance(0.3) } = {},
) {
  const { chance, pick, some } = random;
  const space = () => pick([" ", " ", " ", "\n", "  "]);
  const misc = () => pick(["<!--note-->", "<!-- a - b\n-->", "<?pi data ?>", "<?pi?>", "\n", " "]);

  function attributes(isRoot) {
    const pairs = new Map(
      isRoot
        ? [
            ["xmlns:p", "urn:p"],
            ["xmlns:q", "urn:q"],
          ]
        : [],
    );
    if (chance(0.15)) pairs.set("xmlns", pick(["urn:d", "urn:p", ""]));
    if (chance(0.1)) pairs.set("xmlns:p", pick(URIS));
    if (chance(0.1)) pairs.set("xml:space", pick(["preserve", "default"]));
    const value = () => (content && chance(0.5) ? content() : pick(hasDoctype ? [...VALUES, "&t;&s;"] : VALUES));
    some(0, 3, () => pairs.set(pick(ATTRIBUTES), value()));
    const spell = ([name, text], mark = pick(['"', '"', "'"])) =>
      `${space()}${name}${pick(["=", "=", "=", " = "])}${mark}${text}${mark}`;
    return [...pairs].map((pair) => spell(pair)).join("");
  }

  /** The text, perhaps cut up by markup that content reads must see through. */
  function scatter(text) {
    if (/&/.test(text) || chance(0.6)) return text;
    const chars = [...text];
    const cut = random.int(0, chars.length);
    const [left, right] = [chars.slice(0, cut).join(""), chars.slice(cut).join("")];
    return pick([`${left}<!--c-->${right}`, `${left}<![CDATA[${right}]]>`, `${left}<?pi?>${right}`, ` ${text}\n`]);
  }

  function child(depth) {
    if (depth < 4 && chance(0.55)) return element(depth + 1);
    if (chance(0.25)) return misc();
    if (chance(0.15)) return `<![CDATA[${pick(["", "<x>&", " ", "]]", "a\r\nb"])}]]>`;
    return hasDoctype && chance(0.4) ? pick(["&t;", "&none;", "&m;", "&s;"]) : pick(TEXTS).replace("]", "] ");
  }

  function element(depth) {
    const name = pick(NAMES);
    const start = `<${name}${attributes(depth === 0)}${chance(0.1) ? space() : ""}`;
    if (depth > 0 && chance(0.2)) return `${start}/>`;
    const inner =
      content && depth > 0 && chance(0.5)
        ? scatter(content())
        : some(depth === 0 ? 2 : 0, 5, () => child(depth)).join("");
    return `${start}>${inner}</${name}${chance(0.1) ? space() : ""}>`;
  }

  const declaration = chance(0.3)
    ? pick(['<?xml version="1.0"?>', `<?xml version='1.0' encoding="UTF-8" standalone="no" ?>`])
    : "";
  const doctype = hasDoctype
    ? `<!DOCTYPE a${pick(["", ' SYSTEM "a.dtd"', ' PUBLIC "-//A//EN" "a.dtd"'])} [${SUBSET}${pick(["", "<!-- a ] > ' comment --><?in dtd?>"])}]>`
    : "";
  const body = isFragment
    ? some(0, 3, () => (chance(0.7) ? element(0) : pick(["text", "<![CDATA[c]]>", "&amp;"]))).join("")
    : element(0);
  return (
    declaration + some(0, 2, misc).join("") + doctype + some(0, 1, misc).join("") + body + some(0, 2, misc).join("")
  );
}
