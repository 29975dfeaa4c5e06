import type { Cursor } from "../core/cursor.js";
import { State } from "../core/node-type.js";
import { ForwardingCursor } from "../reader/walk/forwarding-cursor.js";
import { closeWalk, settle } from "../reader/walk/subtree.js";
import type { Part } from "./part.js";

/** The backend over another reader, which shows that reader's own slots. It serves only where no depth or field is to change. */
export class ReaderCursor extends ForwardingCursor {
  constructor(
    protected readonly part: Part,
    slots?: Pick<Cursor, "node" | "attributes" | "scope">,
  ) {
    super(part.walk.cursor, slots);
  }

  advance(): boolean {
    return this.part.advance();
  }

  override close(hasFailed: boolean): Promise<void> | undefined {
    const { part } = this;
    const { state, parent } = part.walk;
    if (!part.isWhole) return void part.release(hasFailed);
    if (state === State.EndOfFile || state === State.Error) return undefined;
    const closing = closeWalk(part.walk);
    if (parent !== null && !parent.needsAsync && !parent.family.isBusy && !hasFailed) settle(parent);
    return closing;
  }

  override nextChunk(): string {
    const chunk = this.forInner(() => super.nextChunk());
    this.node.isPartial = this.inner.node.isPartial;
    return chunk;
  }

  override holdElement(limit: number, validator: Cursor | null): void {
    this.forInner(() => super.holdElement(limit, validator ?? this.part.walk.family.validator));
  }

  /** An error of the other reader's cursor ends that reader too. */
  private forInner<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw this.part.walk.fail(error);
    }
  }

  passText(onlySpace: boolean): void {
    this.inner.passText?.(onlySpace);
  }

  readLeaf(): string | null {
    return this.inner.readLeaf?.() ?? null;
  }
}
