import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { checkScript } from "./check.js";
import { DIFFERENCES, PARTINGS } from "./differences.js";
import * as schemaDifferences from "./schema-differences.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const recorded = read("../../fixtures/oracle.jsonl")
  .trimEnd()
  .split("\n")
  .map((line) => JSON.parse(line));

it.each(recorded)("agrees with .NET on recorded script %#", async ({ script, steps }) => {
  expect((await checkScript(script, steps)).problem).toBeNull();
});

it("notices a wrong answer", async () => {
  const { script, steps } = structuredClone(recorded[0]);
  steps[0][1][1] = "another name";
  expect((await checkScript(script, steps)).problem).toContain("another name");
});

it("excuses only differences that the docs list", () => {
  const docs = read("../../docs/dotnet.md");
  expect(
    [...DIFFERENCES, ...PARTINGS, ...Object.values(schemaDifferences).flat()]
      .map(({ topic }) => topic)
      .filter((topic) => !docs.includes(`| ${topic} `)),
  ).toEqual([]);
});
