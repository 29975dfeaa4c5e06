import { type AnyNode, isCharacterData, nodeNameOf } from "../../dom/any-node.js";
import { compileKind } from "../../objects/compile/compile.js";
import { Is, type Shape, type WholeKind } from "../../objects/compile/model.js";
import { NO_NAMESPACES } from "../../objects/compile/namespaces.js";
import { FieldSpec } from "../../objects/specs.js";
import { childrenOf } from "../links.js";
import { isSpace } from "../print/layout.js";
import { isDeclarationKey, trailOf } from "./forms.js";
import { updateList } from "./lists.js";
import { isElement, textOf } from "./matches.js";
import { type Task, Updater } from "./updater.js";

/** An element's children as a tree has them: each element, and all the text between two of those. */
function treeChildrenOf(element: AnyNode): AnyNode[][] {
  const groups: AnyNode[][] = [];
  for (const child of childrenOf(element)) {
    if (isCharacterData(child) && isCharacterData(groups.at(-1)?.[0] ?? null)) groups.at(-1)!.push(child);
    else if (isElement(child) || (isCharacterData(child) && child.data !== "")) groups.push([child]);
  }
  return groups;
}

/** Adds the kinds that hold all that is below their element: trees, markup, and data without a shape. */
export class WholeUpdater extends Updater {
  protected updateWhole(task: Task, kind: WholeKind): boolean {
    const { journal } = this;
    const { node } = task;
    if (!isElement(node) || kind === "text") return this.refill(node, task.fresh());
    if (kind === "object") return this.updateData(task);
    if (kind === "tree") return this.updateTree(task);
    const fresh = kind === "innerXml" ? task.fresh() : undefined;
    if (fresh === undefined) return false;
    journal.keepSpace(node);
    for (const child of childrenOf(node)) journal.remove(child);
    for (const child of childrenOf(fresh)) journal.insert(node, journal.adopt(child, node), null);
    return true;
  }

  private updateTree(task: Task): boolean {
    const { journal } = this;
    const { node, wanted, trail } = task;
    const old = task.old.parts ? task.old : this.formAt(node, TREE);
    const fresh = old.key === wanted.key ? task.fresh() : undefined;
    if (fresh === undefined) return false;
    for (const each of Array.from(node.attributes))
      if (!isDeclarationKey(nodeNameOf(each)) && !wanted.parts!.has(`@${nodeNameOf(each)}`)) journal.remove(each);
    for (const each of Array.from(fresh.attributes)) {
      const key = `@${nodeNameOf(each)}`;
      if (old.parts!.get(key)?.id === wanted.parts!.get(key)?.id) continue;
      journal.declareFor(each, node);
      journal.copyAttribute(node, each);
    }
    const [olds, news] = [old, wanted].map(({ parts }) => parts!.get("children")!.items!);
    const [groups, made] = [treeChildrenOf(node), treeChildrenOf(fresh).map(([first]) => first)];
    journal.keepSpace(node);
    updateList(journal, {
      olds,
      news,
      nodesOf: (at) => groups[at].filter(({ parentNode }) => parentNode !== null),
      update: (at, index) => {
        const [[first, ...others], form] = [groups[at], news[index]];
        if (olds[at].id === form.id || isElement(first) !== isElement(made[index])) return olds[at].id === form.id;
        if (isElement(first))
          return this.updateTree({
            node: first,
            old: olds[at],
            wanted: form,
            trail: trailOf(trailOf(trail, "children"), index),
            fresh: () => made[index],
            outer: null,
          });
        for (const other of others) journal.remove(other);
        return (journal.setText(first, form.value as string), true);
      },
      make: (index) => journal.adopt(made[index], node),
      start: () => (journal.insert(node, journal.adopt(made[0], node), null), made[0]),
      remove: (child) => journal.remove(child),
      separatesTexts: false,
    });
    return true;
  }

  /** It goes by a shape that has a field for each key of either value. */
  private updateData(task: Task): boolean {
    const { node, old, wanted, trail } = task;
    const keys = [
      ...new Set([...wanted.parts!.keys(), ...(old.parts ?? this.formAt(node, DATA).parts)!.keys()]),
    ].filter((key) => key !== "#text");
    const specOf = (key: string) =>
      key.startsWith("@") ? new FieldSpec("optional", key, "string") : new FieldSpec("many", key, "object");
    const shape = compileKind(Object.fromEntries(keys.map((key) => [key, specOf(key)])), NO_NAMESPACES) as Shape;
    const text = (wanted.parts!.get("#text")?.value as string | undefined) ?? "";
    if (text !== "") this.journal.keepSpace(node);
    for (const field of shape.fields) {
      const [had, form] = [old, wanted].map(
        ({ parts }) => parts?.get(field.key) ?? this.forms.ofField(field, null, trail),
      );
      if (old.parts === undefined || had.id !== form.id)
        this.updateField(this.siteOf(task, shape, field), old.parts ? had : old, form, trailOf(trail, field.key));
    }
    const isIndentation =
      text === "" &&
      childrenOf(node).some(isElement) &&
      childrenOf(node).every((child) => !isCharacterData(child) || isSpace(child));
    if (!isIndentation && textOf(node) !== text) this.journal.setText(node, text);
    return true;
  }
}

const TREE = { is: Is.Whole, name: "tree" } as const;
const DATA = { is: Is.Whole, name: "object" } as const;
