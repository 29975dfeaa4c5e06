import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compile } from "../support/typescript.js";

it("gives each call the type that types.ts expects", () => {
  const { errors, tooltipOf } = compile([join(import.meta.dirname, "types.ts")]);
  expect(errors).toBe("");
  expect(tooltipOf("Point")).toBe(
    "{ lat: number; ele: number | null; when: Date; pulse: number | null; size: number; links: { href: string; text: string | null; }[]; note: string; }",
  );
});

it("has no `any` and nothing undocumented in its reports", () => {
  const folder = join(import.meta.dirname, "../../docs/api");
  const reports = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
  expect(reports).toHaveLength(4);
  expect(reports.join("")).not.toMatch(/\bany\b|@public \(undocumented\)/);
});
