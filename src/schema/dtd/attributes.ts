import type { Cursor } from "../../core/cursor.js";
import { Role, XML_NAMESPACE, XMLNS_NAMESPACE } from "../../core/names.js";
import { addAttribute, type Slot } from "../../core/slot.js";
import { alternatives, quote } from "../../core/strings.js";
import type { AttributeDefinition } from "../../text/dtd/declarations.js";
import { firstUnresolved, tokenizedValue } from "../../text/dtd/literals.js";
import { Problem } from "../problem.js";
import { AttributeFacts } from "../validate/attributes.js";
import type { Frame } from "../validate/frame.js";
import { notFixed } from "../validate/messages.js";
import type { References } from "../validate/references.js";
import type { Reporter } from "../validate/reporter.js";
import { undeclaredEntity } from "./flaws.js";
import type { ElementRule } from "./grammar.js";
import { malformedValue, TOKEN_TYPES } from "./values.js";

const factsOf = (facts: Partial<AttributeFacts>): AttributeFacts => Object.assign(new AttributeFacts(), facts);
const [VALID, INVALID] = [factsOf({ validity: "valid" }), factsOf({ validity: "invalid" })];
const SUPPLIED = factsOf({ validity: "valid", isDefault: true });

/** The facts of a default attribute that the parser did not know of, and that therefore has no place in the text. */
export const SUPPLIED_LATE = factsOf(SUPPLIED);

export const notStandalone = (why: string): Problem =>
  new Problem("Standalone Document Declaration", `The document says that it is standalone, but ${why}`);

// 3.3 Attribute-List Declarations
export class DtdAttributeCheck {
  /** Whether the document may not depend on external declarations. */
  isStandalone = false;

  constructor(
    private readonly cursor: Cursor,
    private readonly reporter: Reporter,
    private readonly references: References,
  ) {}

  /** Validates the attributes of the current start tag, and adds the defaults that the parser has not. */
  check(frame: Frame, { attributes: definitions, expected }: ElementRule): void {
    const { node, attributes } = this.cursor;
    let found = 0;
    let strays = 0;
    for (let index = 0; index < node.attributeCount; index++) {
      const slot = attributes[index];
      const definition = definitions.get(slot.name.qualified);
      if (definition === undefined) {
        strays++;
        this.refuseStray(frame, slot, definitions);
      } else {
        if (definition.presence !== "IMPLIED") found++;
        this.checkValue(frame, slot, definition);
      }
    }
    if (found < expected.length) this.supplyOthers(frame, expected, strays);
  }

  private refuse(problem: Problem, frame: Frame, slot: Slot): void {
    this.reporter.report(problem, frame, slot);
    slot.schema = INVALID;
  }

  private refuseStray(frame: Frame, slot: Slot, definitions: ElementRule["attributes"]): void {
    const given = this.names();
    const choices = [...definitions.keys()].filter((name) => !given.has(name)).map(quote);
    const reason = `The attribute ${quote(slot.name.qualified)} is not allowed here`;
    slot.schema = null;
    this.refuse(
      new Problem("Attribute Value Type", choices.length > 0 ? `${reason}. Expected ${alternatives(choices)}` : reason),
      frame,
      slot,
    );
  }

  private names(): Set<string> {
    const { node, attributes } = this.cursor;
    return new Set(attributes.slice(0, node.attributeCount).map(({ name }) => name.qualified));
  }

  private checkValue(frame: Frame, slot: Slot, definition: AttributeDefinition): void {
    const { type, presence, place } = definition;
    slot.schema = slot.isDefault ? SUPPLIED : VALID;
    if (slot.isDefault && this.isStandalone && place.entity !== "")
      return this.refuse(notStandalone("this default comes from an external declaration"), frame, slot);
    if (slot.unresolved !== null && slot.value.includes("&"))
      return this.refuse(undeclaredEntity(firstUnresolved(slot.value, slot.unresolved)), frame, slot);
    if (type === "CDATA" && presence !== "FIXED") return;

    let { value } = slot;
    // Most values are right as they stand, and only a list can then have a space.
    let problem = malformedValue(definition, value);
    if (problem !== null) {
      slot.setValue((value = tokenizedValue(value)));
      problem = malformedValue(definition, value);
    }
    if (problem !== null) {
      if (type === "ID") this.references.addId(value);
      // A wrong default has been reported with the DTD.
      if (!slot.isDefault || value !== definition.value) this.refuse(problem, frame, slot);
    } else if (presence === "FIXED" && value !== definition.value)
      this.refuse(notFixed("Fixed Attribute Default", value, definition.value!), frame, slot);
    else {
      const role = TOKEN_TYPES.get(type)?.role;
      if (role && !value.split(" ").every((name) => this.references.noteName(role, name, frame, slot)))
        slot.schema = INVALID;
    }
  }

  /** An attribute that is not allowed is probably a required one misspelt, and that is one mistake. */
  private supplyOthers(frame: Frame, expected: readonly AttributeDefinition[], strays: number): void {
    const given = this.names();
    for (const definition of expected) {
      const { name, value } = definition;
      if (given.has(name.qualified)) continue;
      if (value !== undefined) this.supply(frame, definition, value);
      else if (strays-- > 0) frame.validity = "invalid";
      else
        this.reporter.report(
          new Problem("Required Attribute", `The attribute ${quote(name.qualified)} is missing`),
          frame,
        );
    }
  }

  /** The names have been resolved by now, so a default may not change what a prefix means. */
  private supply(frame: Frame, definition: AttributeDefinition, value: string): void {
    const { node, attributes, scope } = this.cursor;
    const { name } = definition;
    const isDeclaration = name.role === Role.Declaration;
    if (isDeclaration && (name.declaredPrefix === "" || scope.lookup(name.declaredPrefix) !== undefined)) return;
    const namespaceURI =
      name.role === Role.Plain
        ? ""
        : name.role === Role.Prefixed
          ? scope.lookup(name.prefix)
          : isDeclaration
            ? XMLNS_NAMESPACE
            : XML_NAMESPACE;
    if (namespaceURI === undefined) {
      const reason = `The prefix of the default attribute ${quote(name.qualified)} is not declared`;
      return this.reporter.report(new Problem("Prefix Declared", reason), frame);
    }
    const slot = Object.assign(addAttribute(node, attributes as Slot[], name, value), {
      namespaceURI,
      isDefault: true,
    });
    if (name.role !== Role.Plain && name.role !== Role.Prefixed) scope.apply(name, value, node.depth);
    this.checkValue(frame, slot, definition);
    slot.schema = SUPPLIED_LATE;
  }
}
