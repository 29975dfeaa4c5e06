import { CHECKED_STRINGS } from "../../convert/forms.js";
import { collapseSpace, isAllSpace } from "../../core/chars.js";
import { Role, XSD_NAMESPACE } from "../../core/names.js";
import { isTextual, NodeKind } from "../../core/node-type.js";
import { alternatives, inNamespace, intern, ownString, quote } from "../../core/strings.js";
import { isInContent } from "../../reader/content/node-text.js";
import type { Walk } from "../../reader/walk/walk.js";
import type { Budget } from "../budget.js";
import { ADDED_IN_1_1, ONLY_1_0, type Rule, RULES } from "./grammar.js";
import { SchemaDocument, SchemaNode } from "./node.js";

const LONGEST_DOCUMENTATION = 100_000;

/** An open element, and how far its children have come through its rule. */
interface Open {
  readonly node: SchemaNode;
  readonly rule: Rule;
  readonly namespaces: ReadonlyMap<string, string>;
  run: number;
  count: number;
}

/** The rule of the next child, or undefined when it is not allowed. */
function takeChild(open: Open, name: string): Rule | undefined {
  const { runs } = open.rule;
  for (let { run, count } = open; run < runs.length; run++, count = 0) {
    const { rules, min, max, closers } = runs[run];
    if (rules.has(name) && count < max) {
      open.run = closers.includes(name) ? runs.length : run;
      open.count = count + 1;
      return RULES[rules.get(name)!];
    }
    if (count < min) break;
  }
  return undefined;
}

/** The names of what may come next. */
function expected({ rule, run, count }: Open): string {
  const names = new Set<string>();
  for (; run < rule.runs.length; run++, count = 0) {
    if (count < rule.runs[run].max) for (const name of rule.runs[run].rules.keys()) names.add(quote(name));
    if (count < rule.runs[run].min) break;
  }
  return alternatives([...names]);
}

/** Reads one `schema` element, and checks it against the schema for schemas. */
class DocumentReader {
  readonly document: SchemaDocument;
  private readonly open: Open[] = [];
  private readonly ids = new Set<string>();

  constructor(
    private readonly walk: Walk,
    baseURI: string,
    private readonly budget: Budget,
  ) {
    this.document = new SchemaDocument(baseURI);
  }

  /** From the start tag to its last node. */
  read(): void {
    const { walk, open } = this;
    const { node } = walk.cursor;
    do {
      if (node.kind === NodeKind.Element) {
        const isDocumentation = node.name.localName === "documentation";
        const rule = this.start();
        if (isDocumentation) this.readDocumentation(open[open.length - 3].node);
        else if (rule === RULES.appinfo) walk.moveToEndOf(node.depth);
      } else if (node.kind === NodeKind.EntityReference) isInContent(walk);
      else if ((node.kind === NodeKind.Text || node.kind === NodeKind.CDATA) && !isAllSpace(node.value)) {
        throw open[open.length - 1].node.error(
          `"${open[open.length - 1].node.name}" may not hold text`,
          "Put it into an annotation's documentation.",
        );
      }
      if (node.kind === NodeKind.EndElement || node.isEmpty) this.end();
    } while (open.length > 0 && walk.advance());
  }

  /** Keeps the text. Of the structured form that UBL and its kin use, only the definition is prose. */
  private readDocumentation(owner: SchemaNode): void {
    const { walk } = this;
    const { node } = walk.cursor;
    const { depth } = node;
    let [text, definition, start] = ["", "", 0];
    while (!walk.isAtEndOf(depth) && walk.advance()) {
      if (isTextual(node.kind) && text.length < LONGEST_DOCUMENTATION) text += node.value;
      else if (node.name.localName !== "Definition") continue;
      else if (node.kind === NodeKind.Element) start = text.length;
      else definition = text.slice(start);
    }
    owner.documentation += ownString(`${definition || text}\n\n`);
  }

