import { host } from "#host";
import { STARVED } from "../../core/cursor.js";
import type { Source } from "./source.js";

const CHARACTERS_PER_TURN = 500_000;
const COST_OF_ITEM = 200;

/** Makes an async call let timers and other requests have a turn now and then, even if its source never has to wait. */
export class Pace {
  /** The readers over the source. A move may starve only while they are busy with an async call. */
  family: { readonly isBusy: boolean } | null = null;
  private sinceTurn = 0;

  /** Counts a chunk or a node of this many characters. */
  count(length: number): void {
    this.sinceTurn += length + COST_OF_ITEM;
  }

  /** Starves if it is time to give the event loop a turn. */
  check(): void {
    if (this.sinceTurn < CHARACTERS_PER_TURN) return;
    if (this.family?.isBusy) throw STARVED;
    this.sinceTurn = 0;
  }

  /** Resolves when it is worth asking again, after starving. */
  wait(source: Pick<Source, "wait">): Promise<void> {
    if (this.sinceTurn < CHARACTERS_PER_TURN) return source.wait();
    this.sinceTurn = 0;
    return host.nextTurn();
  }
}
