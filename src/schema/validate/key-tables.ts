import { ownString, quote } from "../../core/strings.js";
import type { IdentityConstraint } from "../components.js";
import { Problem } from "../problem.js";
import type { Frame } from "./frame.js";
import type { Reporter, Culprit } from "./reporter.js";

/** A constraint at work below one element. */
export class KeyScope {
  /** For a key or unique: the values so far. */
  values: Set<string> | null = null;
  /** For a keyref: the first use of each value that was not known by then. */
  uses: Map<string, { readonly site: Culprit; readonly texts: readonly string[] }> | null = null;
  /** For a keyref: the scope of the key that it refers to, if the same element has that key. */
  key: KeyScope | undefined = undefined;
  /** The number of the last element that its selector chose. */
  lastChosen = -1;

  constructor(
    readonly constraint: IdentityConstraint,
    readonly frame: Frame,
  ) {}
}

/**
 * The values of a key that an element inherits from those below it. A value that came twice maps to false, and does not
 * count.
 */
type Table = Map<string, boolean>;

export const describeConstraint = ({ kind, localName }: IdentityConstraint): string =>
  `the ${kind === "unique" ? "unique constraint" : kind} ${quote(localName)}`;
const show = (texts: readonly string[]): string => texts.map(quote).join(", ");

// 3.11.5 Identity-constraint Table
/** The open scopes, and the values that have been found in them. */
export class KeyTables {
  readonly scopes: KeyScope[] = [];
  /** The keys of which some value is not known. A reference that finds none may have meant that one. */
  readonly spoilt = new Set<IdentityConstraint>();
  /** The tables of the open elements, by depth. */
  private readonly tables: (Map<IdentityConstraint, Table> | undefined)[] = [];

  /** By constraint: how many of its scopes are open, and how many open scopes refer to it. */
  private readonly openCounts = new Map<IdentityConstraint, number>();
  private readonly useCounts = new Map<IdentityConstraint | null, number>();

  constructor(private readonly reporter: Reporter) {}

  private count({ constraint }: KeyScope, change: number): void {
    this.openCounts.set(constraint, (this.openCounts.get(constraint) ?? 0) + change);
    this.useCounts.set(constraint.refers, (this.useCounts.get(constraint.refers) ?? 0) + change);
  }

  /** Whether a scope further out chooses every element that a new one would, so that it finds every fault too. */
  private isCovered(constraint: IdentityConstraint): boolean {
    const { kind, isReferred, selector } = constraint;
    return (
      kind !== "keyref" && !isReferred && this.openCounts.get(constraint)! > 0 && selector.every(({ isDeep }) => isDeep)
    );
  }

  open(frame: Frame, constraints: readonly IdentityConstraint[]): KeyScope[] {
    const opened = constraints
      .filter((each) => !this.isCovered(each))
      .map((constraint) => new KeyScope(constraint, frame));
    for (const scope of opened) {
      const { refers } = scope.constraint;
      if (refers !== null) scope.key = opened.find(({ constraint }) => constraint === refers);
      this.scopes.push(scope);
      this.count(scope, 1);
    }
    return opened;
  }

  /** Takes in the fields of an element that the scope's selector has chosen. */
  add(scope: KeyScope, frame: Frame, keys: readonly string[], texts: readonly string[]): void {
    const { constraint } = scope;
    const value = keys.length === 1 ? keys[0] : JSON.stringify(keys);
    if (constraint.kind === "keyref") {
      if (scope.key?.values?.has(value) || scope.uses?.has(value)) return;
      (scope.uses ??= new Map()).set(ownString(value), {
        site: this.reporter.siteOf(frame, null),
        texts: texts.map(ownString),
      });
      return;
    }
    const values = (scope.values ??= new Set());
    if (values.size < values.add(ownString(value)).size) return;
    const rule = `cvc-identity-constraint.${constraint.kind === "key" ? "4.2.2" : "4.1"}`;
    this.reporter.report(
      new Problem(rule, `The value ${show(texts)} is used twice, which ${describeConstraint(constraint)} forbids`),
      frame,
    );
  }

  /** Called at an end tag. Returns the scopes that end with it, or null if there are none. */
  close(frame: Frame): KeyScope[] | null {
    const { scopes } = this;
    let first = scopes.length;
    while (first > 0 && scopes[first - 1].frame === frame) first--;
    let tables = frame.depth < this.tables.length ? this.tables[frame.depth] : undefined;
    if (first === scopes.length && tables === undefined) return null;
    if (tables !== undefined) this.tables[frame.depth] = undefined;
    const closed = scopes.splice(first);
    for (const scope of closed) this.count(scope, -1);
    for (const scope of closed) if (scope.uses !== null) this.checkUses(scope, tables?.get(scope.constraint.refers!));
    if (scopes.length === 0) this.spoilt.clear();

    // A keyref further up may use the values of a key down here.
    for (const { constraint, values } of closed) {
      if (values === null || !this.isWanted(constraint)) continue;
      const table = (tables ??= new Map<IdentityConstraint, Table>()).get(constraint) ?? new Map<string, boolean>();
      for (const value of values) table.set(value, true);
      tables.set(constraint, table);
    }
    for (const [key, table] of tables ?? []) if (this.isWanted(key)) this.handUp(key, table, frame.depth - 1);
    return closed;
  }

  private checkUses({ constraint, frame, uses, key }: KeyScope, table: Table | undefined): void {
    const refers = constraint.refers!;
    if (this.spoilt.has(refers)) return;
    for (const [value, { site, texts }] of uses!) {
      if (key?.values?.has(value) || table?.get(value)) continue;
      frame.validity = "invalid";
      this.reporter.reportAt(
        new Problem(
          "cvc-identity-constraint.4.3",
          `${show(texts)} is no value of ${describeConstraint(refers)}, as ${describeConstraint(constraint)} requires`,
        ),
        site,
      );
    }
  }

  private isWanted(key: IdentityConstraint): boolean {
    return this.useCounts.get(key)! > 0;
  }

  private handUp(key: IdentityConstraint, table: Table, depth: number): void {
    const above = (this.tables[depth] ??= new Map<IdentityConstraint, Table>());
    const known = above.get(key);
    if (known === undefined) above.set(key, table);
    else for (const [value, counts] of table) if (counts) known.set(value, !known.has(value));
  }
}
