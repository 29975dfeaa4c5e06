/** A `name="value"` pair of an XML declaration, or an identifier of a doctype. The reader shows both as attributes. */
export interface PseudoAttribute {
  readonly name: string;
  readonly value: string;
  readonly quote: number;
  readonly offset: number;
  readonly valueOffset: number;
}

const PAIR = /([A-Za-z]+)[ \t\n\r]*=[ \t\n\r]*("[^"]*"|'[^']*')/y;

/** The pair that starts at `offset`, or null. */
export function pseudoAttributeAt(text: string, offset: number): PseudoAttribute | null {
  PAIR.lastIndex = offset;
  const match = PAIR.exec(text);
  if (match === null) return null;
  const [, name, quoted] = match;
  const valueOffset = PAIR.lastIndex - quoted.length + 1;
  return { name, value: quoted.slice(1, -1), quote: quoted.charCodeAt(0), offset, valueOffset };
}

/** The index after the closing quote. */
export function endOf(attribute: PseudoAttribute): number {
  return attribute.valueOffset + attribute.value.length + 1;
}
