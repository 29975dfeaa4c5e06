import type { Document } from "@xmldom/xmldom";
import { Scope } from "../core/scope.js";
import { describe } from "../core/strings.js";
import { buildDocument, scanForTree } from "../dom/load/load.js";
import { type AnyNode, DomType, isDeclaration } from "../dom/any-node.js";
import { sourceMapOf } from "../dom/source-map.js";
import { XmlNodeReader } from "../dom/xml-node-reader.js";
import { scopeAt } from "../dom/elements.js";
import { asChunk } from "../text/source/source.js";
import { scan, scannerUnder } from "../text/xml-text-reader.js";
import { checkTopLevel, errorAt } from "./checks.js";
import { XmlEditor } from "./editor.js";
import { childrenOf } from "./links.js";
import { checkEditOptions, EDITOR_OPTIONS, editorSettings, laidOver, type XmlEditorOptions } from "./options.js";
import { Changed, Original, type Source } from "./original.js";
import { declaredEncoding, encodingOf } from "./print/encodings.js";
import type { Habits } from "./print/habits.js";
import { withNewValues } from "./print/new-values.js";
import { Printer } from "./print/printer.js";
import { Pieces } from "./print/pieces.js";
import { SourceCopy } from "./print/source-copy.js";
import { EditedTree } from "./tree.js";

const labelIn = ({ firstChild }: AnyNode): string | undefined =>
  firstChild !== null && isDeclaration(firstChild) ? declaredEncoding(firstChild.data) : undefined;

class EditedDocument extends EditedTree {
  private readonly label = labelIn(this.document);

  toString(): string {
    return this.original.source.copy.textOf(this.print());
  }

  toBytes(): Uint8Array {
    return this.original.source.copy.again().bytesOf(this.print(), true);
  }

  private print(): Pieces {
    const { original, document } = this;
    const { source, map } = original;
    const changes = original.compare(document);
    const printer = new Printer(source, new Scope(source.settings.namespaces));
    const quick = withNewValues(original, changes, printer.speller, 0, source.copy.end);
    if (quick !== null) return quick;
    const output = new Pieces();
    const outermost = original.childrenOf(0);
    const doctypes = outermost.filter((row) => map.nodes[row].nodeType === DomType.Doctype);
    printer.tags.hasDefaults = doctypes.every((row) => changes[row] === 0 && map.nodes[row].parentNode === document);
    const isOutlineChanged =
      (changes[0] & Changed.Children) !== 0 ||
      outermost.some((row) => changes[row] === Changed.Itself && map.nodes[row].nodeType !== DomType.Element);
    if (isOutlineChanged) this.checkOutline();
    printer.begin(original, changes, output);
    printer.printDocument(document);
    // Only the scanner knows all that a declaration or a doctype must be, and what rests on them.
    if (isOutlineChanged) {
      const walk = scan(source.copy.textOf(output), source.settings);
      while (walk.advance());
    }
    return output;
  }

  private checkOutline(): void {
    const { document, label, original } = this;
    const { encoding, settings } = original.source;
    checkTopLevel(childrenOf(document), settings);
    const now = labelIn(document);
    if (
      now !== label &&
      (now === undefined ? !encoding.name.startsWith("utf-") : encodingOf(null, now).name !== encoding.name)
    ) {
      const advice = "To write a document in another encoding, give it to a writer's writeNode.";
      throw errorAt(
        document,
        "ENCODING_MISMATCH",
        `The declaration no longer names the document's encoding, ${encoding.name}`,
        advice,
      );
    }
  }
}

/**
 * An editor for a document. With no edit its output is the source, byte for byte. Throws `XmlError` when the document is
 * malformed, or breaks the `schema` of the settings.
 */
export function editDocument(
  source: string | Uint8Array | ArrayBuffer,
  options?: XmlEditorOptions,
): XmlEditor<Document> {
  const { settings: given, ...forCalls } = checkEditOptions(options, EDITOR_OPTIONS);
  const whole = asChunk(source);
  if (whole === undefined)
    throw new TypeError(`The source must be a string or bytes, not ${describe(source)}. For a stream, use rewrite.`);
  const walk = scanForTree(whole, editorSettings(given));
  const { textSource, state } = scannerUnder(walk);
  const document = buildDocument(walk, true)() as unknown as AnyNode;
  // The tree must not have what a schema supplies, so it is validated afterwards.
  if (given?.schema !== undefined) for (const reader = new XmlNodeReader(document, given); reader.read(););

  const [copy, { settings }] = [new SourceCopy(), walk.family];
  const encoding = encodingOf(textSource.encoding, labelIn(document));
  copy.add(whole);
  copy.open(textSource.encoding, encoding, settings);
  copy.close();
  let habits: Habits | undefined;
  const known: Source = {
    settings,
    copy,
    encoding,
    entities: state.entities,
    get habits() {
      return (habits ??= copy.findHabits());
    },
  };
  const tree = new EditedDocument(new Original(known, sourceMapOf(document)!), document);
  return new XmlEditor(tree, document, laidOver({ defaultNamespace: scopeAt(document).defaultNamespace }, forCalls));
}
