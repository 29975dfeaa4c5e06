import { collapseSpace } from "../../core/chars.js";
import { type Cursor, markOf } from "../../core/cursor.js";
import type { XmlLocation } from "../../core/errors.js";
import { NodeKind } from "../../core/node-type.js";
import type { Validating, ValidationSettings } from "../../core/schema.js";
import { type Slot, DtdHint } from "../../core/slot.js";
import { quote } from "../../core/strings.js";
import { type Facts, DTD_HINTS } from "../../dom/facts.js";
import { ForwardingCursor } from "../../reader/walk/forwarding-cursor.js";
import { Problem } from "../problem.js";
import { Content, Frame } from "../validate/frame.js";
import { incomplete, notAllowedHere } from "../validate/messages.js";
import { References } from "../validate/references.js";
import { Reporter } from "../validate/reporter.js";
import { wrongRoot } from "../validate/root.js";
import { Work } from "../work.js";
import { DtdAttributeCheck, notStandalone, SUPPLIED_LATE } from "./attributes.js";
import { PROLOG, undeclaredEntity } from "./flaws.js";
import type { ElementRule, Grammar } from "./grammar.js";

const ELEMENT_VALID = "Element Valid";

/** Validates the nodes of another cursor by a DTD as they pass. */
export class DtdCursor extends ForwardingCursor implements Validating {
  private readonly reporter: Reporter;
  private readonly references: References;
  private readonly attributeCheck: DtdAttributeCheck;
  private readonly work: Work;
  private readonly frames: Frame[] = [];
  /** The innermost open element. */
  private frame: Frame | null = null;
  private grammar: Grammar | null = null;
  /** Between `announce` and `start`: the element's declarations, or undefined if it has none. Otherwise null. */
  private rule: ElementRule | undefined | null = null;
  /** The name in the doctype, if that is what the document is validated by. */
  private doctypeName: string | null = null;
  private root: string | null = null;
  private isValidating = true;

  /** `dtd` is the DTD for every document, or gives the one of the doctype that the cursor is on. */
  constructor(
    inner: Cursor,
    private readonly dtd: Grammar | ((isStandalone: boolean) => Grammar),
    settings: ValidationSettings,
  ) {
    super(inner);
    this.node.dtdHints = 0;
    this.reporter = new Reporter(inner, settings.onValidationError);
    this.references = new References(this.reporter, { ID: "ID", IDREF: "IDREF", ENTITY: "Entity Name" });
    this.attributeCheck = new DtdAttributeCheck(inner, this.reporter, this.references);
    this.work = new Work(inner, settings.maxNodes);
    this.beginDocument();
  }

  demandRoot(name: string): void {
    this.root = name;
  }

  stopValidating(): void {
    this.isValidating = false;
  }

  advance(): boolean {
    const { node, frame } = this;
    if (!this.inner.advance()) return false;
    if (!this.isValidating) return true;
    const { kind } = node;
    node.schema = frame;
    if (kind === NodeKind.Element) {
      const opened = (node.schema = this.start(node));
      if (node.isEmpty) this.end(opened);
    } else if (kind === NodeKind.EndElement) {
      if (this.takeHint(DtdHint.EmptyEntity) && frame!.content === Content.Nothing)
        this.refuseContent(frame!, "an entity reference");
      this.end(frame!);
    } else if (frame === null) this.takeProlog(node);
    else this.takeContent(frame, node);
    return true;
  }

  /**
   * Whether the node has this hint, from the scanner or from the tree that the scanner has built. It clears the slot's
   * hints.
   */
  private takeHint(hint: DtdHint): boolean {
    const { node } = this;
    const hints = node.origin === null ? node.dtdHints : ((node.origin as Facts)[DTD_HINTS] ?? 0);
    node.dtdHints = 0;
    return (hints & hint) !== 0;
  }

  private beginDocument(): void {
    this.grammar = typeof this.dtd === "function" ? null : this.dtd;
    this.doctypeName = null;
    this.attributeCheck.isStandalone = false;
    this.references.entities = this.grammar?.declarations.unparsed ?? null;
  }

