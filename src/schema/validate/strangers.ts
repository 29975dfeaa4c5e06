import { advise, tolerating } from "../../core/advice.js";
import { XSI_NAMESPACE } from "../../core/names.js";
import type { ValidationSettings } from "../../core/schema.js";
import type { Globals } from "../components.js";
import { Problem } from "../problem.js";

const ADVICE = advise`To pass over the namespaces that the schema does not know, ${tolerating("unknownNamespaces")}.`;

/** The rule for elements and attributes in a namespace that the schema does not know. */
export class Strangers {
  readonly areTolerated: boolean;

  constructor(
    private readonly globals: Globals,
    { tolerate }: ValidationSettings,
  ) {
    this.areTolerated = tolerate.includes("unknownNamespaces");
  }

  include(namespaceURI: string): boolean {
    return namespaceURI !== "" && namespaceURI !== XSI_NAMESPACE && !this.globals.namespaces.has(namespaceURI);
  }

  /** The problem, with the way out if that is to tolerate the namespace. */
  advised(problem: Problem, namespaceURI: string): Problem {
    const isWayOut = !this.areTolerated && this.include(namespaceURI);
    return isWayOut ? new Problem(problem.constraint, problem.reason, ADVICE) : problem;
  }
}
