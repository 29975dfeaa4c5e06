import { ChildCounts } from "../../core/child-counts.js";
import { type Name, NO_NAME } from "../../core/names.js";
import type { NodeSchema, XmlValidity } from "../../core/schema-info.js";
import type { ComplexType, ElementDeclaration, Type } from "../components.js";
import { Progress } from "../content/model.js";
import type { TypeName } from "../type-name.js";
import type { SimpleType } from "../values/simple-type.js";

/** What an element may hold. */
export const enum Content {
  /** Neither the element nor anything in it is validated. */
  Skipped,
  Nothing,
  Simple,
  Elements,
  Mixed,
}

/** One step of the path to an element. It outlives the element, for an error that is found later. */
export interface PathLink {
  readonly parent: PathLink | null;
  readonly name: string;
  /** The element's number among the siblings of its name, or 0 where there can be only one. */
  readonly position: number;
}

export function pathOf(last: PathLink | null): string {
  const steps: string[] = [];
  for (let at = last; at !== null; at = at.parent)
    steps.push(at.position === 0 ? at.name : `${at.name}[${at.position}]`);
  return `/${steps.reverse().join("/")}`;
}

/** An open element. Each depth has one, which is used again and again. */
export class Frame implements NodeSchema {
  name = NO_NAME;
  namespaceURI = "";
  position = 0;
  /** Where its start tag stands, in the form that `locateMark` takes. */
  mark: object | null = null;
  offset = 0;

  declaration: ElementDeclaration | null = null;
  type: Type | null = null;
  complexType: ComplexType | null = null;
  simpleType: SimpleType | null = null;
  content = Content.Skipped;
  readonly progress = new Progress();
  /** Whether a child was at fault, so that the place in the content model is not known. */
  isLost = false;
  hasChildren = false;
  hasText = false;
  /** Whether its content has been refused as a whole, so that there is no more to say about it. */
  isRefused = false;
  /** Whether a wildcard has exempted it from validation, which identity constraints are a part of. */
  isExempt = false;

  /** Whether to go back to collecting this element's text after the child that is being passed over. */
  resumesText = false;

  validity: XmlValidity = "notKnown";
  hasInvalidValue = false;
  isNil = false;
  isDefault = false;
  mayRepeat = false;

  private knownTrail: PathLink | null = null;
  private readonly children = new ChildCounts();

  constructor(
    readonly parent: Frame | null,
    readonly depth: number,
  ) {}

  open(name: Name, namespaceURI: string, mark: object, offset: number): void {
    this.name = name;
    this.namespaceURI = namespaceURI;
    this.mark = mark;
    this.offset = offset;
    this.position = this.parent === null ? 1 : this.parent.children.add(name.qualified);
    this.declaration = this.type = this.complexType = this.simpleType = this.knownTrail = null;
    this.content = Content.Skipped;
    this.isLost =
      this.hasChildren =
      this.hasText =
      this.isRefused =
      this.isNil =
      this.isDefault =
      this.mayRepeat =
        false;
    this.hasInvalidValue = false;
    this.validity = "notKnown";
    this.children.clear();
  }

  get typeName(): TypeName | null {
    return this.type?.name ?? null;
  }

  get trail(): PathLink {
    const missing: Frame[] = [];
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- The loop climbs from this frame.
    for (let at: Frame | null = this; at !== null && at.knownTrail === null; at = at.parent) missing.push(at);
    for (const frame of missing.reverse()) {
      const { parent, name, position, mayRepeat } = frame;
      frame.knownTrail = {
        parent: parent?.knownTrail ?? null,
        name: name.qualified,
        position: position > 1 || mayRepeat ? position : 0,
      };
    }
    return this.knownTrail!;
  }
}
