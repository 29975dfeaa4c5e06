import { ChildCounts } from "../../core/child-counts.js";
import type { Cursor } from "../../core/cursor.js";
import { NodeKind } from "../../core/node-type.js";

/** An open element. */
class Level {
  name = "";
  position = 1;
  /** Made when it is first asked for. */
  path = "";
  readonly children = new ChildCounts();
}

/**
 * The path to the cursor's node, such as `/order/item[3]`. Positions count only the start tags that were passed to
 * `enter`.
 */
export class ElementPath {
  /** The open elements by depth. The first entry stands for the document. */
  private readonly levels = [new Level()];
  /** The depth of the last element that was entered. */
  private depth = -1;

  constructor(private readonly cursor: Cursor) {}

  /** Takes in the cursor's start tag. */
  enter(): void {
    const { name, depth } = this.cursor.node;
    if (depth > this.depth + 1) this.catchUp(depth - 1);
    this.push(name.qualified, depth);
  }

  /** The path of the element at `depth`, which is open or has just ended. */
  pathOf(depth: number): string {
    const { levels } = this;
    this.catchUp(depth);
    let known = depth + 1;
    while (known > 0 && levels[known].path === "") known--;
    for (; known <= depth; known++) {
      const level = levels[known + 1];
      level.path = `${levels[known].path}/${level.name}${level.position > 1 ? `[${level.position}]` : ""}`;
    }
    return levels[depth + 1].path;
  }

  /** Enters the open elements, down to `depth`, whose start tags `enter` has not seen. */
  private catchUp(depth: number): void {
    const { cursor } = this;
    const { node } = cursor;
    for (let at = this.depth + 1; at <= depth; at++) {
      const isCurrent = at === node.depth && (node.kind === NodeKind.Element || node.kind === NodeKind.EndElement);
      this.push((isCurrent ? node : cursor.ancestorAt(at)).name.qualified, at);
    }
  }

  private push(name: string, depth: number): void {
    const { levels } = this;
    if (levels.length === depth + 1) levels.push(new Level());
    const level = levels[depth + 1];
    level.name = name;
    level.position = levels[depth].children.add(name);
    level.path = "";
    level.children.clear();
    this.depth = depth;
  }
}
