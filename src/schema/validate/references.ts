import type { Slot } from "../../core/slot.js";
import { ownString, quote } from "../../core/strings.js";
import { Problem } from "../problem.js";
import type { ReferenceRole, Value } from "../values/simple-type.js";
import type { Frame } from "./frame.js";
import type { Reporter, Culprit } from "./reporter.js";

/** The name of the rule that a value of each role can break. */
export type Constraints = Readonly<Record<ReferenceRole, string>>;

const IN_XML_SCHEMA: Constraints = { ID: "cvc-id.2", IDREF: "cvc-id.1", ENTITY: "cvc-simple-type" };

/** The IDs, IDREFs and ENTITY values of one document. */
export class References {
  private readonly ids = new Set<string>();
  /** The first use of each ID that has not come yet. */
  private readonly awaited = new Map<string, Culprit>();
  /** The names of the unparsed entities. Null when the DTD has parts whose text the reader does not show. */
  entities: Pick<ReadonlySet<string>, "has"> | null = new Set();

  constructor(
    private readonly reporter: Reporter,
    private readonly constraints = IN_XML_SCHEMA,
  ) {}

  noteDoctype({ value, attributeCount }: Slot): void {
    const declarations = value.matchAll(
      /<!ENTITY\s+([^\s%]\S*)\s+(?:SYSTEM|PUBLIC)(?:\s+(?:"[^"]*"|'[^']*')){1,2}\s+NDATA/g,
    );
    const isPartial = attributeCount > 0 || /<!ENTITY\s+%/.test(value);
    this.entities = isPartial ? null : new Set(Array.from(declarations, ([, name]) => name));
  }

  /** Takes in a valid value. False if that is an error. */
  note({ type, data }: Value, frame: Frame, attribute: Slot | null): boolean {
    if (type.variety === "list") return (data as Value[]).every((item) => this.note(item, frame, attribute));
    return type.role === null || this.noteName(type.role, data as string, frame, attribute);
  }

  noteName(role: ReferenceRole, name: string, frame: Frame, attribute: Slot | null): boolean {
    let problem: Problem | null = null;
    if (role === "ID") {
      if (this.ids.has(name)) problem = new Problem(this.constraints.ID, `The ID ${quote(name)} is used twice`);
      this.addId(name);
    } else if (role === "IDREF") {
      if (!this.ids.has(name) && !this.awaited.has(name))
        this.awaited.set(ownString(name), this.reporter.siteOf(frame, attribute));
    } else if (this.entities?.has(name) === false) {
      problem = new Problem(this.constraints.ENTITY, `${quote(name)} is not an unparsed entity that the DTD declares`);
    }
    if (problem !== null) this.reporter.report(problem, frame, attribute);
    return problem === null;
  }

  /** Records an ID. An invalid one counts too, so that each reference to it is not one more error. */
  addId(name: string): void {
    this.ids.add(ownString(name));
    this.awaited.delete(name);
  }

  /** At the end of the root: reports the references whose ID never came. */
  finish(): void {
    for (const [name, site] of this.awaited)
      this.reporter.reportAt(new Problem(this.constraints.IDREF, `No element has the ID ${quote(name)}`), site);
    this.ids.clear();
    this.awaited.clear();
    this.entities = new Set();
  }
}