  private start(): Rule {
    const { walk, document } = this;
    const { node: slot, scope } = walk.cursor;
    const parent = this.open.at(-1);
    const name = slot.name.localName;
    const namespaces = parent === undefined || scope.deepest === slot.depth ? scope.bindings() : parent.namespaces;
    const node = new SchemaNode(name, {}, parent?.node ?? null, document, walk.location(), namespaces);
    this.budget.spend(1 + slot.attributeCount, node);

    const isOurs = slot.namespaceURI === XSD_NAMESPACE;
    const rule = !isOurs ? undefined : parent ? takeChild(parent, name) : name === "schema" ? RULES.schema : undefined;
    if (rule === undefined) {
      const found = `${quote(slot.name.qualified)}${isOurs ? "" : ` ${inNamespace(slot.namespaceURI)}`}`;
      if (parent === undefined)
        throw node.error(
          `This is not a schema: its root is ${found}`,
          `Expected "schema" ${inNamespace(XSD_NAMESPACE)}.`,
        );
      const advice = `Expected ${expected(parent) || `the end of "${parent.node.name}"`}.`;
      throw node.error(
        `${found} is not allowed here in "${parent.node.name}"`,
        isOurs && ADDED_IN_1_1.elements.includes(name) ? ONLY_1_0 : advice,
      );
    }
    this.readAttributes(node, rule);
    if (parent === undefined) document.root = node;
    else if (name !== "annotation") parent.node.children.push(node);
    this.open.push({ node, rule, namespaces, run: 0, count: 0 });
    return rule;
  }

  private readAttributes(node: SchemaNode, rule: Rule): void {
    const { attributes, node: slot } = this.walk.cursor;
    for (let index = 0; index < slot.attributeCount; index++) {
      const { name, namespaceURI, value } = attributes[index];
      if (name.role === Role.Language && !CHECKED_STRINGS.language(collapseSpace(value) || "x"))
        throw node.error(`${quote(value)} is not a language`);
      if (namespaceURI !== "" && namespaceURI !== XSD_NAMESPACE) continue;
      const { qualified } = name;
      const form = Object.hasOwn(rule.attributes, qualified) ? rule.attributes[qualified] : undefined;
      if (form === undefined) {
        const isNewer =
          ADDED_IN_1_1.attributes.includes(qualified) ||
          (qualified === "ref" && (rule === RULES.unique || rule === RULES.keyref));
        const advice = isNewer ? ONLY_1_0 : `Expected ${alternatives(Object.keys(rule.attributes).map(quote))}.`;
        throw node.error(`The attribute ${quote(qualified)} is not allowed here on "${node.name}"`, advice);
      }
      const text = ownString(form === null ? value : collapseSpace(value));
      if (form !== null && !form[1](text)) {
        const isNewer = qualified === "substitutionGroup" && text.includes(" ");
        throw node.error(
          `The attribute "${qualified}" must be ${form[0]}, not ${quote(text)}`,
          isNewer ? ONLY_1_0 : "",
        );
      }
      if (qualified === "id" && this.ids.size === this.ids.add(text).size)
        throw node.error(`The id ${quote(text)} is used twice`);
      node.attributes[qualified] = text;
    }
    for (const name of rule.required)
      if (!node.has(name)) throw node.error(`"${node.name}" needs the attribute "${name}" here`);
  }

  private end(): void {
    const open = this.open.pop()!;
    const { runs } = open.rule;
    for (let { run, count } = open; run < runs.length; run++, count = 0)
      if (count < runs[run].min)
        throw open.node.error(`"${open.node.name}" ends too early`, `Expected ${expected(open)}.`);
  }
}

/** Reads the schema whose start tag the walk is on, and stops on its last node. */
export function readSchemaDocument(walk: Walk, baseURI: string, budget: Budget): SchemaDocument {
  const reader = new DocumentReader(walk, baseURI, budget);
  reader.read();
  const { document } = reader;
  if (document.root.get("targetNamespace") === "")
    throw document.root.error("The targetNamespace is empty", "For no namespace, leave the attribute out.");
  document.targetNamespace = intern(document.root.get("targetNamespace") ?? "");
  return document;
}
