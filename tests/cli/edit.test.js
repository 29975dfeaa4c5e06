import { readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { beforeEach, describe, expect, it } from "vitest";
import { editDocument } from "xml-node-reader/edit";
import { run } from "../support/command.js";
import { scratchFolder } from "../support/files.js";

let scratch;
beforeEach(() => void (scratch = scratchFolder()));

const ITEM = `  <item id='1' note='${"lamp ".repeat(60)}'><price>1</price><item/></item>\r\n`;
const feedOf = (count) => `\uFEFF<feed xmlns="urn:f">\r\n${ITEM.repeat(count)}</feed>\r\n`;

function saved(name, content) {
  const path = scratch.write(name, content);
  utimesSync(path, 1000, 1000);
  return path;
}

// The large one is streamed.
describe.each([2, 4000])("a feed of %d items", (count) => {
  const feed = feedOf(count);

  it.each([
    ["set", "//price", "<$x>"],
    ["set", "/feed/item[price = 1]/@new", "1 + 1"],
    ["set", "//@id", "2"],
    ["set", "//price/text()", "2"],
    ["append", "//item", "<n/>"],
    ["append", "/feed | //price[. = 1]", "<n/>"],
    ["remove", "/feed/item[2]"],
    ["remove", "/feed//@id"],
    ["remove", "//item[last()]"],
  ])("%s %s gives what the library does", (command, ...operands) => {
    const [editor, path] = [editDocument(feed), saved("feed.xml", feed)];
    editor[command](...operands);
    expect(run([command, ...operands, path, "--in-place"])).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(readFileSync(path, "utf8") === editor.toString()).toBe(true);
  });

  it("is left alone, with its time, if nothing changes or matches", () => {
    const path = saved("feed.xml", feed);
    expect(run(["set", "//price", "1", path, "-i"]).status).toBe(0);
    expect(run(["remove", "//nothing", path, "-i", "--optional"]).status).toBe(0);
    for (const expression of ["//Price", "//item/@no"])
      expect(run(["remove", expression, path, "-i"])).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/Nothing matches .* --optional/),
      });
    expect([statSync(path).mtimeMs, readdirSync(scratch.path)]).toEqual([1_000_000, ["feed.xml"]]);
  });

  it("stays compressed, and goes on after a file that fails", () => {
    const [bad, good] = [saved("bad.xml", feed.slice(0, -5)), saved("good.xml.gz", gzipSync(feed))];
    expect(run(["set", "//price", "2", bad, good, "-i"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("bad.xml:"),
    });
    expect(statSync(bad).mtimeMs).toBe(1_000_000);
    expect(String(gunzipSync(readFileSync(good))) === feed.replaceAll(">1<", ">2<")).toBe(true);
  });
});

it("prints the document, and takes variables and prefixes", () => {
  const args = ["remove", "//f:item[@id = $id]/price", "-", "--var", "id=1", "--ns", "f=urn:f"];
  expect(run(args, feedOf(1)).stdout).toBe(feedOf(1).replace("<price>1</price>", ""));
});

it("refuses what would lose a file or an edit", () => {
  const path = saved("feed.xml", feedOf(1));
  for (const [args, words] of [
    [["remove", "//item", path, "-o", path], "--in-place"],
    [["remove", "//item", path, path], "--in-place"],
    [["remove", "//item", "-", "-i"], "standard input"],
    [["remove", "//item[", path], "//item["],
    [["remove", "count(//item)", path], "node"],
    [["split", "//item", path, "-o", "%d.xml"], "--records"],
    [["split", "//item", path, "--records", "1", "-o", "part.xml"], "%d"],
    [["split", "//item/..", path, "--records", "1", "-o", "%d.xml"], "cannot stream"],
    [
      ["split", "//item", saved("1.xml", feedOf(1)), "--records", "1", "-o", join(scratch.path, "%d.xml")],
      "overwrite the input",
    ],
  ])
    expect(run(args), args.join(" ")).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
});

it("splits into numbered files, and leaves none that is not whole", () => {
  const args = ["split", "/feed/item", "-", "--records", "2", "--output", join(scratch.path, "part-%02d.xml")];
  const parts = () => readdirSync(scratch.path).map((name) => [name, readFileSync(join(scratch.path, name), "utf8")]);
  expect(run(args, feedOf(3).slice(0, -5)).status).toBe(1);
  expect(parts()).toEqual([["part-01.xml", feedOf(2)]]);
  expect(run(args, feedOf(3)).status).toBe(0);
  expect(parts()).toEqual([
    ["part-01.xml", feedOf(2)],
    ["part-02.xml", feedOf(1)],
  ]);
});
