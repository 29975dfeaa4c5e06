import { InvalidOperationError } from "../../core/errors.js";
import { NodeKind } from "../../core/node-type.js";
import { reboundInData, scopesOfData } from "../../core/tree.js";
import type { Serializer } from "../serializer.js";
import { ValuePrefixes } from "./bindings.js";
import { Draft, RoutedValue } from "./draft.js";
import { DraftFiller } from "./draft-filler.js";
import { xsi } from "./labels.js";
import { hasNoPrefixes, type NamespaceChoice } from "./namespaces.js";
import { setAttribute } from "./parts.js";
import type { WritePlan } from "./plan.js";
import { QueueWriter } from "./queue-writer.js";
import { QuickMarkup } from "./quick-markup.js";
import { draftFor } from "./route-follower.js";
import { Op, QueuedSection, OutputQueue, type Text } from "./output-queue.js";
import { TREE_CHILDREN } from "./whole.js";

/**
 * How many items wait in the queue before the root is written, and how many at a time afterwards. If the value has
 * names of its own, all of them wait, unless it has a list that may be too long to hold.
 */
const FIRST_BATCH = 30_000;
const LATER_BATCH = 90;

/** Keeps two runs of text from reading back as one. */
const SEPARATOR = new QueuedSection(NodeKind.Comment, "", "");

/** One call of `writeObject`. It goes through the value depth first, and holds only the drafts of the open elements. */
export class ObjectWriter {
  private readonly queue = new OutputQueue();
  private readonly bindings: ValuePrefixes;
  private readonly filler: DraftFiller;
  private readonly queueWriter: QueueWriter;
  /** The innermost open element. */
  private top: Draft | null = null;
  private limit: number;
  private isWriting = false;
  /** The fast path. Null until the prefixes are known, and where it cannot be used. */
  private quick: QuickMarkup | null = null;
  /** How many elements stand above the root, and whether that is indented. */
  private readonly level: number;
  private readonly indents: boolean;

  /** With `isAsync` it takes async iterables, and pauses after each chunk of output. */
  constructor(
    private readonly writer: Serializer,
    private readonly plan: WritePlan,
    private readonly value: unknown,
    private readonly isAsync: boolean,
  ) {
    const [given, read] = [new Map(Object.entries(plan.options.namespaces ?? {})), scopesOfData.get(value as object)];
    const rebound = reboundInData.get(value as object);
    const get = (prefix: string) =>
      given.get(prefix) ??
      (rebound?.includes(prefix) ? undefined : (read?.get(prefix) ?? writer.prefixes.uriAbove(prefix, this.level)));
    this.bindings = new ValuePrefixes(this.queue, { get });
    this.filler = new DraftFiller(this.bindings);
    this.queueWriter = new QueueWriter(writer, this.queue, plan);
    this.level = writer.open.length;
    this.indents = this.level === 0 && writer.top.isDocument ? writer.settings.indent : writer.isIndenting;
    this.limit = plan.reached.hasOwnNames ? Infinity : FIRST_BATCH;
  }

  /** True when all is written, and false after a pause. A promise is to be awaited first. Then call it again. */
  run(): boolean | Promise<unknown> {
    const { queue } = this;
    if (queue.dropped + queue.length === 0) this.start();
    for (;;) {
      if (this.isWriting && !this.queueWriter.write(this.top === null, this.isAsync)) return false;
      this.isWriting = false;
      if (this.top === null && queue.length === 0) return true;
      if (queue.dropped > 0 && this.limit > LATER_BATCH) this.speedUp();
      while (this.top !== null && queue.length < this.limit) {
        const wait = this.advance(this.top);
        if (wait !== null) return wait;
      }
      this.isWriting = true;
    }
  }

  /** Once the root has been written, the prefixes are known and nothing has to wait. */
  private speedUp(): void {
    this.limit = LATER_BATCH;
    this.quick ??= this.quickWith(this.queueWriter.names);
  }

  private quickWith(names: NamespaceChoice | null): QuickMarkup | null {
    const { writer, indents } = this;
    const { hasOwnNames, hasText } = this.plan.reached;
    const suits = writer.isUnchecked && !hasOwnNames && !(indents && hasText);
    return suits ? new QuickMarkup(writer, names, this.bindings, indents) : null;
  }

  /** After an error: lets the iterators that are under way clean up. It does not wait, since one may be stuck in `next`. */
  abandon(): void {
    for (let draft = this.top; draft !== null; draft = draft.parent) {
      const child = draft.children.at(draft.next);
      // An iterator's own error is ignored, since it would only hide the first one.
      const close = async () => (child instanceof RoutedValue ? child.iterator?.return?.() : undefined);
      close().catch(() => undefined);
    }
    this.top = null;
  }

  private start(): void {
    const { route, element, options } = this.plan;
    const root = new Draft(null, "child", new RoutedValue(route, 1, this.value, "", -1));
    if (!route.isNamedByValue) root.label = element;
    this.filler.fill(root);
    root.label ??= element;
    if (options.schemaLocation !== undefined) addSchemaLocation(root, options.schemaLocation, this.plan);
    this.open(root);
    if (hasNoPrefixes(root.label!, this.plan, this.writer.prefixes)) this.quick = this.quickWith(null);
  }

