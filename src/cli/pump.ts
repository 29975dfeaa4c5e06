import { runAsync } from "../reader/walk/steps.js";
import type { Walk } from "../reader/walk/walk.js";
import { output } from "./output.js";

/**
 * Takes a walk to its end, and waits only for input, or for whoever reads the output. `visit` is called on each node.
 * If it starves, which it may do only before it has changed anything, it is called again with `isNew` false.
 */
export async function pump(walk: Walk, visit: (isNew: boolean) => void): Promise<void> {
  let isVisited = true;
  const step = (): boolean => {
    do {
      const isNew = isVisited;
      if (isNew && !walk.advance()) return false;
      isVisited = false;
      visit(isNew);
      isVisited = true;
    } while (output.writing === undefined);
    return true;
  };
  while (await runAsync(walk, () => step)) await output.writing;
}
