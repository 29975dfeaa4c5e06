import type { Slot } from "../core/slot.js";
import { scalarFunction } from "./functions.js";
import { type Namespaces, type NameTest, parseNameTest, passesAttribute } from "./names.js";
import { PathSyntaxError, type PathText } from "./path-text.js";
import type { TagTest, Tag } from "./steps.js";
import { ARITHMETIC, COMPARISONS, parseNumber, toBoolean, toNumber, toText, type Value, ValueSet } from "./values.js";

// XPath's expressions, as far as a start tag can answer them.

interface Expression {
  evaluate(tag: Tag, position: number): Value;
  readonly givesNumber?: boolean;
  readonly constant?: string | number;
  readonly attribute?: NameTest;
  readonly onlyValue?: TagTest["onlyValue"];
  readonly fixed?: TagTest["fixed"];
}

class AttributeValues extends ValueSet {
  constructor(private readonly slots: readonly Slot[]) {
    super();
  }

  get size(): number {
    return this.slots.length;
  }

  get strings(): readonly string[] {
    return this.slots.map((slot) => slot.value);
  }

  firstString(): string {
    return this.slots.at(0)?.value ?? "";
  }
}

function attributesIn({ node, attributes }: Tag, test: NameTest): Slot[] {
  return attributes.filter(
    (slot, index) => index < node.attributeCount && test.matches(slot) && passesAttribute(test, slot),
  );
}

const NAME_FUNCTIONS = new Map<string, (node: Slot) => string>([
  ["name", (node) => node.name.qualified],
  ["local-name", (node) => node.name.localName],
  ["namespace-uri", (node) => node.namespaceURI],
]);

/** The binary operators, from those that bind least. */
const LEVELS = [/or(?![\w-])/y, /and(?![\w-])/y, /!?=/y, /[<>]=?/y, /[+-]/y, /\*|(?:div|mod)(?![\w-])/y];

const constant = (value: string | number): Expression => ({
  evaluate: () => value,
  constant: value,
  givesNumber: typeof value === "number",
});

function junction(operator: "or" | "and", operands: readonly Expression[]): Expression {
  if (operator === "or") return { evaluate: (tag, at) => operands.some((each) => toBoolean(each.evaluate(tag, at))) };
  return {
    evaluate: (tag, at) => operands.every((each) => toBoolean(each.evaluate(tag, at))),
    fixed: operands.flatMap(({ fixed = [] }) => fixed),
  };
}

/** Several operators of one level, from left to right. */
function series(operators: readonly string[], operands: readonly Expression[]): Expression {
  let soFar: Value;
  const left: Expression = { evaluate: () => soFar };
  const steps = operators.map((operator, index) => operation(operator, left, operands[index + 1]));
  return {
    evaluate(tag, at) {
      soFar = operands[0].evaluate(tag, at);
      for (const step of steps) soFar = step.evaluate(tag, at);
      return soFar;
    },
    givesNumber: steps[0].givesNumber,
  };
}

function operation(operator: string, left: Expression, right: Expression): Expression {
  if (operator in ARITHMETIC) {
    const reckon = ARITHMETIC[operator as keyof typeof ARITHMETIC];
    return {
      evaluate: (tag, at) => reckon(toNumber(left.evaluate(tag, at)), toNumber(right.evaluate(tag, at))),
      givesNumber: true,
    };
  }
  const compare = COMPARISONS[operator as keyof typeof COMPARISONS];
  const [{ attribute }, { constant: value }] = [left, right];
  const fixed =
    operator === "=" && attribute && value !== undefined ? [{ attribute, value: toText(value) }] : undefined;
  const onlyValue = operator === "=" && attribute && typeof value === "string" ? { attribute, value } : undefined;
  return { evaluate: (tag, at) => compare(left.evaluate(tag, at), right.evaluate(tag, at)), onlyValue, fixed };
}

const ONLY_TAG = "A test sees only the start tag: its name, its attributes and its position";

const BY_CONTENT =
  'To pick by a child\'s value, read all with many() and filter them, or look it up in keyed(), as in keyed("dep", "id", fields)';

/** Operands and operators nest to this depth at most, since they are parsed and evaluated by recursion. */
const DEEPEST = 200;

class PredicateParser {
  usesPosition = false;
  usesAttributes = false;
  private depth = 0;

