import type { XmlNamespaceResolver } from "../../convert/types.js";
import type { Cursor } from "../../core/cursor.js";
import { Name, Role, splitName, XSI_NAMESPACE } from "../../core/names.js";
import type { NodeSchema, XmlValidity } from "../../core/schema-info.js";
import { addAttribute, type Slot } from "../../core/slot.js";
import { alternatives, inNamespace, quote } from "../../core/strings.js";
import type { AttributeDeclaration, AttributeUse, Globals } from "../components.js";
import { Problem } from "../problem.js";
import type { TypeName } from "../type-name.js";
import { XSI_ATTRIBUTES } from "../values/built-ins.js";
import { expandedName } from "../values/primitives.js";
import type { SimpleType, Value } from "../values/simple-type.js";
import type { Frame } from "./frame.js";
import { notFixed, wrongNamespace } from "./messages.js";
import type { References } from "./references.js";
import type { Reporter } from "./reporter.js";
import type { Strangers } from "./strangers.js";

/** What is known of one attribute of the current start tag. */
export class AttributeFacts implements NodeSchema {
  validity: XmlValidity = "notKnown";
  simpleType: SimpleType | null = null;
  /** The attribute's value. Null unless it is valid, and its type has had to parse it. */
  value: Value | null = null;
  isDefault = false;
  readonly isNil = false;
  readonly mayRepeat = false;

  get hasInvalidValue(): boolean {
    return this.validity === "invalid";
  }

  get typeName(): TypeName | null {
    return this.simpleType?.name ?? null;
  }
}

const NO_USES: readonly AttributeUse[] = [];

/** Up to this many uses, searching them is quicker than a map. */
const FEW = 100;
const indexes = new WeakMap<readonly AttributeUse[], Map<string, number>>();

function indexOf(uses: readonly AttributeUse[]): Map<string, number> {
  if (!indexes.has(uses))
    indexes.set(uses, new Map(uses.map((use, at) => [expandedName(use.namespaceURI, use.localName), at])));
  return indexes.get(uses)!;
}

