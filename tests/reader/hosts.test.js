import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { Decimal } from "decimal.js";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createReader, InvalidOperationError, readNode } from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { failureOf } from "../support/readers.js";

function read(type, text) {
  const reader = createReader(`<v>${text}</v>`);
  reader.read();
  return reader.readElementContentAs(type);
}

it("gives decimals that an application's settings do not touch", () => {
  Decimal.set({ minE: -8, precision: 5, toExpPos: 2 });
  onTestFinished(() => void Decimal.set({ defaults: true }));
  const square = String(1234567890123456789012n ** 2n).replace(/\d{4}$/, ".$&");
  const [large, small] = ["12345678901234567890.12", "0.0000000001"].map((text) => read("decimal", text));
  expect([large.plus(0), small, large.times(large)].map(String)).toEqual([
    "12345678901234567890.12",
    "0.0000000001",
    square,
  ]);
  expect(large).toBeInstanceOf(Decimal);
});

it("takes a Date that a test framework has put in, and constructors of another realm", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  expect(read(Date, "1970-01-02").getTime()).toBe(86_400_000);
  expect(read(runInNewContext("Number"), "1.5")).toBe(1.5);
  expect(() => read(Object, "1")).toThrow(TypeError);
});

describe.each(backends)("on $name", ({ open }) => {
  it("a record that its loop has closed refuses every call, and says why", async () => {
    const [record] = [...open('<r><a id="1"/><a id="2"/></r>').elements("a")];
    const calls = [
      () => record.getAttribute("id"),
      () => record.read(),
      () => record.readAsync(),
      () => record.moveToFirstAttribute(),
      () => readNode(record),
    ];
    for (const error of await Promise.all(calls.map(failureOf))) {
      expect([error instanceof InvalidOperationError, /closed when its loop went on/.test(error.message)]).toEqual([
        true,
        true,
      ]);
    }
    await record.closeAsync();
  });

  it("so do the records of a loop inside it", () => {
    const inner = [];
    for (const record of open("<r><a><b/></a></r>").elements("a")) inner.push(record.children().next().value);
    expect(() => inner[0].getAttribute("id")).toThrow(/closed when its loop/);
  });

  it("console.log shows where the reader stands", () => {
    const reader = open('<r>\n<a k="v"/></r>');
    const shown = () => inspect(reader).replace(/^Xml(?:Node|Text)Reader /, "");
    expect(shown()).toBe("{ Initial }");
    reader.readToFollowing("a");
    expect(shown()).toBe("{ Element a, depth 1, line 2, position 2 }");
    reader.moveToAttribute("k");
    expect(shown()).toBe('{ Attribute k "v", depth 2, line 2, position 4 }');
  });
});
