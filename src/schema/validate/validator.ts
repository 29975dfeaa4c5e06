import type { XmlNamespaceResolver } from "../../convert/types.js";
import { collapseSpace, isAllSpace } from "../../core/chars.js";
import { type Cursor, markOf } from "../../core/cursor.js";
import { XmlError, XmlLimitError } from "../../core/errors.js";
import { Role, XSI_NAMESPACE } from "../../core/names.js";
import type { ValidationSettings } from "../../core/schema.js";
import { valueLimit } from "../../core/settings.js";
import type { Slot } from "../../core/slot.js";
import { inNamespace, quote } from "../../core/strings.js";
import { ANY_TYPE, ComplexType, describeType, ElementDeclaration, type Globals, type Type } from "../components.js";
import { modelOf } from "../content/model.js";
import { blockedFor, derivesFrom } from "../derivation.js";
import { Problem } from "../problem.js";
import { XSI_ATTRIBUTES } from "../values/built-ins.js";
import { expandedName, resolveName } from "../values/primitives.js";
import type { Value } from "../values/simple-type.js";
import type { Processing, Wildcard } from "../wildcard.js";
import { Work } from "../work.js";
import { AttributeCheck } from "./attributes.js";
import { Content, Frame } from "./frame.js";
import { IdentityCheck } from "./identity.js";
import { abstractElement, incomplete, notFixed, strangeChild, undeclared, unexpectedChild } from "./messages.js";
import { References } from "./references.js";
import { Reporter } from "./reporter.js";
import { wrongRoot } from "./root.js";
import { Strangers } from "./strangers.js";
import { ElementText } from "./text.js";

const CONTENTS = { empty: Content.Nothing, simple: Content.Simple, elements: Content.Elements, mixed: Content.Mixed };
/** How many readings of the children a content model may have open at once. */
const MOST_THREADS = 200;

// 3.3.4 Element Declaration Validation Rules
/** Validates the cursor's tags and text, as it is told of each. */
export class Validator implements XmlNamespaceResolver {
  /** The innermost open element. */
  frame: Frame | null = null;
  /** The name that the root must have. */
  root: string | null = null;
  readonly references: References;

  private readonly frames: Frame[] = [];
  /** Between `open` and `start`: the element's declaration, or how to go on without one. */
  private opened: ElementDeclaration | Processing | null = null;
  private readonly reporter: Reporter;
  private readonly strangers: Strangers;
  private readonly attributes: AttributeCheck;
  private readonly identity: IdentityCheck;
  private readonly text = new ElementText();
  /** Whether the innermost element's text is being kept. */
  private keepsText = false;
  private readonly longestValue: number;

  constructor(
    private readonly cursor: Cursor,
    private readonly globals: Globals,
    settings: ValidationSettings,
  ) {
    this.reporter = new Reporter(cursor, settings.onValidationError);
    this.references = new References(this.reporter);
    this.strangers = new Strangers(globals, settings);
    this.attributes = new AttributeCheck(cursor, globals, this, this.reporter, this.references, this.strangers);
    this.identity = new IdentityCheck(this.reporter, cursor.attributes, new Work(cursor, settings.maxNodes, 4));
    this.longestValue = valueLimit(settings);
  }

  lookupNamespace(prefix: string): string | null {
    return this.cursor.scope.lookup(prefix) ?? null;
  }

  /** The part of `start` that needs only the element's name. */
  open(node: Slot): void {
    const { frames } = this;
    const parent = this.frame;
    const depth = parent === null ? 0 : parent.depth + 1;
    if (depth === frames.length) frames.push(new Frame(parent, depth));
    const frame = (this.frame = frames[depth]);
    frame.open(node.name, node.namespaceURI, markOf(this.cursor), node.offset);

    const term = parent === null ? this.termForRoot(frame) : this.termFor(parent, frame);
    frame.isExempt =
      term === "skip" &&
      (parent === null ||
        parent.isExempt ||
        (parent.content !== Content.Skipped && !parent.isLost && !parent.isRefused));
    this.opened = term === "skip" ? term : this.declarationFor(frame, term);
  }

