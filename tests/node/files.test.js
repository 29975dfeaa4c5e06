import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { createReader } from "xml-node-reader";
import { folderResolver, openFile } from "xml-node-reader/node";
import { trace } from "xml-node-reader/testing";
import { scratchFolder } from "../support/files.js";

describe("openFile", () => {
  it("reads a path or URL synchronously, across many buffers", () => {
    const file = scratchFolder().write("a b#.xml", `<r>${"<i>é</i>".repeat(30_000)}</r>`);
    for (const reader of [openFile(file), openFile(pathToFileURL(file))]) {
      expect(reader.baseURI).toBe(pathToFileURL(file).href);
      expect(Array.from(reader.elements("i"), (item) => item.readString()).join("")).toBe("é".repeat(30_000));
    }
  });

  it.runIf(existsSync("/dev/fd"))("closes the file on close, at the end, and after any error", () => {
    const folder = scratchFolder();
    const [good, bad] = [folder.write("good.xml", "<r/>"), folder.write("bad.xml", "<r></x>")];
    const before = readdirSync("/dev/fd").length;
    openFile(good).close();
    trace(openFile(good));
    expect(() => trace(openFile(bad))).toThrow(/does not match/);
    expect(() => trace(openFile(folder.path))).toThrow(/EISDIR/);
    expect(() => openFile(good, { encoding: "none" })).toThrow(TypeError);
    expect(readdirSync("/dev/fd")).toHaveLength(before);
  });
});

describe("folderResolver", () => {
  function setUp() {
    const folder = scratchFolder();
    const secret = folder.write("data-secret/secret.txt", "secret");
    folder.write("data/dtd/main.dtd", '<!ENTITY e SYSTEM "../text.ent">');
    folder.write("data/text.ent", "inside");
    symlinkSync(secret, join(folder.path, "data/link.txt"));
    return { folder, secret, resolveExternal: folderResolver(join(folder.path, "data")) };
  }
  const using = (systemId) => `<!DOCTYPE r [<!ENTITY e SYSTEM "${systemId}">]><r>&e;</r>`;

  it("reads beside the file, or from the folder when there is no base", () => {
    const { folder, resolveExternal } = setUp();
    const xml = '<!DOCTYPE r SYSTEM "dtd/main.dtd"><r>&e;</r>';
    expect(openFile(folder.write("data/doc.xml", xml), { resolveExternal }).readElementString()).toBe("inside");
    expect(createReader(xml, { resolveExternal }).readElementString()).toBe("inside");
  });

  it("refuses every way out of the folder", () => {
    const { secret, resolveExternal } = setUp();
    for (const systemId of [
      "../data-secret/secret.txt",
      "%2e%2e/data-secret/secret.txt",
      secret,
      pathToFileURL(secret),
      "link.txt",
      "../none",
    ]) {
      expect(() => createReader(using(systemId), { resolveExternal })).toThrow(/outside the folder/);
    }
  });

  it("names a missing file, and leaves a network address unread", () => {
    const { resolveExternal } = setUp();
    for (const systemId of ["none.ent", "dtd"])
      expect(() => createReader(using(systemId), { resolveExternal })).toThrow(/is not a file/);
    expect(resolveExternal({ systemId: "http://127.0.0.1/a.dtd", publicId: null, baseURI: "" })).toBeNull();
  });

  it("is the only way that a file is read", () => {
    const { folder } = setUp();
    expect(() => trace(openFile(folder.write("data/doc.xml", using("text.ent"))))).toThrow(/was not read/);
  });
});