  /** Writes an element's next child or, if it has no more, its end tag. */
  private advance(draft: Draft): Promise<unknown> | null {
    if (draft.next === draft.children.length) {
      this.queue.add(Op.End, null, draft.isFull);
      this.top = draft.parent;
      return null;
    }
    const child = draft.children[draft.next];
    if (child instanceof Draft) {
      draft.next++;
      this.write(child);
    } else if (child.route.repeatAt !== child.at) {
      draft.next++;
      this.writeValue(draft, child, child.value, -1);
    } else if (!Array.isArray(child.value)) return this.advanceIn(draft, child);
    else if (child.index >= child.value.length || child.index >= child.end) draft.next++;
    else this.writeValue(draft, child, child.value[child.index], child.index++);
    return null;
  }

  /** Writes the next items of a list that is no array, and so may be too long to hold. */
  private advanceIn(draft: Draft, list: RoutedValue): Promise<unknown> | null {
    const iterator = (list.iterator ??= this.iteratorOf(draft, list));
    if (list.isAsync && list.answer === null)
      return Promise.resolve(iterator.next()).then((answer) => (list.answer = answer));
    const answer = list.answer ?? (iterator.next() as IteratorResult<unknown>);
    list.answer = null;
    if (answer.done) draft.next++;
    else this.writeValue(draft, list, answer.value, list.index++);
    return null;
  }

  private iteratorOf(draft: Draft, list: RoutedValue): Iterator<unknown> | AsyncIterator<unknown> {
    const items = list.value as Partial<Iterable<unknown> & AsyncIterable<unknown>>;
    this.limit = Math.min(this.limit, this.queue.length + FIRST_BATCH);
    list.isAsync = this.isAsync && Symbol.asyncIterator in items;
    if (list.isAsync) return items[Symbol.asyncIterator]!();
    if (Symbol.iterator in items) return items[Symbol.iterator]!();
    draft.key = list.key;
    throw new InvalidOperationError(
      draft.refuse("INVALID_VALUE", "is an async iterable", "Use writeObjectAsync.").message,
    );
  }

  /** Writes the child for one value, where no other field writes to that child. */
  private writeValue(parent: Draft, { route, at, key }: RoutedValue, value: unknown, index: number): void {
    const { steps } = route;
    const formatter = parent.xsiBelow === null ? route.formatter : null;
    const markup =
      this.quick === null || at > 0 || parent.xsiBelow !== null
        ? null
        : this.quick.element(route, value, this.level + parent.depth + 1);
    // An element with only text needs no draft either.
    const text = markup ?? (formatter === null ? null : this.filler.quickText(formatter, value));
    parent.endsInText &&= text === null;
    if (text !== null) this.queue.add(markup === null ? Op.Leaf : Op.Markup, steps[0].label, text);
    else if (route !== TREE_CHILDREN || (typeof value !== "string" && !(value instanceof QueuedSection)))
      this.write(draftFor(parent, new RoutedValue(route, at + 1, value, key, index)));
    else this.queue.add(typeof value === "string" ? Op.Text : Op.Section, null, value);
  }

  private write(draft: Draft): void {
    const parent = draft.parent!;
    this.filler.fill(draft);
    const text = draft.axis === "text" ? (draft.content?.text ?? "") : null;
    if (text === "") return;
    if (text !== null && parent.endsInText) this.queue.add(Op.Section, null, SEPARATOR);
    parent.endsInText = text !== null;
    if (text === null) this.open(draft);
    else this.addText(draft, text);
  }

  private addText({ isCData }: Draft, text: Text): void {
    if (isCData && typeof text === "string")
      this.queue.add(Op.Section, null, new QueuedSection(NodeKind.CDATA, "", text));
    else this.queue.add(Op.Text, null, text);
  }

  private open(draft: Draft): void {
    const { queue } = this;
    const { label, attributes, content, children } = draft;
    if (label === null) throw draft.refuse("UNEXPECTED_NODE", "does not say what its element is called");
    if (label.uri === null && label.prefix !== "") this.bindings.resolve(draft, label.prefix);
    draft.position = queue.dropped + queue.length;
    queue.add(Op.Start, label, draft.opening);
    for (let index = 0; index < attributes.length; index++)
      queue.add(Op.Attribute, attributes[index].label, attributes[index].text);
    if (content !== null && content.text !== "") {
      if (children.length > 0 && draft.opening?.isMixed !== true)
        throw draft.refuse(
          "UNEXPECTED_NODE",
          "has both a text and child elements, which its shape cannot read together",
        );
      this.addText(draft, content.text);
    }
    this.top = draft;
  }
}

function addSchemaLocation(
  root: Draft,
  given: string | Readonly<Record<string, string>>,
  { options }: WritePlan,
): void {
  const { label, opening } = root;
  const own =
    label?.uri ??
    opening?.bindings.get(label?.prefix ?? "") ??
    options.namespaces?.[label?.prefix || ""] ??
    options.defaultNamespace ??
    "";
  const isPairs =
    typeof given === "string" && own !== "" && given.trim().split(/\s+/).includes(own) && /\S\s+\S/.test(given);
  const locations = typeof given !== "string" ? given : isPairs ? {} : { [own]: given };
  const escaped = (location: string) => location.replace(/\s/g, encodeURIComponent);
  const pairs = Object.entries(locations).flatMap(([uri, location]) => (uri === "" ? [] : [uri, escaped(location)]));
  const texts = {
    schemaLocation: isPairs ? given : pairs.join(" "),
    noNamespaceSchemaLocation: escaped(locations[""] ?? ""),
  };
  for (const [localName, text] of Object.entries(texts)) {
    if (text === "") continue;
    const attribute = { label: xsi(localName), text, formatter: null };
    // The option replaces a schema location that was read.
    const known = root.attributesByKey?.get(attribute.label.key);
    if (known === undefined) setAttribute(root, attribute);
    else known.text = text;
  }
}