  /** Validates a start tag, and gives the element's frame. */
  start(node: Slot): Frame {
    if (this.opened === null) this.open(node);
    const { identity } = this;
    const frame = this.frame!;
    const term = this.opened!;
    this.opened = null;
    if (term !== "skip") this.assess(frame, term, node);
    const hasIdentity =
      identity.isActive || (frame.declaration !== null && frame.declaration.identityConstraints.length > 0);
    if (frame.content === Content.Skipped) this.attributes.skip();
    else this.attributes.check(frame);
    if (hasIdentity && !frame.isExempt) identity.start(frame, node.attributeCount);

    const { simpleType, declaration } = frame;
    const needsValue = (declaration !== null && declaration.constraint?.isFixed === true) || identity.wants(frame);
    this.keepsText = needsValue || (simpleType !== null && !simpleType.takesAnyText);
    if (this.keepsText) this.text.begin(needsValue ? null : simpleType);
    return frame;
  }

  private termForRoot(frame: Frame): Processing {
    const problem = this.root === null ? null : wrongRoot(frame, this.root);
    if (problem === null) return "strict";
    this.reporter.report(problem, frame);
    return "skip";
  }

  /** The declaration of a child or, where a wildcard takes the child, how it is to be processed. */
  private termFor(parent: Frame, child: Frame): ElementDeclaration | Processing {
    const { localName, qualified } = child.name;
    const { content, progress } = parent;
    const { strangers } = this;
    if (strangers.areTolerated && strangers.include(child.namespaceURI)) return this.passOver(parent, child);
    parent.hasChildren = true;
    if (content === Content.Skipped) return "skip";
    if (content !== Content.Elements && content !== Content.Mixed) {
      this.refuseContent(parent, `the element ${quote(qualified)}`, child.namespaceURI);
      return "skip";
    }
    const edge = parent.isLost ? undefined : progress.take(localName, child.namespaceURI);
    let term: ElementDeclaration | Wildcard | undefined = edge?.term;
    if (edge !== undefined) child.mayRepeat = edge.mayRepeat;
    else {
      term = progress.model.anyTermFor(localName, child.namespaceURI);
      child.mayRepeat = progress.model.mayRepeat(localName, child.namespaceURI);
      const problem = !parent.isLost
        ? unexpectedChild(parent, child)
        : term === undefined
          ? strangeChild(parent, child)
          : null;
      const wasLost = parent.isLost;
      parent.isLost = true;
      parent.validity = "invalid";
      if (problem !== null) this.reporter.report(strangers.advised(problem, child.namespaceURI), child);
      if (!wasLost && !(term instanceof ElementDeclaration)) return "skip";
    }
    if (progress.threads.length > MOST_THREADS) throw this.tooAmbiguous(parent);
    return term === undefined ? "skip" : term instanceof ElementDeclaration ? term : term.processing;
  }

  /** Decides how to process a child that takes no part in its parent's model. It is skipped unless a wildcard needs it. */
  private passOver(parent: Frame, { name, namespaceURI }: Frame): Processing {
    const hasModel = parent.content === Content.Elements || parent.content === Content.Mixed;
    if (hasModel && !parent.isLost) parent.progress.takeOrLeave(name.localName, namespaceURI);
    if (parent.progress.threads.length > MOST_THREADS) throw this.tooAmbiguous(parent);
    parent.resumesText = this.keepsText;
    return "skip";
  }

  private tooAmbiguous({ name }: Frame): XmlError {
    const reason = `The nested counts in the content of ${quote(name.qualified)} can be read in more than ${MOST_THREADS} ways`;
    return new XmlError("LIMIT_EXCEEDED", reason, {
      ...this.cursor.locate(this.cursor.node, false),
      advice: "Give the schema fewer nested counts.",
    });
  }

  /** The element holds what its type has no place for. */
  private refuseContent(frame: Frame, what: string, namespaceURI = ""): void {
    frame.hasInvalidValue = true;
    if (frame.isRefused) return;
    frame.isRefused = true;
    const { content, isNil, complexType, name } = frame;
    const [constraint, rule] = isNil
      ? ["cvc-elt.3.2.1", "is nil, so it must be empty"]
      : content === Content.Nothing
        ? ["cvc-complex-type.2.1", "must be empty"]
        : content === Content.Elements
          ? ["cvc-complex-type.2.3", "may hold only elements"]
          : [complexType === null ? "cvc-type.3.1.2" : "cvc-complex-type.2.2", "may hold only text"];
    const problem = new Problem(constraint, `${quote(name.qualified)} ${rule}, but holds ${what}`);
    this.reporter.reportHere(this.strangers.advised(problem, namespaceURI), frame);
  }