// 3.4.4 Element Locally Valid (Complex Type), clauses 3 to 5
export class AttributeCheck {
  private readonly facts: AttributeFacts[] = [];
  /** For each use of the current type, the number of the last start tag that had it. */
  private readonly seenIn: number[] = [];
  private tag = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly globals: Globals,
    private readonly resolver: XmlNamespaceResolver,
    private readonly reporter: Reporter,
    private readonly references: References,
    private readonly strangers: Strangers,
  ) {}

  /** Marks the attributes of an element that is not validated. */
  skip(): void {
    const { node, attributes } = this.cursor;
    for (let index = 0; index < node.attributeCount; index++) attributes[index].schema = null;
  }

  /** Validates the attributes of the current start tag, and adds those that have a default. */
  check(frame: Frame): void {
    const { node, attributes } = this.cursor;
    const { seenIn } = this;
    const uses = frame.complexType === null ? NO_USES : frame.complexType.attributes;
    const tag = ++this.tag;

    while (seenIn.length < uses.length) seenIn.push(0);
    let others: Slot[] | null = null;
    for (let index = 0; index < node.attributeCount; index++) {
      const slot = attributes[index];
      const { name, namespaceURI } = slot;
      slot.schema = null;
      if (name.role === Role.Declaration) continue;
      let at =
        uses.length > FEW ? (indexOf(uses).get(expandedName(namespaceURI, name.localName)) ?? -1) : uses.length - 1;
      while (at >= 0 && (uses[at].localName !== name.localName || uses[at].namespaceURI !== namespaceURI)) at--;
      if (at < 0) (others ??= []).push(slot);
      else {
        seenIn[at] = tag;
        this.checkValue(frame, slot, this.factsFor(slot, index), uses[at]);
      }
    }
    // An attribute that is not allowed is probably the required one misspelt, and that counts as one mistake.
    const misspelt = others === null ? 0 : this.checkOthers(frame, others, uses);
    for (let at = 0, missing = 0; at < uses.length; at++) {
      const use = uses[at];
      if (seenIn[at] === tag) continue;
      if (!use.isRequired) {
        if (use.constraint !== null) this.addDefault(frame, use);
      } else if (++missing > misspelt) {
        const where = use.namespaceURI === "" ? "" : ` ${inNamespace(use.namespaceURI)}`;
        this.reporter.report(
          new Problem("cvc-complex-type.4", `The attribute ${quote(use.localName)}${where} is missing`),
          frame,
        );
      } else frame.validity = "invalid";
    }
  }

  private factsFor(slot: Slot, index: number): AttributeFacts {
    while (index >= this.facts.length) this.facts.push(new AttributeFacts());
    const facts = (slot.schema = this.facts[index]);
    facts.validity = "notKnown";
    facts.simpleType = facts.value = null;
    facts.isDefault = false;
    return facts;
  }

  private checkValue(
    frame: Frame,
    slot: Slot,
    facts: AttributeFacts,
    { type, constraint }: AttributeDeclaration,
  ): void {
    facts.simpleType = type;
    facts.validity = "valid";
    if (constraint === null && type.takesAnyText) return;
    let value = type.validate(slot.value, this.resolver);
    if (
      !(value instanceof Problem) &&
      constraint?.isFixed &&
      slot.value !== constraint.text &&
      value.key !== constraint.value!.key
    ) {
      value = notFixed("cvc-au", slot.value, constraint.text);
    }
    if (value instanceof Problem) {
      facts.validity = "invalid";
      if (type.role === "ID") this.references.addId(type.normalize(slot.value));
      this.reporter.report(value, frame, slot);
    } else if (type.reachesRole && !this.references.note(value, frame, slot)) facts.validity = "invalid";
    else facts.value = value;
  }

  /**
   * Checks the attributes that the type does not declare. Returns how many of them look like a required one misspelt.
   */
  private checkOthers(frame: Frame, others: readonly Slot[], uses: readonly AttributeUse[]): number {
    const wildcard = frame.complexType?.attributeWildcard ?? null;
    const lacking = uses.filter((use, at) => use.isRequired && this.seenIn[at] !== this.tag);
    let hasId = uses.some((use) => use.type.role === "ID");
    let misspelt = 0;
    for (const slot of others) {
      const { localName, qualified } = slot.name;
      const { namespaceURI } = slot;
      if (this.strangers.areTolerated && this.strangers.include(namespaceURI)) continue;
      const facts = this.factsFor(slot, this.cursor.attributes.indexOf(slot));
      const refuse = (constraint: string, reason: string): void => {
        facts.validity = "invalid";
        this.reporter.report(this.strangers.advised(new Problem(constraint, reason), namespaceURI), frame, slot);
      };
      const builtIn = namespaceURI === XSI_NAMESPACE ? XSI_ATTRIBUTES.get(localName) : undefined;
      // The element has checked its xsi:type and xsi:nil, and a location is only a hint.
      if (builtIn !== undefined) Object.assign(facts, { simpleType: builtIn.type, validity: "valid" });
      else if (!wildcard?.allows(namespaceURI)) {
        const unused = uses.filter((_, at) => this.seenIn[at] !== this.tag);
        const choices = [
          ...unused.map((use) => quote(use.localName)),
          ...(wildcard ? [wildcard.describe("attribute")] : []),
        ];
        const expected = choices.length === 0 ? "" : `. Expected ${alternatives(choices)}`;
        if (lacking.length > 0) misspelt++;
        const reason =
          wrongNamespace(localName, namespaceURI, uses) ??
          `The attribute ${quote(qualified)} is not allowed here${expected}`;
        refuse(frame.complexType === null ? "cvc-type.3.1.1" : "cvc-complex-type.3.2.2", reason);
      } else if (wildcard.processing !== "skip") {
        const declaration = this.globals.attributes.get(expandedName(namespaceURI, localName));
        if (declaration?.type.role === "ID" && hasId)
          refuse("cvc-complex-type.5", `${quote(qualified)} would be a second ID of its element`);
        else if (declaration !== undefined) this.checkValue(frame, slot, facts, declaration);
        else if (wildcard.processing === "strict")
          refuse(
            "cvc-complex-type.3.2.2",
            `The schema does not declare the attribute ${quote(localName)} ${inNamespace(namespaceURI)}`,
          );
        hasId ||= declaration?.type.role === "ID";
      }
    }
    return misspelt;
  }

  private addDefault(frame: Frame, { localName, namespaceURI, type, constraint }: AttributeUse): void {
    const { node, attributes, scope } = this.cursor;
    const prefix = namespaceURI === "" ? "" : scope.prefixOf(namespaceURI);
    const slot = addAttribute(
      node,
      attributes as Slot[],
      prefix ? splitName(`${prefix}:${localName}`) : new Name(localName),
      constraint!.text,
    );
    const facts = this.factsFor(slot, node.attributeCount - 1);
    slot.namespaceURI = namespaceURI;
    slot.isDefault = facts.isDefault = true;
    facts.validity = "valid";
    facts.simpleType = type;
    facts.value = constraint!.value;
    if (type.reachesRole) this.references.note(constraint!.value!, frame, slot);
  }
}
