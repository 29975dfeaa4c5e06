import { conversionTo } from "../../convert/conversion.js";
import { NodeKind } from "../../core/node-type.js";
import type { XmlReaderSettings } from "../../core/settings.js";
import { loadDocumentAsync } from "../../dom/load/load.js";
import type { AnyNode } from "../../dom/any-node.js";
import { openWalk } from "../../open/open-walk.js";
import { toBoolean, toText } from "../../stream-paths/values.js";
import { typedValue } from "../../reader/content/typed.js";
import { walkOf } from "../../reader/xml-reader.js";
import type { XPathOptions } from "../../xpath/evaluate/bindings.js";
import type { Program } from "../../xpath/evaluate/compile.js";
import { checkXPathOptions } from "../../xpath/evaluate/options.js";
import { evaluate, programFor } from "../../xpath/expression.js";
import { NodeSet } from "../../xpath/model/node-set.js";
import { selectValue } from "../../xpath/select.js";
import { StreamChooser } from "../../xpath/stream/chooser.js";
import { mayGiveElements, streamedPaths, testsContent } from "../../xpath/stream/streamed-paths.js";
import { asUsage, type Invocation, pairs, UsageError } from "../arguments.js";
import { complain, displayName, Exit, reportFailure } from "../failures.js";
import { chunksOf, scanning, settingsFor } from "../input.js";
import { output } from "../output.js";
import { pump } from "../pump.js";
import { NamespaceHint } from "./namespace-hint.js";
import { MatchPrinter } from "./printer.js";
import { leafSink, nodeSink, objectSink, type MatchSink } from "./sinks.js";
import { streamable } from "./streamable.js";

const elementOf = (node: AnyNode): AnyNode => node.documentElement ?? node;

/** One expression and the way to print its matches, for any number of files. */
class Selection {
  /** The matches so far. A value that is no node set counts as one. */
  total = 0;
  readonly printer: MatchPrinter;
  private readonly program: Program;
  private readonly options: XPathOptions;
  private readonly settings: XmlReaderSettings;
  private readonly isCounting: boolean;

  constructor({ operands: [expression], flags, settings }: Invocation) {
    const namespaces = pairs("ns", flags.ns);
    this.program = programFor(expression);
    this.options = checkXPathOptions({ namespaces, variables: pairs("var", flags.var) });
    this.printer = new MatchPrinter(flags, namespaces);
    this.settings = settings;
    this.isCounting = flags.count === true;
  }

  async print(file: string): Promise<void> {
    const { source } = this.program;
    const hint = new NamespaceHint(source);
    const before = this.total;
    this.printer.file = displayName(file);
    const counted = this.isCounting ? null : streamable(/^\s*count\s*\((.*)\)\s*$/s.exec(source)?.[1] ?? "");
    // Lifting a QName out of its document would cut it off from the declaration of its prefix.
    const streamed = String(this.printer.type).startsWith("QName") ? null : streamable(source);
    let isEmpty: boolean;
    if (counted !== null) isEmpty = this.printCount(await this.stream(file, counted, hint, false)) === 0;
    else if (streamed === null) isEmpty = await this.printLoaded(file, hint);
    else {
      const count = await this.stream(file, streamed, hint, !this.isCounting);
      this.total += count;
      isEmpty = count === 0;
    }
    if (this.isCounting && this.printer.showsFile) this.printer.printValue(this.total - before);
    if (!isEmpty || hint.text === "" || this.options.namespaces?.[""] !== undefined) return;
    await output.flush();
    complain(`${displayName(file)}: Nothing matches. ${hint.text}`);
  }

  private printCount(count: number): number {
    const { type } = this.printer;
    this.printer.printValue(
      type === undefined ? count : conversionTo(type).parse(String(count), { lookupNamespace: () => null }),
    );
    this.total++;
    return count;
  }