  /**
   * Looks up the declaration that a wildcard or the root needs. An element that is invalid whatever its `xsi:type` says
   * is reported and skipped.
   */
  private declarationFor(frame: Frame, term: ElementDeclaration | Processing): ElementDeclaration | Processing {
    const { globals } = this;
    const declaration =
      typeof term === "string" ? globals.elements.get(expandedName(frame.namespaceURI, frame.name.localName)) : term;
    // With xsi:type alone, a root of any name could choose a type that allows anything.
    if (declaration === undefined ? frame.parent !== null : !declaration.isAbstract) return declaration ?? term;
    const problem = declaration ? abstractElement(declaration) : this.strangers.advised(undeclared(frame, globals), "");
    this.reporter.report(problem, frame);
    return "skip";
  }

  /** Gives the element its declaration and type. It stays skipped if it can have none. */
  private assess(frame: Frame, term: ElementDeclaration | "lax" | "strict", node: Slot): void {
    const declaration = typeof term === "string" ? undefined : term;
    let typeAttribute: Slot | undefined;
    let nilAttribute: Slot | undefined;
    for (let index = 0; index < node.attributeCount; index++) {
      const slot = this.cursor.attributes[index];
      if (slot.name.role !== Role.Prefixed || slot.namespaceURI !== XSI_NAMESPACE) continue;
      if (slot.name.localName === "type") typeAttribute = slot;
      else if (slot.name.localName === "nil") nilAttribute = slot;
    }
    if (term === "strict" && typeAttribute === undefined)
      return this.reporter.report(this.strangers.advised(undeclared(frame, this.globals), frame.namespaceURI), frame);

    const type =
      typeAttribute === undefined ? (declaration?.type ?? ANY_TYPE) : this.localType(typeAttribute, declaration);
    if (type instanceof Problem) {
      frame.validity = "invalid";
      return this.reporter.report(type, frame, typeAttribute);
    }
    frame.declaration = declaration ?? null;
    if (declaration !== undefined || typeAttribute !== undefined) frame.type = type;
    if (type instanceof ComplexType) {
      if (type.isAbstract)
        return this.reporter.report(
          new Problem(
            "cvc-type.2",
            `${quote(node.name.qualified)} has ${describeType(type)}, which is abstract. Name a type that is derived from it in xsi:type`,
          ),
          frame,
        );
      frame.complexType = type;
      frame.simpleType = type.simpleType;
      frame.content = CONTENTS[type.content];
      if (type.model !== null) frame.progress.begin(modelOf(type)!);
    } else {
      frame.simpleType = type;
      frame.content = Content.Simple;
    }
    if (nilAttribute !== undefined && declaration !== undefined) this.applyNil(frame, declaration, nilAttribute);
  }

  /** The type that `xsi:type` names. */
  private localType({ value }: Slot, declaration: ElementDeclaration | undefined): Type | Problem {
    const name = resolveName(collapseSpace(value), this);
    if (name === undefined)
      return new Problem("cvc-elt.4.1", XSI_ATTRIBUTES.get("type")!.type.malformed(collapseSpace(value)).reason);
    const type = this.globals.types.get(expandedName(...name));
    if (type === undefined)
      return new Problem("cvc-elt.4.2", `The schema has no type ${quote(name[1])} ${inNamespace(name[0])}`);
    if (declaration === undefined || derivesFrom(type, declaration.type, blockedFor(declaration))) return type;
    const how = derivesFrom(type, declaration.type, new Set())
      ? "is blocked from standing in for"
      : "is not derived from";
    return new Problem(
      "cvc-elt.4.3",
      `The type ${quote(name[1])} ${how} ${describeType(declaration.type)} of ${quote(declaration.localName)}`,
    );
  }

  private applyNil(frame: Frame, { isNillable, constraint, localName }: ElementDeclaration, attribute: Slot): void {
    const value = XSI_ATTRIBUTES.get("nil")!.type.validate(attribute.value, this);
    let problem = value instanceof Problem ? value : null;
    frame.isNil = !(value instanceof Problem) && value.data === true;
    if (!isNillable) problem = new Problem("cvc-elt.3.1", `${quote(localName)} is not nillable`);
    else if (frame.isNil && constraint?.isFixed)
      problem = new Problem("cvc-elt.3.2.2", `${quote(localName)} has a fixed value, so it may not be nil`);
    if (frame.isNil) frame.content = Content.Nothing;
    if (problem === null) return;
    // It is not known whether the element was meant to have content, so its content is not one more error.
    frame.isRefused = frame.hasInvalidValue = true;
    frame.validity = "invalid";
    this.reporter.report(problem, frame, attribute);
  }

