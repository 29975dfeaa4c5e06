import type { XmlLocation } from "../../core/errors.js";
import type { Name } from "../../core/names.js";
import type { Page } from "../window/page.js";

// What a DTD declares, apart from its entities. Only validation needs all of it.

/** Where something stands in a DTD. Its line is counted only if somebody asks. */
export class DtdPlace {
  constructor(
    private readonly page: Page,
    private readonly offset: number,
    readonly baseURI = page.baseURI,
    /** The entity that holds the place, in words. Empty in the internal subset's own text. */
    readonly entity = page.entity,
  ) {}

  get location(): XmlLocation {
    return this.page.locate(this.offset);
  }
}

export interface ElementType {
  /** `EMPTY`, `ANY`, or the names, brackets and marks of a model. */
  readonly content: readonly string[];
  readonly place: DtdPlace;
}

export interface AttributeDefinition {
  readonly name: Name;
  /** The keyword, or `ENUMERATION`. */
  readonly type: string;
  /** The allowed values, for an enumeration or a notation. */
  readonly choices: readonly string[];
  /** `REQUIRED`, `IMPLIED`, `FIXED`, or `""` for a plain default. */
  readonly presence: string;
  readonly place: DtdPlace;
  readonly value?: string;
}

export interface DefaultAttribute extends AttributeDefinition {
  readonly value: string;
  readonly valuePlace: DtdPlace;
}

/** What the DTD says about the attributes of one element type. */
export class AttributeList {
  readonly definitions = new Map<string, AttributeDefinition>();
  readonly defaults: DefaultAttribute[] = [];
  /** Whether any type is not CDATA, so that values need their spaces collapsed. */
  hasTokenized = false;
  id: string | undefined = undefined;
}

/** A validity error that leaves a DTD well-formed, and that cannot be found from its declarations afterwards. */
export interface Flaw {
  readonly kind: "declaration" | "group" | "section" | "element twice" | "notation twice" | "undeclared" | "unread";
  readonly name: string;
  readonly place: DtdPlace;
}

export class Declarations {
  readonly elements = new Map<string, ElementType>();
  /** The attribute lists by element name. */
  readonly attributeLists = new Map<string, AttributeList>();
  /** The lists that change a start tag: by supplying a default, or by collapsing the spaces in a value. */
  readonly activeLists = new Map<string, AttributeList>();
  readonly notations = new Set<string>();
  /** The unparsed entities by name. */
  readonly unparsed = new Map<string, { readonly notation: string; readonly place: DtdPlace }>();
  readonly flaws: Flaw[] = [];
  /** What counts against `maxDeclarations`, in tenths. */
  size = 0;
}
