import { type AnyNode, DomType } from "../../dom/any-node.js";
import { caseByName } from "../../objects/collect/choose.js";
import { type Field, Is, type Shape } from "../../objects/compile/model.js";
import { keepsSpace } from "../given.js";
import { childrenOf } from "../links.js";
import { isSpace } from "../print/layout.js";
import { enteredBy, isElement, namedAs } from "./matches.js";

// Where a new child goes. Each function gives the node to put it before, and keeps comments beside what they are about.

const isComment = (node: AnyNode | null): node is AnyNode => node?.nodeType === DomType.Comment;
const isBreak = (node: AnyNode | null): node is AnyNode => node !== null && isSpace(node) && node.data.includes("\n");

/** After a node, and after a comment that ends its line. */
export function placeAfter({ nextSibling: next, parentNode }: AnyNode): AnyNode | null {
  if (keepsSpace.has(parentNode!)) return next;
  const comment = next !== null && isSpace(next) && !next.data.includes("\n") ? next.nextSibling : next;
  return isComment(comment) && isBreak(comment.nextSibling) ? comment.nextSibling.nextSibling : next;
}

/** Before a node, and before the comments on the lines above it. */
export function placeBefore(node: AnyNode): AnyNode {
  if (keepsSpace.has(node.parentNode!)) return node;
  for (
    let comment;
    isBreak(node.previousSibling) &&
    isComment((comment = node.previousSibling.previousSibling)) &&
    isBreak(comment.previousSibling);
  )
    node = comment;
  return node;
}

/** The order in which a shape writes the children of `parent`, which is `depth` steps below the shape's own element. */
export class ChildOrder {
  private readonly ranks = new Map<AnyNode, number>();

  constructor(
    host: AnyNode,
    private readonly shape: Shape,
    private readonly parent: AnyNode,
    depth: number,
  ) {
    // A wildcard comes first here, so that the other fields overrule it.
    const named = shape.fields.filter(({ count }) => count !== "otherElements" && count !== "exists").reverse();
    for (const field of [...shape.otherElements, ...named])
      for (const child of enteredBy(host, field, depth + 1)) this.ranks.set(child, this.rankOf(field, child));
  }

  private rankOf({ key, index, kind }: Field, child: AnyNode): number {
    const [{ order = [] }, { fields }] = [this.shape.options, this.shape];
    const own = kind.is === Is.Choice && isElement(child) ? caseByName(kind, namedAs(child))?.key : undefined;
    const at = order.findIndex(
      (item) => item === key || (key === "content" && typeof item !== "string" && item.includes(own!)),
    );
    return at < 0 ? index : fields.length + at;
  }

  /** Behind `from` and all that the shape writes earlier, or else before all that it writes later. Undefined if it knows no child. */
  placeOf(field: Field, child: AnyNode, from: AnyNode | null, isFirst: boolean): AnyNode | null | undefined {
    const { ranks } = this;
    const rank = this.rankOf(field, child);
    const known = childrenOf(this.parent).filter((each) => each !== child && (ranks.has(each) || each === from));
    const last = known.findLast((each) => each === from || ranks.get(each)! < rank + Number(from === null && !isFirst));
    ranks.set(child, rank);
    return last ? placeAfter(last) : known.length > 0 ? placeBefore(known[0]) : undefined;
  }
}
