// What the compiler lets a user write. It is compiled, and never run.
import {
  choice,
  exists,
  type InputOf,
  keyed,
  many,
  type ObjectOf,
  one,
  oneOf,
  optional,
  shape,
  transform,
  type XmlShape,
} from "xml-node-reader";
import { editDocument } from "xml-node-reader/edit";
import { createWriter, nil, writeObject } from "xml-node-reader/writer";

const Order = shape({
  id: one("@id", "long"),
  state: oneOf("open", "paid"),
  note: "string?",
  currency: optional("@currency", "string", "EUR"),
  at: "dateTimeOffset",
  lines: many("line", { price: "decimal", tags: "token[]" }),
  by: one("a|b", choice({ a: "int", b: { n: "int?" } })),
  extra: keyed("extra", "@key", "boolean"),
  link: optional(
    "link",
    transform("string", (text) => new URL(text), String),
  ),
  isGift: exists("gift"),
  shop: one("../@shop", "string"),
});
const least: InputOf<typeof Order> = { id: 1, state: "open", at: new Date(), by: { kind: "b", value: {} } };
declare const read: ObjectOf<typeof Order>;
declare const rows: AsyncIterable<{ price: number }>;

writeObject(read, Order, { element: "order", indent: true });
writeObject({ ...least, id: "007", note: nil, lines: new Set([{ price: "19.95", tags: "a b" }]) }, Order);
writeObject({ ...least, extra: { a: true }, link: new URL("urn:a"), note: undefined }, Order);
writeObject({ title: "x" }, { title: "string", pages: "int?" }, { element: "book" });
writeObject({ "@id": 1, a: [{ b: new Date() }, "x"] }, null, { element: "r" });
void createWriter().writeObjectAsync({ ...least, lines: rows }, Order);

// @ts-expect-error: a wrong key
writeObject({ ...least, notes: "x" }, Order);
// @ts-expect-error: a wrong key further down
writeObject({ ...least, lines: [{ price: 1, prize: 1 }] }, Order);
// @ts-expect-error: a wrong word
writeObject({ ...least, state: "closed" }, Order);
// @ts-expect-error: a wrong kind of a choice
writeObject({ ...least, by: { kind: "c", value: 1 } }, Order);
// @ts-expect-error: a wrong type
writeObject({ ...least, note: 5 }, Order);
// @ts-expect-error: a key that is required
writeObject({ id: 1, at: new Date(), by: least.by }, Order);
// @ts-expect-error: nil where null may not stand
writeObject({ ...least, id: nil }, Order);
// @ts-expect-error: a transform takes only what it gives
writeObject({ ...least, link: "urn:a" }, Order);
// @ts-expect-error: the way back must give what the kind takes
transform("int", String, () => new Date());

// How a shape was made has no bearing on where it may stand.
export let some = shape({ n: "int" });
some = shape({ n: one("@n", "short") });
export const annotated: XmlShape<{ n: number; m: string | null }> = shape({ n: "int", m: "string?" });
writeObject({ n: "1" }, annotated);

const Deep = {
  c1: many("c1", { c2: many("c2", { c3: many("c3", { c4: many("c4", { id: one("@id", "int") }) }) }) }),
} as const;
declare const Generated: XmlShape<{ c1: { c2: { c3: { c4: { id: number }[] }[] }[] }[] }>;
writeObject({ c1: [{ c2: [{ c3: [{ c4: [{ id: 1 }] }] }] }] }, Deep);
// @ts-expect-error: a wrong type, however deep
writeObject({ c1: [{ c2: [{ c3: [{ c4: [{ id: true }] }] }] }] }, Deep);
// @ts-expect-error: the same where only the type is known
writeObject({ c1: [{ c2: [{ c3: [{ c4: [{ id: true }] }] }] }] }, Generated);
// @ts-expect-error: a missing key, however deep
writeObject({ c1: [{ c2: [{ c3: [{ c4: [{}] }] }] }] }, Generated);
// @ts-expect-error: a misspelt key, however deep
writeObject({ c1: [{ c2: [{ c3: [{ c5: [] }] }] }] }, Generated);
// @ts-expect-error: a string for an object whose keys are all optional
writeObject({ c1: ["x"] }, Generated);

declare const Amounts: XmlShape<{ id: { scheme: string | null; value: string }; sum: { unit: string; value: number } }>;
writeObject({ id: "1", sum: { unit: "EUR", value: 1 } }, Amounts);
// @ts-expect-error: a bare value where an attribute is required
writeObject({ id: "1", sum: 1 }, Amounts);

editDocument("").update({ ...least, note: "x" }, Order, { at: "//order" });
// @ts-expect-error: update checks its value as writeObject does
editDocument("").update({ ...least, notes: "x" }, Order);
