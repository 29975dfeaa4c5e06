import { entryOf } from "../../core/maps.js";
import { type Name, nameOf, XML_NAMESPACE } from "../../core/names.js";
import type { WriterPrefixes } from "../prefixes.js";
import type { Label } from "./labels.js";
import type { WritePlan } from "./plan.js";
import { Op, type Opening, type OutputQueue, type Text } from "./output-queue.js";

let outputs = 0;

/**
 * Whether the shape leaves nothing to choose for its elements: they are all in the root's namespace, and that will be the
 * default one. They then have no prefix, whatever the rest of the value holds.
 */
export function hasNoPrefixes(
  { uri, prefersDefault }: Label,
  { reached, options }: WritePlan,
  outer: WriterPrefixes,
): boolean {
  const { elements, attributes, hasOwnNames, hasBareNames } = reached;
  if (hasOwnNames || elements.size > Number(uri !== null && elements.has(uri))) return false;
  if (uri === null || uri === "") return true;
  const { defaultNamespace = options.namespaces?.[""] } = options;
  if (defaultNamespace !== undefined && defaultNamespace !== "*") return defaultNamespace === uri;
  const hasPrefix = attributes.has(uri) || outer.prefixOf(uri) || Object.values(options.namespaces ?? {}).includes(uri);
  return prefersDefault && !hasBareNames && !hasPrefix;
}

/** Chooses the default namespace and the prefixes for one object, and what its outermost element declares. */
export class NamespaceChoice {
  readonly declarations = new Map<string, string>();
  private readonly serial = ++outputs;
  private defaultURI: string;
  /** The prefix chosen for each namespace. */
  private readonly chosen = new Map([[XML_NAMESPACE, "xml"]]);
  /** By prefix: the namespace that it has been chosen for, or null if the value uses it for several. */
  private readonly taken = new Map<string, string | null>();

  /** The queue holds the first nodes, or with `isWhole` all of them. `outer` are the writer's prefixes at that place. */
  constructor(
    queue: OutputQueue,
    isWhole: boolean,
    private readonly plan: WritePlan,
    private readonly outer: WriterPrefixes,
  ) {
    const used = new Uses(queue);
    const { reached, options } = plan;
    const given = Object.entries(options.namespaces ?? {}).filter(([prefix]) => prefix !== "");
    if (!isWhole) {
      for (const label of reached.elements.values()) used.note(label, false);
      for (const label of reached.attributes.values()) used.note(label, true);
    }
    for (const [prefix, uris] of used.bindings) {
      const [uri] = uris;
      this.taken.set(prefix, uris.size > 1 ? null : uri);
      if (prefix !== "" && used.hoisted.has(prefix)) this.declarations.set(prefix, used.hoisted.get(prefix)!);
    }
    for (const [prefix, uri] of [...given, ...this.declarations]) if (this.isFree(prefix, uri)) this.take(prefix, uri);
    const uri = (this.defaultURI = this.chooseDefault(used));
    const needed = [...used.elements].filter(([each]) => each !== uri && each !== "");
    const spelt = [...this.declarations];
    this.declarations.clear();
    this.declarations.set("", uri);
    for (const [each, label] of [...needed, ...used.attributes]) this.declarations.set(this.prefixFor(label), each);
    for (const [prefix, each] of [...spelt, ...(isWhole ? [] : given)])
      if (!this.declarations.has(prefix)) this.declarations.set(prefix, each);
    for (const [prefix, each] of this.declarations) if (outer.uriOf(prefix) === each) this.declarations.delete(prefix);
  }

  private chooseDefault({ root, elements, attributes, hoisted, hasBareNames }: Uses): string {
    const inherited = this.outer.uriOf("")!;
    const { defaultNamespace = this.plan.options.namespaces?.[""] } = this.plan.options;
    if (root.uri === "" || (root.uri !== null && hasNoPrefixes(root, this.plan, this.outer))) return root.uri;
    const wanted = elements.has("") ? "" : hoisted.get("");
    if (wanted !== undefined && (hoisted.get("") === wanted || defaultNamespace === undefined)) return wanted;
    if (defaultNamespace !== undefined && defaultNamespace !== "*") return defaultNamespace;
    if (root.uri === null || hasBareNames || !root.prefersDefault) return inherited;
    // A namespace that needs a prefix anyway is not declared twice.
    const hasPrefix = attributes.has(root.uri) || this.chosen.has(root.uri) || this.outer.prefixOf(root.uri);
    return hasPrefix ? inherited : root.uri;
  }

