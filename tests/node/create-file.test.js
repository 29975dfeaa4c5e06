import { chmodSync, chownSync, existsSync, linkSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { XmlTextReader } from "xml-node-reader";
import { createFile } from "xml-node-reader/node";
import { descriptors, scratchFolder } from "../support/files.js";

const LONG = `<r>${"<i>é123456789</i>".repeat(20_000)}</r>`;
const settings = { omitXmlDeclaration: true };

describe("createFile", () => {
  it("replaces the file only when close succeeds", () => {
    const file = scratchFolder().write("a.xml", "old");
    const writer = createFile(file, settings);
    writer.writeElementString("r", "1");
    writer.flush();
    expect(readFileSync(file, "utf8")).toBe("old");
    writer.close();
    expect(readFileSync(file, "utf8")).toBe("<r>1</r>");
  });

  it.each([
    ["an open element", (writer) => expect(() => writer.close()).toThrow(/unfinished/)],
    ["disposal", (writer) => writer.dispose()],
    [
      "a malformed source",
      (writer) => expect(() => writer.writeNode(new XmlTextReader(LONG.slice(0, 200_000)))).toThrow(/ends/),
    ],
    [
      "an abort",
      (writer, controller) => (controller.abort(new Error("stop")), expect(() => writer.close()).toThrow("stop")),
    ],
  ])("leaves no file and no descriptor after %s", (_, end) => {
    const [{ path }, controller, before] = [scratchFolder(), new AbortController(), descriptors()];
    const writer = createFile(join(path, "a.xml"), { signal: controller.signal });
    writer.writeStartElement("r");
    end(writer, controller);
    expect([readdirSync(path), descriptors() <= before]).toEqual([[], true]);
  });

  it.runIf(existsSync("/dev/full"))("reports a full disk", () => {
    const writer = createFile("/dev/full");
    writer.writeElementString("r", "1");
    expect(() => writer.close()).toThrow(/ENOSPC/);
  });
});

function save(path, text = "1") {
  const writer = createFile(path, settings);
  writer.writeElementString("r", text);
  writer.close();
}

it('makes no file of "folder/"', () => {
  const { path } = scratchFolder();
  expect(() => save(join(path, "new/"))).toThrow(/EISDIR|ENOENT/);
  expect(readdirSync(path)).toEqual([]);
});

it.each(["old", "old".repeat(1e6)])("writes through a hard link: %#", (old) => {
  const file = scratchFolder().write("a.xml", old);
  linkSync(file, `${file}.link`);
  save(file, "x".repeat(2e6));
  expect(readFileSync(`${file}.link`, "utf8") === `<r>${"x".repeat(2e6)}</r>`).toBe(true);
});

describe.runIf(process.geteuid?.() === 0)("permissions", () => {
  const NOBODY = 65534;
  const factsOf = (file) => [statSync(file).uid, statSync(file).mode & 0o7777, readFileSync(file, "utf8")];

  function fileWith(folderMode, uid, mode) {
    const { path, write } = scratchFolder();
    const file = write("a.xml", "old");
    chownSync(file, uid, uid);
    chmodSync(file, mode);
    chmodSync(path, folderMode);
    return file;
  }

  function asNobody(action) {
    process.seteuid(NOBODY);
    try {
      return action();
    } finally {
      process.seteuid(0);
    }
  }

  it("keeps the owner and the mode", () => {
    const file = fileWith(0o755, NOBODY, 0o4750);
    save(file);
    expect(factsOf(file)).toEqual([NOBODY, 0o4750, "<r>1</r>"]);
  });

  it.each([0o755, 0o777, 0o1777])("writes another's file that may be written, in a folder of mode %i", (mode) => {
    const file = fileWith(mode, 0, 0o666);
    asNobody(() => save(file));
    expect([factsOf(file), readdirSync(join(file, ".."))]).toEqual([[0, 0o666, "<r>1</r>"], ["a.xml"]]);
  });

  it("refuses a read-only file, and a new one in a read-only folder, by their own names", () => {
    const [readOnly, absent] = [fileWith(0o777, NOBODY, 0o444), `${fileWith(0o755, 0, 0o644)}.new`];
    for (const file of [readOnly, absent])
      expect(() => asNobody(() => save(file))).toThrow(`EACCES: permission denied, open '${file}'`);
    expect(factsOf(readOnly)).toEqual([NOBODY, 0o444, "old"]);
  });
});
