import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { randomDocument } from "../support/documents.js";
import { seeded } from "../support/random.js";

const input = JSON.stringify([
  ...Array.from({ length: 200 }, (_, seed) => randomDocument(seeded(seed))),
  '<!DOCTYPE r SYSTEM "r.dtd"><r k="&e;"><a>&e;</a></r>',
  "text<a/><![CDATA[c]]><b/>",
]);

const loadWith = (...change) =>
  JSON.parse(
    execFileSync(process.execPath, [join(import.meta.dirname, "other-xmldom.cjs"), ...change], {
      input,
      env: {},
      maxBuffer: 1e8,
    }),
  );

const usual = loadWith("^", "");

it("builds light nodes on the installed xmldom", () => {
  expect(usual.isPlain).toBe(false);
});

it.each([
  ...["_data", "_inc", "_nsMap", "_nsIndex", "_noNsIndex", "_ownerElement"].map((name) => [
    `\\b${name}\\b`,
    "_renamed",
  ]),
  ["this._nsMap = ", "this._added = 1; $&"],
])("builds the same trees through the public API when xmldom changes %s", (...change) => {
  expect(loadWith(...change)).toEqual({ isPlain: true, views: usual.views });
});
