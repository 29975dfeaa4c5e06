// The command's advice is followed here, and must then give the data.
import { expect, it } from "vitest";
import { run } from "../support/command.js";
import { scratchFolder } from "../support/files.js";

const RECORDS = "<r><i><t>a b</t><t>c</t></i></r>";
const external = (systemId) => `<!DOCTYPE r [<!ENTITY e SYSTEM "${systemId}">]><r>&e;</r>`;

// The arguments and the input; what the error says; the arguments and the input that follow its advice; the output.
it.each([
  [
    ["nodes", "--max-nodes", "1", "--backend", "dom"],
    "<r><a/></r>",
    /with --backend text/,
    ["nodes", "--max-nodes", "1", "--backend", "text"],
    null,
    /Element a/,
  ],
  [
    ["select", "//i[last()]", "--max-nodes", "5"],
    RECORDS,
    /^(?!.*--backend).*an expression that streams/,
    ["select", "//i", "--max-nodes", "5"],
    null,
    /<i>/,
  ],
  [
    ["select", "//i", "--field", "n:double=@n"],
    RECORDS,
    /end its type in "\?"/,
    ["select", "//i", "--field", "n:double?=@n"],
    null,
    /"n":null/,
  ],
  [
    ["select", "//i", "--field", "t:token=t"],
    RECORDS,
    /end its type in "\*"/,
    ["select", "//i", "--field", "t:token*=t"],
    null,
    /\["a b","c"]/,
  ],
  [
    ["select", "//i", "--field", "t:token[]=t"],
    RECORDS,
    /drop the "\[]" and end its type in "\*"/,
    ["select", "//i", "--field", "t:token*=t"],
    null,
    /\["a b","c"]/,
  ],
  [
    ["select", "/r", "--field", "i=i"],
    RECORDS,
    /Give it the type "text"/,
    ["select", "/r", "--field", "i:text=i"],
    null,
    /"a bc"/,
  ],
  [
    ["select", "/r", "--as", "number"],
    "<r>1.5</r>",
    /Did you mean "double"/,
    ["select", "/r", "--as", "double"],
    null,
    /1.5/,
  ],
  [["select", "/r"], '<r xmlns="urn:d"/>', /Pass --ns '=\*'/, ["select", "/r", "--ns", "=*"], null, /<r /],
  [["select", "/p:r"], '<r xmlns="urn:d"/>', /Pass it in --ns/, ["select", "/p:r", "--ns", "p=urn:d"], null, /<r /],
  [["select", "$v"], "<r/>", /Pass it in --var/, ["select", "$v", "--var", "v=1"], null, /1/],
  [
    ["select", "/r"],
    external("e.txt"),
    /Supply it through --resolve-external/,
    ["select", "/r", "--resolve-external", "FOLDER"],
    null,
    /saved/,
  ],
  [
    ["select", "/r", "--resolve-external", "FOLDER"],
    external("https://example.com/e.txt"),
    /^(?!.*--resolve-external).*Put it into the folder.*is a web address/,
    ["select", "/r", "--resolve-external", "FOLDER"],
    external("e.txt"),
    /saved/,
  ],
])("gives advice that works for %j", (args, input, says, mended, mendedInput, output) => {
  const folder = scratchFolder();
  folder.write("e.txt", "saved");
  const start = (words, text) => run([...words.map((word) => word.replace("FOLDER", folder.path)), "-"], text);
  expect(start(args, input).stderr).toMatch(says);
  expect(start(mended, mendedInput ?? input)).toEqual({ status: 0, stderr: "", stdout: expect.stringMatching(output) });
});

it("renames namespaces and drops prefixes by flags", () => {
  const xml = '<a:r xmlns:a="urn:a?v=1" a:k="1"><a:i>x</a:i></a:r>';
  expect(run(["select", "/*", "-", "--local-names"], xml).stdout).toBe('{"@k":"1","i":"x"}\n');
  for (const pair of ["urn:a?v=1=", "*="])
    expect(run(["select", "/r/i", "-", "--rename-ns", pair], xml).stdout).toBe("<i>x</i>\n");
  expect(
    run(["select", "//b:i", "-", "--ns", "b=urn:b", "--rename-ns", "urn:a?v=1=urn:b", "--count"], xml).stdout,
  ).toBe("1\n");
});

it("names the flag that reads a field under another name, quoted for a shell", () => {
  const xml = `<r xmlns="urn:it's"><i>x</i></r>`;
  const args = ["select", "/*", "-", "--field", "i=i", "--ns", "=urn:b"];
  expect(run(args, xml).stderr).toContain(`pass --rename-ns 'urn:it'\\''s=urn:b'.`);
  expect(run([...args, "--rename-ns", "urn:it's=urn:b"], xml).stdout).toBe('{"i":"x"}\n');
});