  private takeProlog(node: Slot): void {
    const { dtd, attributeCheck, references } = this;
    const attributes = this.attributes.slice(0, node.attributeCount);
    for (const slot of attributes) slot.schema = null;
    if (typeof dtd !== "function") {
      if (node.kind !== NodeKind.DocumentType) return;
      references.noteDoctype(node);
      const own = references.entities;
      references.entities = own && { has: (name) => own.has(name) || dtd.declarations.unparsed.has(name) };
    } else if (node.kind === NodeKind.XmlDeclaration)
      attributeCheck.isStandalone = attributes.some(
        ({ name, value }) => name.qualified === "standalone" && value === "yes",
      );
    else if (node.kind === NodeKind.DocumentType) this.takeDoctype(dtd(attributeCheck.isStandalone));
  }

  private takeDoctype(grammar: Grammar): void {
    const { node, inner } = this;
    this.doctypeName = node.name.qualified;
    this.grammar = grammar.problems.at(0)?.problem.constraint === PROLOG ? null : grammar;
    this.references.entities = grammar.declarations.unparsed;
    for (const { problem, place } of grammar.problems) {
      const where = place.entity.startsWith('"') ? `, in line ${place.location.lineNumber} of ${place.entity}` : "";
      const site = { trail: null, location: inner.locate(node, false) };
      this.reporter.reportAt(new Problem(problem.constraint, problem.reason + where, problem.advice), site);
    }
  }

  /** The part of `start` that needs only the element's name. */
  announce(node: Slot): void {
    const { frames, frame: parent, grammar } = this;
    const depth = parent === null ? 0 : parent.depth + 1;
    if (depth === frames.length) frames.push(new Frame(parent, depth));
    const frame = (this.frame = frames[depth]);
    const { qualified } = node.name;
    frame.open(node.name, node.namespaceURI, markOf(this.inner), node.offset);
    const isPlaced = parent === null ? this.placeRoot(frame) : this.place(parent, frame);
    this.rule = grammar?.rules.get(qualified);
    if (this.rule === undefined && grammar !== null && isPlaced)
      this.reporter.report(
        new Problem(ELEMENT_VALID, `The DTD does not declare the element ${quote(qualified)}`),
        frame,
      );
  }

  private start(node: Slot): Frame {
    const wasNormalized = this.attributeCheck.isStandalone && this.takeHint(DtdHint.Normalized);
    node.dtdHints = 0;
    if (this.rule === null) this.announce(node);
    const { reporter, rule } = this;
    const frame = this.frame!;
    this.rule = null;
    if (!rule) {
      for (let index = 0; index < node.attributeCount; index++) this.attributes[index].schema = null;
      return frame;
    }
    const { type } = rule;
    frame.type = type;
    frame.content =
      type.content === "empty" ? Content.Nothing : type.content === "mixed" ? Content.Mixed : Content.Elements;
    if (type.particle !== null) frame.progress.begin(this.grammar!.modelOf(type));
    if (wasNormalized)
      reporter.report(notStandalone("an external declaration changes the spaces in an attribute here"), frame);
    if (node.attributeCount > 0 || rule.expected.length > 0) this.attributeCheck.check(frame, rule);
    return frame;
  }

  /** Checks the root's name. Returns false if it has been reported, so that there is no more to say about it. */
  private placeRoot(frame: Frame): boolean {
    const { doctypeName, grammar, root } = this;
    let problem = root === null ? null : wrongRoot(frame, root, "Root Element Type");
    if (grammar === null && doctypeName === null)
      problem = new Problem(PROLOG, "The document has no DOCTYPE, so there is no DTD to validate it by");
    else if (doctypeName !== null && doctypeName !== frame.name.qualified)
      problem = new Problem(
        "Root Element Type",
        `The root is ${quote(frame.name.qualified)}, but the DOCTYPE names ${quote(doctypeName)}`,
      );
    if (problem !== null) this.reporter.report(problem, frame);
    return problem === null;
  }

