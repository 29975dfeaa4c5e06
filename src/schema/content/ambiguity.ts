import { entryOf, NameMap } from "../../core/maps.js";
import { quote } from "../../core/strings.js";
import { ElementDeclaration } from "../components.js";
import { Problem } from "../problem.js";

import type { ContentModel } from "./model.js";
import { type Leaf, termFor, type Turn } from "./tree.js";

/** What two leaves both take, in words, or null. */
function overlap(first: Leaf, second: Leaf): string | null {
  const { term } = first;
  if (!(term instanceof ElementDeclaration)) {
    return second.term instanceof ElementDeclaration
      ? overlap(second, first)
      : term.overlaps(second.term)
        ? "an element"
        : null;
  }
  if (second.term instanceof ElementDeclaration && second.term.substitutes.length < term.substitutes.length)
    return overlap(second, first);
  const shared = term.substitutes.find(({ localName, namespaceURI }) => termFor(second, localName, namespaceURI));
  return shared === undefined ? null : `the element ${quote(shared.localName)}`;
}

/** Whether a counter always rules one of the two turns out: the inner one repeats a place that the outer one leaves. */
function isDecidedByCount(inner: Turn, outer: Turn): boolean {
  return inner !== outer && inner.isRepeat && inner.target.min === inner.target.max;
}

/**
 * Checks Element Declarations Consistent and Unique Particle Attribution (3.8.6). `spend` hears of the work, which is
 * quadratic only in the leaves that share a name or meet a wildcard.
 */
export function checkContentModel(
  { leaves, start, isAll }: ContentModel,
  spend: (steps: number) => void,
): Problem | null {
  const contested = new Set<Leaf>();
  const firstNamed = new NameMap<{ leaf: Leaf; declaration: ElementDeclaration }>();
  const wildcards = leaves.filter(({ term }) => !(term instanceof ElementDeclaration));
  // The members of the largest substitution group are looked up instead of listed, since many types may use a group of
  // thousands.
  const sizeOf = ({ term }: Leaf) => (term instanceof ElementDeclaration ? term.substitutes.length : 0);
  const largest = leaves.reduce<Leaf | null>(
    (most, leaf) => (sizeOf(leaf) > (most ? sizeOf(most) : 1) ? leaf : most),
    null,
  );
  for (const leaf of leaves) {
    spend(wildcards.length * (1 + sizeOf(leaf) / 50) + (leaf === largest ? 0 : sizeOf(leaf)));
    for (const other of wildcards) if (other !== leaf && overlap(leaf, other) !== null) contested.add(leaf).add(other);
    for (const declaration of leaf.term instanceof ElementDeclaration && leaf !== largest
      ? leaf.term.substitutes
      : []) {
      const { localName, namespaceURI } = declaration;

      const member = largest && (termFor(largest, localName, namespaceURI) as ElementDeclaration | undefined);
      const first = member ? { leaf: largest, declaration: member } : firstNamed.get(namespaceURI, localName);
      if (first === undefined) firstNamed.set(namespaceURI, localName, { leaf, declaration });
      else if (first.declaration.type === declaration.type) contested.add(leaf).add(first.leaf);
      else
        return new Problem(
          "cos-element-consistent",
          `The content has two elements named ${quote(localName)} with different types`,
        );
    }
  }
  if (contested.size === 0) return null;

  const firsts = new Map<Turn["target"], Leaf[]>();
  for (const from of isAll ? [null] : [null, ...leaves]) {
    const turns = (from ?? start).turns();
    spend(turns.length / 10);
    const ways = turns.flatMap((turn) => {
      const first = entryOf(firsts, turn.target, (target) => target.addFirst([]).filter((leaf) => contested.has(leaf)));
      return first.map((leaf) => ({ turn, leaf }));
    });
    spend(ways.length ** 2 / 20);
    for (const [index, outer] of ways.entries()) {
      for (let before = 0; before < index; before++) {
        const inner = ways[before];
        const shared =
          inner.leaf === outer.leaf || isDecidedByCount(inner.turn, outer.turn)
            ? null
            : overlap(inner.leaf, outer.leaf);
        if (shared !== null)
          return new Problem("cos-nonambig", `The content is ambiguous: ${shared} could match either of two particles`);
      }
    }
  }
  return null;
}