  /** Takes in text, or a further part of it. `isSpace` says that it is known to be all white space. */
  addText(frame: Frame, node: Slot, isSpace: boolean): void {
    const { content } = frame;
    if (node.start === node.end) return;
    frame.hasText = true;
    if (content === Content.Elements ? !isSpace && !isAllSpace(node.value) : content === Content.Nothing) {
      this.refuseContent(frame, isSpace ? "white space" : `the text ${quote(collapseSpace(node.value.slice(0, 200)))}`);
    } else if (this.keepsText) {
      this.text.add(node.value);
      if (this.text.length <= this.longestValue) return;
      throw new XmlLimitError(
        "maxValueLength",
        `A value is longer than ${this.longestValue} characters`,
        this.cursor.locate(node, false),
      );
    }
  }

  /** At the end of the innermost element. Returns the text that the schema supplies for it, or null. */
  end(frame: Frame): string | null {
    const { content, declaration } = frame;
    const constraint = declaration === null ? null : declaration.constraint;
    frame.isDefault =
      constraint !== null && !frame.hasText && !frame.hasChildren && content !== Content.Skipped && !frame.isNil;
    if ((content === Content.Elements || content === Content.Mixed) && !frame.isLost && !frame.progress.mayEnd)
      this.reporter.reportHere(incomplete(frame), frame);

    const text = frame.isDefault ? constraint!.text : this.keepsText ? this.text.take() : "";
    let value: Value | null = null;
    if (content === Content.Simple) {
      if ((this.keepsText || frame.isDefault) && !frame.isRefused) value = this.checkText(frame, text);
    } else if (constraint !== null && content !== Content.Skipped && !frame.isNil) this.checkUntyped(frame, text);
    this.keepsText = false;

    if (this.identity.isActive) this.identity.end(frame, value, text);
    if (frame.validity === "notKnown" && frame.type !== null) frame.validity = "valid";
    const parent = (this.frame = frame.parent);
    if (parent === null) this.references.finish();
    else if (parent.resumesText) [this.keepsText, parent.resumesText] = [true, false];
    return frame.isDefault ? text : null;
  }

  private checkText(frame: Frame, text: string): Value | null {
    const type = frame.simpleType!;
    const constraint = frame.declaration?.constraint ?? null;
    // A default's prefixes are those of the schema, so under the declared type its value is the one that was found
    // there.
    const known = frame.isDefault && frame.type === frame.declaration!.type ? constraint!.value : null;
    let value = known ?? (this.text.isLong && !frame.isDefault ? this.text.problem : type.validate(text, this));
    if (value === null) return null;
    if (!(value instanceof Problem) && constraint?.isFixed && text !== constraint.text) {
      const fixed = frame.type === frame.declaration!.type ? constraint.value! : type.validate(constraint.text, this);
      if (fixed instanceof Problem || fixed.key !== value.key)
        value = notFixed("cvc-elt.5.2.2.2.2", text, constraint.text);
    }
    if (value instanceof Problem) {
      frame.hasInvalidValue = true;
      this.reporter.report(value, frame);
      return null;
    }
    return !type.reachesRole || this.references.note(value, frame, null) ? value : null;
  }

  /** The default or fixed value of an element whose content is not simple. */
  private checkUntyped(frame: Frame, text: string): void {
    const { isFixed, text: fixed } = frame.declaration!.constraint!;
    if (frame.validity === "invalid") return;
    if (frame.isDefault ? frame.content !== Content.Mixed : isFixed && frame.hasChildren) {
      const reason = frame.isDefault
        ? "has a default value, which its type cannot hold"
        : "has a fixed value, so it may hold no element";
      this.reporter.report(
        new Problem(frame.isDefault ? "cvc-elt.5.1.1" : "cvc-elt.5.2.2.1", `${quote(frame.name.qualified)} ${reason}`),
        frame,
      );
    } else if (isFixed && text !== fixed) this.reporter.report(notFixed("cvc-elt.5.2.2.2.1", text, fixed), frame);
  }
}
