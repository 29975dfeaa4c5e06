import { Anchor, type CharTest, type Expression, parsePattern } from "./parse.js";

/**
 * A state of the nondeterministic automaton: it takes a character and leads to one state, or leads to several at once.
 */
interface State {
  readonly id: number;
  readonly test: CharTest | null;
  readonly next: State[];
  /** For an anchor, which takes no character: where it lets the search go on. Otherwise 0. */
  readonly anchor: number;
  /** The number of the last search that visited this state. */
  visit: number;
}

/**
 * The states that some text leads to. Where each character leads from there is worked out once, when it is first met.
 */
class StateSet {
  readonly byAscii = new Array<StateSet | undefined>(128);
  byOther: Map<number, StateSet> | undefined = undefined;
  /** Where this set leads once anchors are passed, by the bits of the anchors that hold. */
  byAnchors: (StateSet | undefined)[] | undefined = undefined;

  constructor(
    readonly states: readonly State[],
    readonly accepts: boolean,
  ) {}
}

/** How much the sets of one pattern may hold, in about eight bytes each, before they are forgotten. */
const MOST_REMEMBERED = 200_000;

function sizeOf(expression: Expression): number {
  if (expression.kind === "char" || expression.kind === "anchor") return 1;
  if (expression.kind !== "repeat") return expression.parts.reduce((size, part) => size + sizeOf(part), 1);
  return 1 + (sizeOf(expression.body) + 1) * (expression.max === Infinity ? expression.min + 1 : expression.max);
}

/** A pattern facet. It never backtracks, so it takes linear time for any value. */
export class Pattern {
  /** The most states that the pattern's automaton can have. */
  readonly size: number;
  private readonly expression: Expression;
  /** For a pattern such as `.{1,100000}`: the class with a star. The length is then counted instead of spelt out. */
  private readonly length: { readonly min: number; readonly max: number } | null = null;

  private stateCount = 0;
  private readonly end = this.state(null, []);
  private first: State | null = null;
  private start: StateSet | null = null;
  private readonly sets = new Map<string, StateSet>();
  private remembered = 0;
  private visit = 0;
  private hasAnchors = false;

  /** Throws `PatternSyntaxError` when it is malformed. */
  constructor(
    readonly source: string,
    readonly isLoose = false,
  ) {
    const expression = (this.expression = parsePattern(source, isLoose));
    if (expression.kind === "repeat" && expression.body.kind === "char") {
      this.length = expression;
      this.expression = { ...expression, min: 0, max: Infinity };
    }
    this.size = sizeOf(this.expression);
  }

  /** Whether the text matches. With `isStart` it only asks whether some text that matches starts with this one. */
  matches(text: string, isStart = false): boolean {
    let set = (this.start ??= this.setOf([(this.first ??= this.build(this.expression, this.end))]));
    let count = 0;
    for (let index = 0; index < text.length; index++, count++) {
      let code = text.charCodeAt(index);
      if (this.hasAnchors) set = this.past(set, text, index);
      if (code < 128) set = set.byAscii[code] ??= this.after(set, code);
      else {
        code = text.codePointAt(index)!;
        if (code > 0xffff) index++;
        const next = set.byOther?.get(code) ?? this.after(set, code);
        (set.byOther ??= new Map()).set(code, next);
        set = next;
      }
    }
    if (isStart) return (set.accepts || set.states.length > 0) && count <= (this.length?.max ?? Infinity);
    if (this.hasAnchors) set = this.past(set, text, text.length);
    return set.accepts && (this.length === null || (count >= this.length.min && count <= this.length.max));
  }

  /** The set once the anchors that hold at `index` have been passed. */
  private past(set: StateSet, text: string, index: number): StateSet {
    const left = text.length - index;
    const ends = left === 0 ? Anchor.End | Anchor.LineEnd : left === 1 && text[index] === "\n" ? Anchor.LineEnd : 0;
    const anchors = ends | (index === 0 ? Anchor.Start : 0);
    if (anchors === 0) return set;
    return ((set.byAnchors ??= [])[anchors] ??= this.setOf(
      [...set.states, ...(set.accepts ? [this.end] : [])],
      anchors,
    ));
  }

  private state(test: CharTest | null, next: State[], anchor = 0): State {
    return { id: this.stateCount++, test, next, anchor, visit: 0 };
  }

  /** The state from which the expression leads to `next`. */
  private build(expression: Expression, next: State): State {
    switch (expression.kind) {
      case "char":
        return this.state(expression.test, [next]);
      case "anchor":
        this.hasAnchors = true;
        return this.state(() => false, [next], expression.at);
      case "sequence":
        return expression.parts.reduceRight((rest, part) => this.build(part, rest), next);
      case "choice":
        return this.state(
          null,
          expression.parts.map((part) => this.build(part, next)),
        );
      case "repeat": {
        const { body, min, max } = expression;
        let rest = next;
        if (max === Infinity) {
          rest = this.state(null, [next]);
          rest.next.push(this.build(body, rest));
        } else for (let left = max - min; left > 0; left--) rest = this.state(null, [next, this.build(body, rest)]);
        for (let left = min; left > 0; left--) rest = this.build(body, rest);
        return rest;
      }
    }
  }

  private after({ states }: StateSet, code: number): StateSet {
    this.remembered += 4;
    return this.setOf(states.filter((state) => state.test!(code)).map((state) => state.next[0]));
  }

  /** The set of all that `pending` leads to without a character, where these `anchors` hold. */
  private setOf(pending: State[], anchors = 0): StateSet {
    const visit = ++this.visit;
    const states: State[] = [];
    for (let state; (state = pending.pop()) !== undefined;) {
      if (state.visit === visit) continue;
      state.visit = visit;
      if (state.test !== null && (state.anchor & anchors) === 0) states.push(state);
      else for (const next of state.next) pending.push(next);
    }
    if (this.remembered > MOST_REMEMBERED) {
      this.sets.clear();
      this.start = null;
      this.remembered = 0;
    }
    const accepts = this.end.visit === visit;
    const key = `${accepts} ${Uint32Array.from(states, ({ id }) => id)
      .sort()
      .join()}`;
    let set = this.sets.get(key);
    if (set === undefined) {
      this.sets.set(key, (set = new StateSet(states, accepts)));
      this.remembered += 150 + 2 * states.length;
    }
    return set;
  }
}