  /** Prints the matches of a file as it is scanned, and gives their number. */
  private stream(file: string, program: Program, hint: NamespaceHint, isPrinting: boolean): Promise<number> {
    const { printer } = this;
    // A test of content may have to hold the whole root. `maxNodes` bounds that, as it would bound the tree, so
    // `maxRecordLength` is lifted.
    const paths = streamedPaths(program, false);
    const limit = paths.some(({ steps }) => steps.some(testsContent)) ? { maxRecordLength: Infinity } : {};
    return scanning(file, { ...limit, ...this.settings }, async (reader) => {
      const walk = walkOf(reader);
      const chooser = new StreamChooser(walk, -1, program, paths, this.options);
      let [count, isElement, isMatch, isChosen] = [0, false, false, false];
      let sink: MatchSink | undefined;
      if (!mayGiveElements(program.root)) {
        sink = leafSink(walk, chooser.matcher, (node, attribute) => {
          count++;
          if (!isPrinting) return;
          if (attribute?.schema && printer.plan && !printer.columns)
            printer.printObject(typedValue(attribute.schema, attribute.value, walk));
          else printer.printNode(node());
        });
      } else if (isPrinting && printer.plan)
        sink = objectSink(walk, printer.plan, (object) => printer.printObject(object));
      else if (isPrinting) sink = nodeSink(walk, (node) => printer.printNode(node));
      await pump(walk, (isNew) => {
        const { kind, name, namespaceURI } = walk.owner;
        if (isNew) {
          isElement = kind === NodeKind.Element;
          isChosen = false;
        }
        if (isNew && isElement) hint.note(name.prefix, name.localName, namespaceURI);
        if (!isChosen && (isMatch = isElement && chooser.matches())) count++;
        isChosen = true;
        sink?.(isMatch);
      });
      return count;
    });
  }

  /** Loads the file into a tree, and prints the expression's result. True when that result is empty. */
  private async printLoaded(file: string, hint: NamespaceHint): Promise<boolean> {
    const { program, options, printer } = this;
    const document = (await loadDocumentAsync(
      chunksOf(file, this.settings),
      settingsFor(file, this.settings),
    )) as unknown as AnyNode;
    const value = evaluate(program, document, options);
    if (!toBoolean(value)) hint.noteAll(document);
    if (value instanceof NodeSet) await this.printNodes(document, value.toArray());
    else if (this.isCounting) throw new UsageError("--count needs an expression that selects nodes.");
    else if (printer.type === undefined) printer.printValue(value, toText(value));
    else printer.printValue(selectValue(document, program, printer.type, options));
    this.total += value instanceof NodeSet ? value.size : 1;
    return !toBoolean(value);
  }

  private async printNodes(document: AnyNode, nodes: readonly AnyNode[]): Promise<void> {
    if (this.isCounting) return;
    const objects = new Map<unknown, unknown>();
    let failure: Error | null = null;
    try {
      this.findObjects(document, new Set(nodes.map(elementOf)), objects);
    } catch (error) {
      failure = error as Error;
    }
    for (const node of nodes) {
      if (objects.has(elementOf(node))) this.printer.printObject(objects.get(elementOf(node)));
      else if (failure !== null) break;
      else this.printer.printNode(node);
      await output.writing;
    }
    if (failure !== null) throw failure;
  }

  /**
   * Fills `objects` with the object of each wanted element, and under a schema the value of each wanted attribute. It
   * walks the whole document, since types and context fields depend on the ancestors.
   */
  private findObjects(document: AnyNode, wanted: ReadonlySet<unknown>, objects: Map<unknown, unknown>): void {
    const { plan, columns } = this.printer;
    if (plan === null) return;
    const walk = openWalk(document, { schema: this.settings.schema });
    const sink = objectSink(walk, plan, (object, element) => objects.set(element, object));
    while (walk.advance()) {
      const { owner, cursor } = walk;
      for (const { origin, schema, value } of columns ? [] : cursor.attributes.slice(0, owner.attributeCount)) {
        if (schema !== null && wanted.has(origin)) objects.set(origin, typedValue(schema, value, walk));
      }
      sink(owner.kind === NodeKind.Element && wanted.has(owner.origin));
    }
  }
}

/** As with grep, one match in any file is a success, unless another file fails. */
export async function select(invocation: Invocation): Promise<Exit> {
  const selection = asUsage(() => new Selection(invocation));
  let worst = Exit.Success;
  selection.printer.start();
  for (const file of invocation.operands.slice(1)) {
    try {
      await selection.print(file);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      worst = Math.max(worst, await reportFailure(error, file));
    }
  }
  // If a file has failed, no total is printed: it would pass for the count of all the files.
  if (invocation.flags.count && !selection.printer.showsFile && worst === Exit.Success)
    await output.line(String(selection.total));
  return worst === Exit.Success && selection.total === 0 ? Exit.Failure : worst;
}
