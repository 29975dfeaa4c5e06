import type { Faults } from "./faults.js";
import type { WriterSettings } from "./settings.js";

const AS_FRAGMENT = 'To write more than a document, set `conformanceLevel` to "fragment".';

/** What may stand at the top level of the output, and in which order. */
export class TopLevel {
  /** The conformance level. It is `"auto"` until a call decides. */
  private level: WriterSettings["conformanceLevel"];
  hasRoot = false;
  private hasDoctype = false;
  /** Whether `writeRaw` has been called, whose text may have held the root. */
  hasRaw = false;

  constructor(
    { conformanceLevel }: WriterSettings,
    private readonly faults: Faults,
  ) {
    this.level = conformanceLevel;
  }

  get isDocument(): boolean {
    return this.level === "document";
  }

  get lacksRoot(): boolean {
    return this.isDocument && !this.hasRoot && !this.hasRaw;
  }

  get takesDoctype(): boolean {
    return this.level !== "fragment" && !this.hasRoot && !this.hasDoctype;
  }

  requireDocument(what: string): void {
    if (this.level === "fragment") throw this.faults.misuse(`A fragment cannot have ${what}`);
    this.level = "document";
  }

  addDoctype(): void {
    this.requireDocument("a doctype");
    if (!this.takesDoctype) throw this.faults.misuse("A doctype must come before the root element, and only once");
    this.hasDoctype = true;
  }

  addElement(): void {
    if (this.hasRoot) this.requireFragment("a second root element");
    this.hasRoot = true;
  }

  requireFragment(what: string): void {
    if (this.isDocument) throw this.faults.misuse(`A document cannot have ${what}`, AS_FRAGMENT);
    this.level = "fragment";
  }
}
