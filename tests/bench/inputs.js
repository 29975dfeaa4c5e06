// Generated documents for the benchmarks.
import { seeded } from "../support/random.js";

const LATIN = ["river", "stone", "harbour", "the", "of", "lantern", "a", "northern", "R&amp;D", "quiet", "mill", "and"];
const WORLD = ["河川", "石", "гавань", "το", "فانوس", "北の", "😀", "тихий", "등대", "and"];

function catalogue(words, count) {
  const { int, pick, some } = seeded(1);
  const phrase = (most) => some(1, most, () => pick(words)).join(" ");
  const entry = (index) => `
  <entry id="e${index}" kind="${pick(["book", "map", "print"])}" m:rank="${int(1, 999)}">
    <title>${phrase(5)}</title>
    <summary xml:lang="en">${phrase(30)}</summary>${some(0, 3, () => `\n    <tag name="${pick(words)}"/>`).join("")}
  </entry>`;
  return `<?xml version="1.0"?>\n<catalogue xmlns="urn:c" xmlns:m="urn:m">${some(count, count, entry).join("")}\n</catalogue>\n`;
}

/** A catalogue of about this many characters. */
export const catalogueOf = (size) => catalogue(LATIN, Math.round((size * 100) / catalogue(LATIN, 100).length));

function ordersOf(count) {
  const { int, pick, some } = seeded(4);
  const line = () => `<line sku="A-${int(100, 999)}"><quantity>${int(1, 20)}</quantity></line>`;
  const order = (index) =>
    `<order id="${index}" currency="${pick(["EUR", "USD"])}"><customer>${int(1, 1e6)}</customer>` +
    `<total>${int(1, 1e6) / 100}</total><paid>${pick([true, false])}</paid>${line()}${line()}</order>\n`;
  return `<orders>\n${some(count, count, order).join("")}</orders>`;
}

function randomBytes(length) {
  const { int } = seeded(2);
  return Buffer.alloc(length).map(() => int(0, 255));
}

const crlf = (text) => text.replace(/\r?\n/g, "\r\n");
const wrapped = (text) => text.replace(/.{76}/g, "$&\r\n");

function valuesOf(make) {
  const random = seeded(7);
  return `<values>${random.some(300_000, 300_000, () => `\n  <v>${make(random)}</v>`).join("")}\n</values>`;
}

/** Four megabytes as one value, the same in lines, and 8,000 small values. */
function binaryForms(name, encoding) {
  const small = (bytes, at) => `\r\n  <data>${bytes.toString(encoding, 300 * at, 300 * at + 300)}</data>`;
  return {
    [`${name}, one value`]: () => `<r><data>${randomBytes(4e6).toString(encoding)}</data></r>`,
    [`${name}, in lines`]: () => `<r><data>${wrapped(randomBytes(4e6).toString(encoding))}</data></r>`,
    [`${name}, small values`]: (bytes = randomBytes(8000 * 300)) =>
      `<r>${Array.from({ length: 8000 }, (_, at) => small(bytes, at)).join("")}\r\n</r>`,
  };
}

/** An indented document in the forms that senders use. */
const layouts = (name, make) => ({
  [`${name}, LF`]: make,
  [`${name}, CRLF`]: () => crlf(make()),
  [`${name}, minified`]: () => make().replace(/>\s+</g, "><"),
});

const indented = (orders) => orders.replace(/><(?!\/(?!line|order))/g, ">\n    <");

/** The names of an input's forms. */
export const formsOf = (name) => Object.keys(GENERATED).filter((each) => each.startsWith(`${name}, `));

export const GENERATED = {
  catalogue: () => catalogue(LATIN, 15_000),
  "outside-latin-1": () => catalogue(WORLD, 15_000),
  message: () => catalogue(LATIN, 4),
  "200 bytes": () => ordersOf(1),
  "20 kB": () => ordersOf(100),
  "10 orders": () => ordersOf(10),
  "300 orders": () => ordersOf(300),
  base64: () => `<r><data>${randomBytes(22_200_000).toString("base64").replace(/.{76}/g, "$&\n")}</data></r>`,
  ...binaryForms("Base64", "base64"),
  ...binaryForms("BinHex", "hex"),
  ...layouts("integers", () => valuesOf(({ int }) => int(0, 1e6))),
  ...layouts("booleans", () => valuesOf(({ pick }) => pick([true, false]))),
  orders: () => ordersOf(30_000),
  ...layouts("orders", () => indented(ordersOf(30_000))),
  ...Object.assign(
    {},
    ...Object.entries({ "200 bytes": 1, "2 kB": 10, "20 kB": 100 }).map(([name, count]) =>
      layouts(name, () => indented(ordersOf(count))),
    ),
  ),
  /** The orders in a namespace, and indented. */
  "indented orders": () => indented(ordersOf(30_000)).replace("<orders", '<orders xmlns="urn:orders:1"'),
  "long text": () => `<r>${`<p>${"A lamp for the quay, and one for the mill.\r\n".repeat(20_000)}</p>`.repeat(5)}</r>`,
  products() {
    const { int, pick, some } = seeded(5);
    const product = (index) =>
      `  <product id="p${index}">\n    <title>Harbour lantern ${int(1, 999)}</title>\n    <price>${int(100, 4000) / 100}</price>\n` +
      `    <availability>${pick(["in stock", "sold out"])}</availability>\n    <tag>brass</tag>\n    <tag>${pick(["old", "new"])}</tag>\n` +
      `    <description>${"A lamp for the quay. ".repeat(int(1, 8))}</description>\n  </product>\n`;
    return `<catalog>\n${some(20_000, 20_000, product).join("")}</catalog>`;
  },
  /** What a writer is to write, as JSON. */
  rows() {
    const { int, some } = seeded(6);
    const row = (index) => [
      `p${index}`,
      `Harbour lantern ${int(1, 999)}`,
      String(int(100, 4000) / 100),
      `Brass & glass. ${"A lamp for the quay. ".repeat(int(0, 4))}`,
    ];
    return JSON.stringify(some(30_000, 30_000, row));
  },
  typed() {
    const { int, some } = seeded(3);
    const record = () => {
      const time = new Date(int(0, 2e9) * 1000).toISOString().replace(".000", "");
      return `<row><id>${int(0, 1e9)}</id><price>${int(0, 1e6) / 100}</price><at>${time}</at></row>\n`;
    };
    return `<rows>\n${some(60_000, 60_000, record).join("")}</rows>`;
  },
};

/** The fields of one of the orders. */
export const orderFields = ({ many, one }) => ({
  id: one("@id", "int"),
  currency: one("@currency", "string"),
  customer: "int",
  total: "double",
  paid: "boolean",
  lines: many("line", { sku: one("@sku", "string"), quantity: "int" }),
});

export const orderShape = (library) => library.shape(orderFields(library));
