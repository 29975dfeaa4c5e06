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

function valuesOf(make) {
  const random = seeded(7);
  return `<values>${random.some(300_000, 300_000, () => `<v>${make(random)}</v>`).join("")}</values>`;
}

export const GENERATED = {
  catalogue: () => catalogue(LATIN, 15_000),
  "outside-latin-1": () => catalogue(WORLD, 15_000),
  message: () => catalogue(LATIN, 4),
  "200 bytes": () => ordersOf(1),
  "2 kB": () => ordersOf(10),
  "20 kB": () => ordersOf(100),
  base64: () => `<r><data>${randomBytes(22_200_000).toString("base64").replace(/.{76}/g, "$&\n")}</data></r>`,
  hex: () => `<r><data>${randomBytes(10_000_000).toString("hex")}</data></r>`,
  integers: () => valuesOf(({ int }) => int(0, 1e6)),
  booleans: () => valuesOf(({ pick }) => pick([true, false])),
  orders: () => ordersOf(30_000),
  /** The same in a namespace, and indented. */
  "indented orders": () =>
    GENERATED.orders()
      .replace("<orders", '<orders xmlns="urn:orders:1"')
      .replace(/><(?!\/(?!line|order))/g, ">\n    <"),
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
