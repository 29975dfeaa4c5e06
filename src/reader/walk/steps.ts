import { STARVED } from "../../core/cursor.js";
import { InvalidOperationError } from "../../core/errors.js";
import { State } from "../../core/node-type.js";
import { settle } from "./subtree.js";
import type { Family, Walk } from "./walk.js";

/**
 * The moving part of a rule. It is synchronous, and keeps its progress outside itself: when a move starves, calling
 * the step again goes on from that move. This is how each rule is written once for the sync and the async forms.
 */
export type Step<Result> = () => Result;

/** Runs `first` to its end, then the step that `next` makes from its result. */
export function chain<First, Result>(first: Step<First>, next: (result: First) => Step<Result>): Step<Result> {
  let second: Step<Result> | undefined;
  return () => (second ??= next(first()))();
}

/** A step with nothing left to do. */
export function done<Result>(result: Result): Step<Result> {
  return () => result;
}

/** A step that moves past the current node and gives `result`. */
export function advanceWith<Result>(walk: Walk, result: Result): Step<Result> {
  return () => {
    walk.pass();
    return result;
  };
}

/** The error for a call on a reader that is busy with an async one, or whose record has expired. */
function refusal({ family }: Walk): InvalidOperationError {
  return new InvalidOperationError(
    family.isBusy
      ? "An asynchronous operation is already in progress."
      : "This record was closed when its loop went on. Take its values inside the loop, or use readObjects.",
  );
}

/** Guards a method that does not move: no async call may be unfinished. */
export function requireIdle(walk: Walk): Walk {
  if (walk.family.isBusy === true || walk.isExpired === true) throw refusal(walk);
  return walk;
}

/** Guards a method that moves synchronously: the reader must be idle, and its moves must not need to wait. */
export function requireSync(walk: Walk): Walk {
  if (requireIdle(walk).needsAsync === true) throw needsAsyncForm();
  return walk;
}

export function needsAsyncForm(): InvalidOperationError {
  return new InvalidOperationError("This reader's source is a stream, so use the …Async form of this call.");
}

/** Runs a rule as an async call. It waits only when the input runs out. */
export function runAsync<Result>(walk: Walk, rule: (walk: Walk) => Step<Result>): Promise<Result> {
  const { family } = walk;
  if (family.isBusy || walk.isExpired) return Promise.reject(refusal(walk));
  setBusy(family, true);
  let begun: Step<Result> | undefined;
  // What `chain` does, with one closure instead of three, since a loop comes here for every record.
  const step = (): Result => {
    if (begun === undefined) settle(walk);
    return (begun ??= rule(walk))();
  };
  try {
    // The call counts as unfinished until its promise is seen to settle, wherever the chunks happen to fall.
    const result = Promise.resolve(step());
    void result.then(() => setBusy(family, false));
    return result;
  } catch (error) {
    return refillAndRetry(walk, step, error).finally(() => setBusy(family, false));
  }
}

function setBusy(family: Family, isBusy: boolean): void {
  for (let at: Family | null = family; at !== null; at = at.inner) at.isBusy = isBusy;
}

async function refillAndRetry<Result>(walk: Walk, step: Step<Result>, obstacle: unknown): Promise<Result> {
  while (obstacle === STARVED) {
    await walk.cursor.refill!();
    if (walk.state === State.Closed) throw new InvalidOperationError("The reader was closed during this call.");
    try {
      return step();
    } catch (error) {
      obstacle = error;
    }
  }
  throw obstacle;
}
