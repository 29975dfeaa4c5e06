import { entryOf } from "../../core/maps.js";
import { Role } from "../../core/names.js";
import { intern } from "../../core/strings.js";
import type { AttributeDefinition, Declarations, ElementType } from "../../text/dtd/declarations.js";
import type { Budget } from "../budget.js";
import { ComplexType, ElementDeclaration, type Particle } from "../components.js";
import { ContentModel } from "../content/model.js";
import { ANY_NAMESPACE } from "../wildcard.js";
import { type DtdProblem, problemsOf } from "./flaws.js";

/** All that a DTD says of one element type. Its names are as written, with a prefix and no namespace. */
export interface ElementRule {
  readonly declaration: ElementDeclaration;
  readonly type: ComplexType;
  readonly attributes: ReadonlyMap<string, AttributeDefinition>;
  /** The attributes whose absence matters, namespace declarations first. */
  readonly expected: readonly AttributeDefinition[];
  /** Whether the declaration lies outside the internal subset's own text. */
  readonly isOutside: boolean;
}

const COUNTS: Readonly<Record<string, Pick<Particle, "min" | "max"> | undefined>> = {
  "?": { min: 0, max: 1 },
  "*": { min: 0, max: Infinity },
  "+": { min: 1, max: Infinity },
};

const anyNumberOf = (terms: Particle["term"][]): Particle => ({
  ...COUNTS["*"]!,
  term: { compositor: "choice", particles: terms.map((term) => ({ min: 1, max: 1, term })) },
});

/** A DTD in the components that a schema has. */
export class Grammar {
  readonly rules = new Map<string, ElementRule>();
  readonly problems: readonly DtdProblem[];
  private readonly mentioned = new Map<string, ElementDeclaration>();

  constructor(
    readonly declarations: Declarations,
    private readonly budget: Budget,
  ) {
    this.problems = [...problemsOf(declarations)];
    for (const [name, element] of declarations.elements) {
      const attributes = declarations.attributeLists.get(name)?.definitions ?? new Map<string, AttributeDefinition>();
      budget.spend(element.content.length + attributes.size, element.place);
      const type = this.typeOf(element);
      const rank = ({ name }: AttributeDefinition) => Number(name.role !== Role.Declaration);
      this.rules.set(intern(name), {
        declaration: Object.assign(this.declarationOf(name), { type }),
        type,
        attributes,
        expected: [...attributes.values()]
          .filter(({ presence }) => presence !== "IMPLIED")
          .sort((one, other) => rank(one) - rank(other)),
        isOutside: element.place.entity !== "",
      });
    }
  }

  /** The model of a type that may have children. Most types of a large DTD never need one. */
  modelOf(type: ComplexType): ContentModel {
    return (type.model ??= Object.assign(new ContentModel(type.particle!), { followsAll: true })) as ContentModel;
  }

  private declarationOf(name: string): ElementDeclaration {
    return entryOf(this.mentioned, name, () => new ElementDeclaration(intern(name), ""));
  }

  private typeOf({ content: tokens, place }: ElementType): ComplexType {
    const type = new ComplexType(null);
    if (tokens[0] === "EMPTY") return type;
    type.content = tokens[0] === "(" ? "elements" : "mixed";
    let next = 0;
    const parse = (): Particle => {
      const first = tokens[next++];
      const term = first === "(" ? this.budget.nested(place, parseGroup) : this.declarationOf(first);
      return { term, ...(Object.hasOwn(COUNTS, tokens[next]) ? COUNTS[tokens[next++]]! : { min: 1, max: 1 }) };
    };
    const parseGroup = (): Particle["term"] => {
      const particles = [parse()];
      const compositor = tokens[next] === "|" ? "choice" : "sequence";
      while (tokens[next++] !== ")") particles.push(parse());
      return { compositor, particles };
    };
    if (tokens[0] === "(") type.particle = parse();
    else if (tokens[0] === "ANY") type.particle = anyNumberOf([ANY_NAMESPACE]);
    else type.particle = anyNumberOf([...new Set(tokens.slice(1))].map((name) => this.declarationOf(name)));
    return type;
  }
}