  private isFree(prefix: string, uri: string): boolean {
    return !this.taken.has(prefix) || this.taken.get(prefix) === uri;
  }

  private take(prefix: string, uri: string): string {
    this.taken.set(prefix, uri);
    return entryOf(this.chosen, uri, () => prefix);
  }

  /** A prefix for the label's namespace, which is not none. */
  prefixFor({ uri, prefix: wish }: Label): string {
    const known = this.chosen.get(uri!);
    if (known !== undefined) return known;
    const isUsable = (prefix: string) => this.isFree(prefix, uri!) && (this.outer.uriOf(prefix) ?? uri) === uri;
    let prefix = [this.outer.prefixOf(uri!), wish, "ns"].find((each) => each && isUsable(each));
    for (let serial = 2; !prefix; serial++)
      if (isUsable(`${wish || "ns"}${serial}`)) prefix = `${wish || "ns"}${serial}`;
    return this.take(prefix, uri!);
  }

  /** The name of an element. */
  nameFor(label: Label): Name {
    if (label.uri === null || label.chosenFor === this.serial) return label.name;
    const isBare = label.uri === "" || label.uri === this.defaultURI;
    label.chosenFor = this.serial;
    return (label.name = nameOf(isBare ? label.localName : `${this.prefixFor(label)}:${label.localName}`));
  }
}

/** The namespaces that the nodes on a queue use, in the order in which they first do. */
class Uses {
  readonly root: Label;
  /** A label for each namespace. The names of types count as elements, since the default namespace serves both. */
  readonly elements = new Map<string, Label>();
  readonly attributes = new Map<string, Label>();
  /** By prefix: the namespaces that the value itself binds it to, and the first of those that the root may declare. */
  readonly bindings = new Map<string, Set<string>>();
  readonly hoisted = new Map<string, string>();
  /** Whether an element has no prefix because its path has none. Such a one stays in the writer's default namespace. */
  hasBareNames = false;

  constructor({ items, length }: OutputQueue) {
    this.root = items[1] as Label;
    /** `ownFrom` is the depth of the outermost open element whose names come from the value, as a tree's do. */
    let [depth, ownFrom] = [0, Infinity];
    for (let at = 0; at < length; at += 3) {
      const [op, label, payload] = [items[at] as Op, items[at + 1] as Label | null, items[at + 2]];
      if (op === Op.Start && payload !== null) this.noteOpening(payload as Opening);
      if (op === Op.Start && (payload as Opening | null)?.mayHoist === false) ownFrom = Math.min(ownFrom, depth);
      if (op === Op.Start) depth++;
      else if (op === Op.End && --depth === ownFrom) ownFrom = Infinity;
      if (label !== null && (label.uri !== null || ownFrom === Infinity)) this.note(label, op === Op.Attribute);
      if (Array.isArray(payload))
        for (const part of payload as Exclude<Text, string>) if (typeof part !== "string") this.note(part, false);
    }
  }

  note(label: Label, isAttribute: boolean): void {
    const { uri } = label;
    const labels = isAttribute ? this.attributes : this.elements;
    if (uri === null) this.hasBareNames ||= !isAttribute && label.prefix === "" && !label.isIndifferent;
    else if (!labels.has(uri) && !(isAttribute && uri === "")) labels.set(uri, label);
  }

  private noteOpening({ bindings, mayHoist }: Opening): void {
    for (const [prefix, uri] of bindings) {
      entryOf(this.bindings, prefix, () => new Set()).add(uri);
      if (mayHoist && !this.hoisted.has(prefix)) this.hoisted.set(prefix, uri);
    }
  }
}
