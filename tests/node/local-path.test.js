import { expect, it } from "vitest";
import { localPath, trustedPath } from "../../src/node/local-path.ts";

const r = String.raw;

it.each([
  [r`C:\dtd\a.dtd`, "", r`C:\dtd`, r`C:\dtd\a.dtd`],
  [r`C:\dtd\50% #1.dtd`, "file:///C:/docs/a.xml", r`C:\dtd`, r`C:\dtd\50% #1.dtd`],
  ["c:/dtd/a.dtd", "", r`C:\dtd`, r`c:\dtd\a.dtd`],
  [r`sub\b.ent`, r`C:\dtd\a.dtd`, r`C:\dtd`, r`C:\dtd\sub\b.ent`],
  ["a.dtd", "", r`\\files\share\dtd`, r`\\files\share\dtd\a.dtd`],
  [r`\\FILES\share\dtd\a.dtd`, "", r`\\files\share\dtd`, r`\\files\share\dtd\a.dtd`],
  ["b.ent", "file://files/share/dtd/a.dtd", r`\\files\share\dtd`, r`\\files\share\dtd\b.ent`],
  [r`\\other\share\a.dtd`, "", r`\\files\share`, null],
  ["file://other/share/a.dtd", "", r`C:\dtd`, null],
  ["https://example.com/a.dtd", "", r`C:\dtd`, null],
])("on Windows, %s from %j in %s is %s", (systemId, baseURI, folder, path) => {
  expect(localPath(systemId, baseURI, folder, true)).toBe(path);
});

it("on Windows, follows a trusted file's reference on its own share, and on no other server", () => {
  const main = "file://files/share/xsd/main.xsd";
  expect(trustedPath("../common/a.xsd", main, [main], true)).toBe(r`\\files\share\common\a.xsd`);
  expect(trustedPath("file://other/share/a.xsd", main, [main], true)).toBe(null);
  expect(trustedPath("a.xsd", main, [], true)).toBe(null);
});
