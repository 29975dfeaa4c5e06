/** A constructor that gives back its argument, so that a subclass puts its private field on that object. */
const Given = function (value: object) {
  return value;
} as unknown as new (value: object) => object;

/**
 * A number that a value keeps from its text, for writing: the places of a decimal, or the zone of a date. No comparison,
 * copy or print of the value sees a private field, and it costs a fraction of an entry in a `WeakMap`.
 */
export class Spelling extends Given {
  readonly #number: number;

  private constructor(value: object, number: number) {
    super(value);
    this.#number = number;
  }

  static keep<Value extends object>(value: Value, number: number): Value {
    return new Spelling(value, number) as unknown as Value;
  }

  static of(value: object): number | undefined {
    return #number in value ? value.#number : undefined;
  }
}
