import { describe, expect, it } from "vitest";
import { backends, trace } from "xml-node-reader/testing";
import { failureOf } from "../support/readers.js";

const laughs = (first) => {
  const levels = Array.from({ length: 12 }, (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`);
  return `<!DOCTYPE r [<!ENTITY e0 "${first}">${levels.join("")}]>`;
};

describe.each(backends)("on $name", ({ open }) => {
  it.each([
    ["text", `${laughs("ha")}<r>&e12;</r>`],
    ["nothing", `${laughs("")}<r>&e12;</r>`],
    ["an attribute", `${laughs("ha")}<r k="&e12;"/>`],
  ])("stops entities that explode into %s by default", async (_, xml) => {
    expect((await failureOf(() => trace(open(xml)))).setting).toBe("maxCharactersFromEntities");
  });

  it("reads 10,000 levels, and no more, by default", async () => {
    const nested = (depth) => "<a>".repeat(depth) + "</a>".repeat(depth);
    const reader = open(nested(10_000));
    reader.read();
    expect(reader.readOuterXml()).toBe(nested(10_000));
    expect((await failureOf(() => open(nested(10_001)).readToFollowing("none"))).setting).toBe("maxDepth");
  });
});
