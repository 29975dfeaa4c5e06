import { XmlNodeType } from "xml-node-reader";
import { assertSameNodes } from "xml-node-reader/testing";
import { createWriter } from "xml-node-reader/writer";

/** Throws unless a copy of `open()` reads, through `reopen`, as the same nodes. The declaration is the writer's own. */
export function checkCopy(open, reopen) {
  const writer = createWriter();
  writer.writeNode(open());
  const readers = [open(), reopen(writer.toBytes())];
  for (const reader of readers) if (reader.read() && reader.nodeType === XmlNodeType.XmlDeclaration) reader.read();
  assertSameNodes(...readers);
}
