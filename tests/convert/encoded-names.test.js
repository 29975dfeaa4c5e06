import { expect, it } from "vitest";
import { decodeName, encodeLocalName, encodeName, loadDocument } from "xml-node-reader";
import { seeded } from "../support/random.js";

// These are .NET's answers.
it.each([
  ["Order Details", "Order_x0020_Details"],
  ["1a", "_x0031_a"],
  ["a:b", "a:b"],
  ["é€", "é_x20AC_"],
  ["a😀", "a_x0001F600_"],
  ["_x0020", "_x0020"],
  ["_x0020_x0020_", "_x005F_x0020_x005F_x0020_"],
  ["", ""],
])("encodes %j", (text, name) => expect([encodeName(text), decodeName(name)]).toEqual([name, text]));

it("makes a local name of any text, and gets the text back", () => {
  const random = seeded(1);
  for (let count = 0; count < 2000; count++) {
    const text = random
      .some(1, 6, () => random.pick(["_x", "_X", "0020", "_", " ", ":", "·", "\uD800", "😀", "a", "٣"]))
      .join("");
    expect(decodeName(loadDocument(`<${encodeLocalName(text)}/>`).documentElement.localName)).toBe(text);
  }
});
