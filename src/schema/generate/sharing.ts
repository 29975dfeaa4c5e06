import { entryOf } from "../../core/maps.js";
import type { Member } from "./module.js";

/** Fewer members than this are written out wherever they stand. */
export const LEAST_SHARED = 8;

/** Members that always come together, as those of an attribute group or a model group do. */
export type Run = Member[];

export const textOf = ({ key, type, code, path = "" }: Member): string => `${key}\n${type}\n${code}\n${path}`;

/**
 * Replaces, in each list, the members that it shares with other lists by their run. So the module grows in proportion
 * to the schema. With `keepsOrder`, only members that stand next to each other in every list form a run.
 */
export function withSharedRuns(lists: readonly (readonly Member[])[], keepsOrder: boolean): (Member | Run)[][] {
  const texts = lists.map((list) => list.map((member) => `${textOf(member)}\n${member.doc ?? ""}`));
  // For each member, the lists that have it. `after` is the member that comes before it in all of them, if one does.
  const uses = new Map<string, { member: Member; lists: number[]; after: string | undefined }>();
  for (const [at, list] of lists.entries()) {
    for (const [index, text] of texts[at].entries()) {
      const after = index === 0 ? undefined : texts[at][index - 1];
      const use = entryOf(uses, text, () => ({ member: list[index], lists: [], after }));
      use.lists.push(at);
      if (use.after !== after) use.after = undefined;
    }
  }
  const runs = new Map<string, Run>();
  const runOf = new Map<string, Run>();
  for (const [text, use] of uses) {
    if (use.lists.length < 2) continue;
    const key = use.lists.join();
    if (keepsOrder && runs.get(key) !== runOf.get(use.after ?? "")) runs.delete(key);
    const run = entryOf(runs, key, () => []);
    run.push(use.member);
    runOf.set(text, run);
  }
  return lists.map((list, at) => [
    ...new Set(
      list.map((member, index) => {
        const run = runOf.get(texts[at][index]);
        return run !== undefined && run.length >= LEAST_SHARED ? run : member;
      }),
    ),
  ]);
}
