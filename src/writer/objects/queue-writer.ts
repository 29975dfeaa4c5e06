import { type Name, nameOf, Role } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import type { Serializer } from "../serializer.js";
import type { Label } from "./labels.js";
import { NamespaceChoice } from "./namespaces.js";
import type { WritePlan } from "./plan.js";
import { Op, type Opening, type QueuedSection, type OutputQueue, type Text } from "./output-queue.js";

/** Writes the nodes of a queue. */
export class QueueWriter {
  /** The prefixes, which are chosen when the first nodes are written. */
  names!: NamespaceChoice;
  private at = 0;
  private isOnRoot = true;

  constructor(
    private readonly writer: Serializer,
    private readonly queue: OutputQueue,
    private readonly plan: WritePlan,
  ) {}

  /** Empties the queue. `isWhole` says that no more nodes follow. False if it has paused, as with `mayPause` it does after each chunk. */
  write(isWhole: boolean, mayPause: boolean): boolean {
    const { writer, queue } = this;
    const { items, length } = queue;
    const { output } = writer;
    const { chunkCount } = output;
    if (this.isOnRoot) {
      writer.toContent();
      this.names = new NamespaceChoice(queue, isWhole, this.plan, writer.prefixes);
    }
    for (let { at } = this; at < length; at += 3) {
      if (mayPause && output.chunkCount !== chunkCount && !this.isOnRoot) return ((this.at = at), false);
      const label = items[at + 1] as Label;
      const payload = items[at + 2];
      switch (items[at] as Op) {
        case Op.Start:
          this.start(label, payload as Opening | null);
          break;
        case Op.Attribute:
          this.attribute(label, payload as Text);
          break;
        case Op.Leaf:
          writer.leaf(this.names.nameFor(label), label.uri, payload as string);
          break;
        case Op.Markup:
          writer.madeElement(payload as string);
          break;
        case Op.Text:
          this.text(payload as Text);
          break;
        case Op.End:
          writer.endElement(payload as boolean);
          break;
        case Op.Section:
          this.section(payload as QueuedSection);
      }
    }
    this.at = 0;
    queue.drop();
    return true;
  }

  private start(label: Label, opening: Opening | null): void {
    const name = this.names.nameFor(label);
    if (opening !== null || this.isOnRoot) this.startWithBindings(label, name, opening);
    else this.writer.startTag(name, label.uri ?? this.writer.prefixes.uriOf(name.prefix)!);
  }

  private startWithBindings(label: Label, usual: Name, opening: Opening | null): void {
    const { writer, names } = this;
    const declarations = this.isOnRoot && opening?.mayHoist !== false ? names.declarations : [];
    const bindings = new Map([...declarations, ...(opening?.bindings ?? [])]);
    const isTaken = (prefix: string) => (bindings.get(prefix) ?? label.uri) !== label.uri;
    let name = usual;
    if (label.uri !== null && label.uri !== "" && isTaken(name.prefix)) {
      let prefix = names.prefixFor(label);
      while (isTaken(prefix)) prefix += "_";
      name = nameOf(`${prefix}:${label.localName}`);
    }
    writer.startTag(name, label.uri ?? bindings.get(name.prefix) ?? writer.prefixes.uriOf(name.prefix)!);
    // Namespace declarations are written before the other attributes. Those of a tree keep their places among its
    // attributes.
    for (const [prefix] of declarations) writer.declare(prefix, bindings.get(prefix)!);
    for (const [prefix, uri] of bindings) writer.provide(prefix, uri);
    if (opening?.isMixed) writer.isMixed = true;
    this.isOnRoot = false;
  }

  private attribute(label: Label, text: Text): void {
    const { writer } = this;
    const { uri, localName, name } = label;
    if (typeof text === "string" && (uri === null ? name.role === Role.Plain : uri === ""))
      return writer.plainAttribute(this.names.nameFor(label), text);
    writer.startAttribute(uri === null ? label.prefix : uri && this.names.prefixFor(label), localName, uri);
    this.text(text);
    writer.endAttribute();
  }

  private text(text: Text): void {
    const { writer } = this;
    if (typeof text === "string") return writer.text(text);
    // Each prefix is declared before the tag ends.
    const parts = text.map((part) => (typeof part === "string" ? part : this.qualified(part)));
    writer.text(parts.join(""));
  }

  private qualified(label: Label): string {
    const { uri, localName, name } = label;
    if (uri === null) return name.qualified;
    const isKnown = uri === "" || this.writer.prefixes.prefixOf(uri) !== null;
    return this.writer.qualified({ localName, namespaceURI: uri, prefix: isKnown ? "" : this.names.prefixFor(label) });
  }

  private section({ kind, name, value }: QueuedSection): void {
    const { writer } = this;
    if (kind === NodeKind.Comment) writer.comment(value);
    else if (kind === NodeKind.CDATA) writer.cdata(value);
    else if (kind === NodeKind.EntityReference) writer.entityRef(name);
    else writer.instruction(name, value);
  }
}
