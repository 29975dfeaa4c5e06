import { conversionTo } from "../convert/conversion.js";
import type { XmlType } from "../convert/types.js";
import { Kind } from "../core/node-type.js";
import type { XmlReaderSettings } from "../core/settings.js";
import type { Slot } from "../core/slot.js";
import { literal } from "../core/strings.js";
import { loadDocumentAsync } from "../dom/load/load.js";
import { type AnyNode, DomType } from "../dom/nodes.js";
import { XmlNodeReader } from "../dom/xml-node-reader.js";
import { ObjectPlan } from "../objects/read-object.js";
import { typedValue } from "../reader/content/typed.js";
import { walkOf } from "../reader/xml-reader.js";
import { checkXPathOptions, type XPathOptions } from "../xpath/evaluate/bindings.js";
import type { Program } from "../xpath/evaluate/compile.js";
import { toText } from "../xpath/evaluate/values.js";
import { evaluate, programFor } from "../xpath/expression.js";
import { nextIn, stringValue } from "../xpath/nodes/model.js";
import { NodeSet } from "../xpath/nodes/node-set.js";
import { selectValue } from "../xpath/select.js";
import { asUsage, type Invocation, pairs, UsageError } from "./arguments.js";
import { complain, displayName, Exit, reportFailure } from "./failures.js";
import { fieldsFrom } from "./fields.js";
import { formatJson, formatNode, formatValue } from "./format.js";
import { chunksOf, scanning, settingsFor } from "./input.js";
import { asNodes, asObjects, canStream, type RecordReading, streamMatches } from "./matches.js";
import { output } from "./output.js";

/** One expression and the way to print its matches, for any number of files. */
class Selection {
  private readonly program: Program;
  private readonly options: XPathOptions;
  private readonly type: XmlType | undefined;
  private readonly isJson: boolean;
  private readonly hasFields: boolean;
  /** Set when elements are printed as objects. */
  private readonly plan: ObjectPlan | null;
  private readonly settings: XmlReaderSettings;
  /** The first default namespace in the current file. */
  private defaultNamespace = "";

  constructor({ operands: [expression], flags, settings }: Invocation) {
    const namespaces = pairs("ns", flags.ns);
    this.program = programFor(expression);
    this.options = checkXPathOptions({ namespaces, variables: pairs("var", flags.var) });
    this.type = flags.as as XmlType | undefined;
    if (this.type !== undefined) conversionTo(this.type);
    this.hasFields = flags.field !== undefined;
    if (this.hasFields && this.type !== undefined)
      throw new UsageError("Give either --as or --field, which has a type of its own.");
    this.isJson = flags.json === true || this.hasFields;
    this.plan =
      this.isJson && this.type === undefined
        ? new ObjectPlan(flags.field && fieldsFrom(flags.field), { namespaces })
        : null;
    this.settings = settings;
  }

  /** Prints the file's matches. False when it has none. */
  async print(file: string): Promise<boolean> {
    this.defaultNamespace = "";
    // Lifting a QName out of its document would cut it off from the declaration of its prefix.
    const isStreamed = canStream(this.program) && !String(this.type).startsWith("QName");
    const hasMatch = await (isStreamed ? this.printStreamed(file) : this.printLoaded(file));
    if (!hasMatch && this.defaultNamespace !== "" && this.options.namespaces?.[""] === undefined) {
      complain(
        `${displayName(file)}: Nothing matches. The document has the default namespace ${literal(this.defaultNamespace)}, ` +
          "and plain names match only elements in none. Pass --ns '=*' to let them match in any, or --ns =URI.",
      );
    }
    return hasMatch;
  }

  private printStreamed(file: string): Promise<boolean> {
    const { plan } = this;
    const read: RecordReading<string> = (record, isMatch) =>
      plan === null
        ? mapped(asNodes(record, isMatch), (node) => this.lineFor(node))
        : mapped(
            asObjects(record, plan, () => isMatch.at(-1)!),
            formatJson,
          );
    const onElement = ({ name, namespaceURI }: Slot) => this.noteName(name.prefix, namespaceURI);
    return scanning(file, this.settings, (reader) =>
      printAll(streamMatches(reader, this.program, this.options, read, onElement)),
    );
  }

