import { expect, it, vi } from "vitest";
import { keepSpecimen } from "../../src/core/specimens.js";
import { createReader, loadDocument, readObject } from "xml-node-reader";
import { writeObject } from "xml-node-reader/writer";
import { collectGarbage } from "../support/garbage.js";

it("makes a specimen once, on the second call, even if making it calls again, and keeps it alive", async () => {
  let specimen;
  const make = vi.fn(() => (keepSpecimen(make), (specimen = new WeakRef({})).deref()));
  const counts = Array.from({ length: 4 }, () => (keepSpecimen(make), make.mock.calls.length));
  make.mockClear();
  await new Promise(setImmediate);
  collectGarbage();
  expect([counts, specimen.deref()]).toEqual([[0, 1, 1, 1], {}]);
});

it("leaves the call that makes one, and the calls after it, their own results", () => {
  const roundTrip = (id) =>
    writeObject(readObject(createReader(loadDocument(`<a><id>${id}</id></a>`))), null, {
      element: "a",
      omitXmlDeclaration: true,
    });
  expect([1, 2, 3].map(roundTrip)).toEqual([1, 2, 3].map((id) => `<a><id>${id}</id></a>`));
});
