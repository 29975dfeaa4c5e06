import { conversionTo } from "../convert/conversion.js";
import type { XmlType } from "../convert/types.js";
import { NotSupportedError } from "../core/errors.js";
import { buildSubtree, loadDocumentAsync } from "../dom/load.js";
import { type AnyNode, DomType } from "../dom/nodes.js";
import { walkOf, type XmlReader } from "../reader/xml-reader.js";
import { checkXPathOptions, type XPathOptions } from "../xpath/bindings.js";
import type { Program } from "../xpath/compile.js";
import { evaluate, programFor } from "../xpath/expression.js";
import { nextIn } from "../xpath/model.js";
import { NodeSet, textOf } from "../xpath/node-set.js";
import { matching } from "../xpath/read-matches.js";
import { selectValue } from "../xpath/select.js";
import { streamedPaths } from "../xpath/streaming.js";
import { asUsage, type Invocation, pairs } from "./arguments.js";
import { Exit } from "./failures.js";
import { formatNode, formatValue } from "./format.js";
import { chunksOf, scanning, settingsFor } from "./input.js";
import { output } from "./output.js";

function canStream(program: Program): boolean {
  try {
    streamedPaths(program);
    return true;
  } catch (error) {
    if (error instanceof NotSupportedError) return false;
    throw error;
  }
}

/** Every match in document order. Each outermost one is lifted out as a tree, which holds those inside it. */
async function* streamMatches(reader: XmlReader, program: Program, options: XPathOptions): AsyncGenerator<AnyNode> {
  const isMatch: boolean[] = [];
  for await (const record of reader.recordsAsync(matching(reader, program, options, (inner) => isMatch.push(inner)))) {
    isMatch.splice(0, Infinity, true);
    const walk = walkOf(record);
    const top = buildSubtree(walk)() as unknown as AnyNode;
    let index = 0;
    for (let at: AnyNode | null = top; at !== null; at = nextIn(at, top)) {
      if (at.nodeType === DomType.Element && isMatch[index++]) yield at;
    }
  }
}

export async function select({ operands: [expression, file], flags, settings }: Invocation): Promise<Exit> {
  const program = programFor(expression);
  const options = asUsage(() =>
    checkXPathOptions({ namespaces: pairs("ns", flags.ns), variables: pairs("var", flags.var) }),
  );
  const type = flags.as as XmlType | undefined;
  if (type !== undefined) asUsage(() => conversionTo(type));

  const print = async (matches: Iterable<AnyNode> | AsyncIterable<AnyNode>): Promise<Exit> => {
    let status = Exit.Failure;
    for await (const node of matches) {
      await output.line(type === undefined ? formatNode(node) : formatValue(selectValue(node, ".", type)));
      status = Exit.Success;
    }
    return status;
  };
  // Lifting a QName out of its document would cut it off from the declaration of its prefix.
  if (canStream(program) && !flags.as?.startsWith("QName")) {
    return scanning(file, settings, (reader) => print(streamMatches(reader, program, options)));
  }

  const document = (await loadDocumentAsync(chunksOf(file), settingsFor(file, settings))) as unknown as AnyNode;
  const value = evaluate(program, document, options);
  if (value instanceof NodeSet) return print(value.toArray());
  await output.line(formatValue(type === undefined ? textOf(value) : selectValue(document, program, type, options)));
  return Exit.Success;
}
