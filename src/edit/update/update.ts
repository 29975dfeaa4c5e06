import { isStackOverflow, XmlError } from "../../core/errors.js";
import { scopeAt } from "../../dom/elements.js";
import { type AnyNode, nodeNameOf } from "../../dom/any-node.js";
import { Plan } from "../../objects/compile/plan.js";
import { readObject } from "../../objects/read-object.js";
import type { ObjectOptions } from "../../objects/types.js";
import { isSameValue } from "../../writer/objects/equal.js";
import { errorAt } from "../checks.js";
import type { EditedTree } from "../tree.js";
import { differenceOf, Forms, subjectOf, UNKNOWN } from "./forms.js";
import { FreshNodes, specOf } from "./fresh.js";
import { Journal } from "./journal.js";
import { WholeUpdater } from "./wholes.js";

/** Makes an element, or the root of a document, read as `value`. If that cannot be done, it throws and has changed nothing. */
export function updateNode(
  tree: EditedTree,
  start: AnyNode,
  value: unknown,
  shape: unknown,
  options: Pick<ObjectOptions, "namespaces" | "defaultNamespace">,
): void {
  const { kind } = new Plan(shape, options);
  const node = start.documentElement ?? start;
  const read = (element: AnyNode): unknown =>
    readObject((element.parentNode === tree.document && start !== node ? start : element) as never, specOf(kind));
  const scope = scopeAt(node);
  const forms = new Forms({
    lookupNamespace: (prefix) => options.namespaces?.[prefix] ?? scope.lookup(prefix) ?? null,
  });
  const [journal, freshNodes] = [new Journal(tree.original), new FreshNodes(tree.markup, options.namespaces)];
  const updater = new WholeUpdater(forms, journal, freshNodes);
  try {
    let old = UNKNOWN;
    let misfit: XmlError | undefined;
    try {
      const had = read(node);
      if (isSameValue(had, value)) return;
      old = forms.of(kind, had, "");
    } catch (error) {
      // A bad or missing value can be mended, but a document of another format must not be overwritten.
      if (!(error instanceof XmlError) || error.code === "NAME_MISMATCH") throw error;
      misfit = error;
    }
    const wanted = forms.of(kind, value, "");
    const parent = node.parentNode!;
    const fresh = (): AnyNode => freshNodes.element(parent, kind, wanted.value, nodeNameOf(node));
    let result = node;
    if (!updater.update({ node, old, wanted, trail: "", fresh, outer: null }, kind)) {
      if (misfit !== undefined) throw misfit;
      journal.insert(parent, (result = fresh()), node);
      journal.remove(node);
    }
    const [trail, form] = differenceOf(forms.of(kind, read(result), ""), wanted, updater.demanded) ?? [];
    if (form === undefined) return;
    if (form.drifts === "unwritten")
      throw new TypeError(`${subjectOf(trail!)} has changed, but its field cannot be written.`);
    const advice = "Check that keys for the same node agree, and that the value is one that its field can read.";
    throw errorAt(result, "INVALID_VALUE", `${subjectOf(trail!)} would read back as another`, advice);
  } catch (error) {
    journal.undo();
    throw isStackOverflow(error)
      ? new XmlError("INVALID_VALUE", "The value contains itself, or is nested too deeply")
      : error;
  }
}