  /** Checks a child against its parent's model. Returns false if there is no more to say about its name. */
  private place(parent: Frame, child: Frame): boolean {
    const { content, progress } = parent;
    const { qualified } = child.name;
    if (content === Content.Skipped) return false;
    if (content === Content.Nothing) {
      this.refuseContent(parent, `the element ${quote(qualified)}`);
      return false;
    }
    const edge = parent.isLost ? undefined : progress.take(qualified, "");
    if (progress.steps > 0)
      this.work.spend(progress.steps, () => `The content model of ${quote(parent.name.qualified)} is highly ambiguous`);
    progress.steps = 0;
    child.mayRepeat = edge?.mayRepeat ?? progress.model.mayRepeat(qualified, "");
    if (edge !== undefined || parent.isLost) return true;
    this.reporter.report(notAllowedHere(parent, child, ELEMENT_VALID), child);
    parent.validity = "invalid";
    // In mixed content one child says nothing about the next.
    parent.isLost = content === Content.Elements;
    return false;
  }

  private takeContent(frame: Frame, node: Slot): void {
    const { content } = frame;
    const { kind } = node;
    const isSpace = kind === NodeKind.Whitespace || kind === NodeKind.SignificantWhitespace;
    if (kind === NodeKind.EntityReference && !this.inner.enterEntity?.() && this.grammar !== null)
      this.reporter.reportHere(undeclaredEntity(node.name.qualified), frame);
    else if (content === Content.Nothing) this.refuseContent(frame, describeContent(node));
    else if (isSpace) {
      const isReferred = this.takeHint(DtdHint.CharacterReference);
      if (content === Content.Mixed) node.kind = NodeKind.SignificantWhitespace;
      else if (content === Content.Elements && isReferred) this.refuseContent(frame, "a character reference");
      else if (content === Content.Elements && this.attributeCheck.isStandalone) this.checkStandaloneSpace(frame);
    } else if (content === Content.Elements && (kind === NodeKind.Text || kind === NodeKind.CDATA))
      this.refuseContent(frame, describeContent(node));
  }

  private checkStandaloneSpace(frame: Frame): void {
    if (frame.hasText || !this.grammar!.rules.get(frame.name.qualified)!.isOutside) return;
    frame.hasText = true;
    this.reporter.reportHere(notStandalone("only an external declaration makes this white space insignificant"), frame);
  }

  private refuseContent(frame: Frame, what: string): void {
    if (frame.isRefused) return;
    frame.isRefused = true;
    const rule = frame.content === Content.Nothing ? "must be empty" : "may hold only elements";
    this.reporter.reportHere(
      new Problem(ELEMENT_VALID, `${quote(frame.name.qualified)} ${rule}, but holds ${what}`),
      frame,
    );
  }

  private end(frame: Frame): void {
    if (frame.content === Content.Elements && !frame.isLost && !frame.progress.mayEnd)
      this.reporter.reportHere(incomplete(frame, ELEMENT_VALID), frame);
    if (frame.validity === "notKnown" && frame.type !== null) frame.validity = "valid";
    this.frame = frame.parent;
    if (frame.parent !== null) return;
    this.references.finish();
    this.beginDocument();
  }

  /** What validation has supplied stands where its element does. */
  override locate(slot: Slot, ofValue: boolean): XmlLocation {
    const isSupplied = slot.kind === NodeKind.Attribute && slot.schema === SUPPLIED_LATE;
    return isSupplied ? this.inner.locate(this.node, false) : this.inner.locate(slot, ofValue);
  }
}

function describeContent({ kind, value }: Slot): string {
  if (kind === NodeKind.Text) return `the text ${quote(collapseSpace(value.slice(0, 200)))}`;
  if (kind === NodeKind.CDATA) return "a CDATA section";
  if (kind === NodeKind.Comment) return "a comment";
  if (kind === NodeKind.ProcessingInstruction) return "a processing instruction";
  return kind === NodeKind.EntityReference ? "an entity reference" : "white space";
}
