import { expect, it } from "vitest";
import { createReader } from "xml-node-reader";
import { assertSameNodes, backends, trace } from "xml-node-reader/testing";

// Users keep this text in snapshots. It must never change.
it.each(backends)("trace has a fixed format on $name", ({ open }) => {
  const xml = `<?xml version="1.0"?><!DOCTYPE r SYSTEM "r.dtd" [<!ATTLIST r d CDATA "1">]>
<r xmlns="urn:d" xmlns:p="urn:p" p:k="a&#10;&quot;" xml:space="preserve"><!--c--><?pi x?> <e/>é\x85<![CDATA[<]]>&u;</r>`;
  expect(trace(open(xml, { unresolvedEntities: "report" }))).toBe(String.raw`XmlDeclaration xml version="1.0"
DocumentType r SYSTEM="r.dtd" "<!ATTLIST r d CDATA \"1\">"
Whitespace "\n"
Element r{urn:d} xmlns="urn:d" xmlns:p="urn:p" p:k{urn:p}="a\n\"" xml:space="preserve" d="1" (default)
  Comment "c"
  ProcessingInstruction pi "x"
  SignificantWhitespace " "
  Element e{urn:d} (empty)
  Text "${"é"}\u0085"
  CDATA "<"
  EntityReference u
EndElement r`);
});

it("trace starts at the current node, and states a great depth instead of indenting", () => {
  const reader = createReader(`${"<a>".repeat(41)}<b/>${"</a>".repeat(41)}`);
  reader.readToFollowing("b");
  expect(trace(reader).split("\n")[0]).toBe(`${" ".repeat(80)}[41] Element b (empty)`);
});

it("assertSameNodes shows the first difference", () => {
  const compare = (one, other) => () => assertSameNodes(createReader(one), createReader(other));
  expect(compare("<r><a k='1'/></r>", '<r><a k="1" /></r>')).not.toThrow();
  expect(compare("<r><a k='1'/></r>", "<r><a k='2'/></r>")).toThrow(
    'The readers differ at node 2:\n          Element r\n  first:    Element a k="1" (empty)\n  second:   Element a k="2" (empty)',
  );
  expect(compare("<r/>", "<r/><!--c-->")).toThrow(/first: {2}\(the end\)/);
  expect(compare(`<r>${"x".repeat(999)}1</r>`, `<r>${"x".repeat(999)}2</r>`)).toThrow(/…x+1"\n.*…x+2"/);
});