  constructor(
    private readonly text: PathText,
    private readonly namespaces: Namespaces,
  ) {}

  expression(level = 0): Expression {
    if (level === LEVELS.length) return this.operand();
    const operands = [this.expression(level + 1)];
    const operators: string[] = [];
    for (let operator; (operator = this.text.match(LEVELS[level])) !== undefined; operators.push(operator))
      operands.push(this.expression(level + 1));
    if (operators.length === 0) return operands[0];
    if (operators[0] === "or" || operators[0] === "and") return junction(operators[0], operands);
    return operators.length === 1 ? operation(operators[0], operands[0], operands[1]) : series(operators, operands);
  }

  private operand(): Expression {
    if (++this.depth > DEEPEST) throw new PathSyntaxError(`is nested more than ${DEEPEST} deep`);
    const operand = this.bareOperand();
    this.depth--;
    return operand;
  }

  private bareOperand(): Expression {
    const { text } = this;
    if (text.take("-")) return operation("*", constant(-1), this.operand());
    if (text.take("(")) {
      const inner = this.expression();
      text.expect(")");
      return inner;
    }
    if (text.take("@")) {
      const attribute = parseNameTest(text.nameTest(), this.namespaces, true);
      this.usesAttributes = true;
      return { evaluate: (tag) => new AttributeValues(attributesIn(tag, attribute)), attribute };
    }
    const literal = text.match(/"[^"]*"|'[^']*'|\d+(?:\.\d*)?|\.\d+/y);
    if (literal !== undefined) return constant(/^["']/.test(literal) ? literal.slice(1, -1) : Number(literal));
    const name = text.sees(".") ? "." : text.nameTest();
    if (!text.take("(")) throw new PathSyntaxError(`tests the content of an element. ${ONLY_TAG}. ${BY_CONTENT}`);
    const operands: Expression[] = [];
    while (!text.take(")")) {
      if (operands.length > 0) text.expect(",");
      operands.push(this.expression());
    }
    return this.call(name, operands);
  }

  private call(name: string, operands: readonly Expression[]): Expression {
    const attribute = operands.length === 1 ? operands[0].attribute : undefined;
    const nameFunction = NAME_FUNCTIONS.get(name);
    if (nameFunction && operands.length === 0) return { evaluate: (tag) => nameFunction(tag.node) };
    if (nameFunction && attribute)
      return { evaluate: (tag) => attributesIn(tag, attribute).map(nameFunction).at(0) ?? "" };
    if (attribute && (name === "count" || name === "sum")) {
      const worth = name === "count" ? () => 1 : (slot: Slot) => parseNumber(slot.value);
      return {
        evaluate: (tag) => attributesIn(tag, attribute).reduce((sum, slot) => sum + worth(slot), 0),
        givesNumber: true,
      };
    }
    if (name === "position" && operands.length === 0) {
      this.usesPosition = true;
      return { evaluate: (_, position) => position, givesNumber: true };
    }
    const known = scalarFunction(name);
    // Without its argument, a function would take the element's text.
    if (!known || operands.length < Math.max(known.least, Math.min(known.most, 1)) || operands.length > known.most) {
      throw new PathSyntaxError(`cannot call ${name}() like this. ${ONLY_TAG}`);
    }
    const { call, givesNumber } = known;
    return { evaluate: (tag, at) => call(operands.map((operand) => operand.evaluate(tag, at))), givesNumber };
  }
}

// [8] Predicate ::= '[' Expr ']'
/** Parses a predicate, from just after its opening bracket. */
export function parsePredicate(text: PathText, namespaces: Namespaces): TagTest {
  const start = text.pos;
  const parser = new PredicateParser(text, namespaces);
  const expression = parser.expression();
  const { givesNumber = false, constant: value, onlyValue, fixed } = expression;
  const source = text.source.slice(start, text.pos);
  text.expect("]");
  return {
    key: source.includes(":") ? JSON.stringify([source, ...namespaces]) : source,
    usesPosition: parser.usesPosition || givesNumber,
    usesAttributes: parser.usesAttributes,
    holds: (tag, at) => (givesNumber ? expression.evaluate(tag, at) === at : toBoolean(expression.evaluate(tag, at))),
    onlyPosition: typeof value === "number" ? value : undefined,
    onlyValue,
    fixed,
  };
}
