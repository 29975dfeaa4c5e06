import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { examples, userFolder } from "../docs/pages.js";
import { compile } from "../support/typescript.js";

const userFiles = userFolder();

it("compiles every example in the docs, and gives each call the type that types.ts expects", () => {
  const fileOf = ({ name }) => join(userFiles, `${name}.mts`);
  for (const example of examples) writeFileSync(fileOf(example), example.code);
  const { errors, tooltipOf } = compile([
    ...["types.ts", "input-types.ts"].map((name) => join(import.meta.dirname, name)),
    ...examples.map(fileOf),
  ]);
  expect([examples.length > 0, errors]).toEqual([true, ""]);
  expect(tooltipOf("Item")).toBe(
    '{ kind: "node"; value: { tags: Record<string, string>; side: "IN" | "OUT"; on: boolean; }; } | { kind: "way"; value: bigint[]; }',
  );
  expect(tooltipOf("Point")).toBe(
    "{ lat: number; ele: number | null; when: Date; pulse: number | null; size: number; links: { href: string; text: string | null; }[]; note: string; }",
  );
});

it("has no `any` and nothing undocumented in its reports", () => {
  const folder = join(import.meta.dirname, "../../docs/api");
  const reports = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
  expect(reports).toHaveLength(6);
  expect(reports.join("")).not.toMatch(/\bany\b|@public \(undocumented\)/);
});