  private async printLoaded(file: string): Promise<boolean> {
    const { program, options, type } = this;
    const document = (await loadDocumentAsync(chunksOf(file), settingsFor(file, this.settings))) as unknown as AnyNode;
    const value = evaluate(program, document, options);
    if (!(value instanceof NodeSet)) {
      if (this.hasFields) throw new UsageError(FIELDS_NEED_ELEMENTS);
      const typed = type === undefined ? value : selectValue(document, program, type, options);
      return printAll([this.isJson ? formatJson(typed) : formatValue(type === undefined ? toText(value) : typed)]);
    }
    for (let at: AnyNode | null = document; value.size === 0 && at !== null; at = nextIn(at, null)) {
      this.noteName(at.prefix, at.namespaceURI);
    }
    const nodes = value.toArray();
    const typed = this.typedObjects(document, nodes);
    const lineFor = (node: AnyNode) =>
      typed.has(elementOf(node)) ? formatJson(typed.get(elementOf(node))) : this.lineFor(node);
    return printAll(mapped(nodes, lineFor));
  }

  /**
   * The objects of the matched elements and the values of the matched attributes, when there is a schema. A type is
   * known only on the way from the root.
   */
  private typedObjects(document: AnyNode, nodes: readonly AnyNode[]): Map<unknown, unknown> {
    const { plan, settings } = this;
    if (plan === null || settings.schema === undefined) return new Map();
    const wanted = new Set<unknown>(nodes.map(elementOf));
    const walk = walkOf(new XmlNodeReader(document, { schema: settings.schema }));
    while (walk.advance() && walk.owner.kind !== Kind.Element);
    const elements: unknown[] = [];
    const typed = new Map<unknown, unknown>();
    const isMatch = (): boolean => {
      const { owner, cursor } = walk;
      for (const { origin, schema, value } of this.hasFields ? [] : cursor.attributes.slice(0, owner.attributeCount)) {
        if (schema !== null && wanted.has(origin)) typed.set(origin, typedValue(schema, value, walk));
      }
      return wanted.has(owner.origin) && elements.push(owner.origin) > 0;
    };
    [...asObjects(walk, plan, isMatch)].forEach((object, index) => typed.set(elements[index], object));
    return typed;
  }

  private noteName(prefix: string | null | undefined, namespaceURI: string | null | undefined): void {
    if (!prefix) this.defaultNamespace ||= namespaceURI ?? "";
  }

  private lineFor(node: AnyNode): string {
    const { plan, type } = this;
    if (type !== undefined) return (this.isJson ? formatJson : formatValue)(selectValue(node, ".", type));
    if (plan === null) return formatNode(node);
    const element = elementOf(node);
    if (element.nodeType !== DomType.Element) {
      if (this.hasFields) throw new UsageError(FIELDS_NEED_ELEMENTS);
      return formatJson(stringValue(node));
    }
    const walk = walkOf(new XmlNodeReader(element));
    walk.advance();
    const [object] = asObjects(walk, plan, () => walk.owner.origin === element);
    return formatJson(object);
  }
}

const FIELDS_NEED_ELEMENTS = "--field needs an expression that selects elements.";

const elementOf = (node: AnyNode): AnyNode => node.documentElement ?? node;

function* mapped<Item>(items: Iterable<Item>, format: (item: Item) => string): Generator<string> {
  for (const item of items) yield format(item);
}

async function printAll(lines: Iterable<string> | AsyncIterable<string>): Promise<boolean> {
  let hasLine = false;
  for await (const line of lines) {
    await output.line(line);
    hasLine = true;
  }
  return hasLine;
}

/** As with grep, one match in any file is a success, unless another file fails. */
export async function select(invocation: Invocation): Promise<Exit> {
  const selection = asUsage(() => new Selection(invocation));
  let hasMatch = false;
  let worst = Exit.Success;
  for (const file of invocation.operands.slice(1)) {
    try {
      hasMatch = (await selection.print(file)) || hasMatch;
    } catch (error) {
      if (error instanceof UsageError) throw error;
      worst = Math.max(worst, await reportFailure(error, file));
    }
  }
  return worst === Exit.Success && !hasMatch ? Exit.Failure : worst;
}
