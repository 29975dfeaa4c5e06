import type { Slot } from "../../core/slot.js";
import type { Branch } from "../../paths/branch.js";
import { NameIndex, NameTest } from "../../paths/names.js";
import type { End, Field, Shape } from "../compile/model.js";

const ANY = new NameTest(undefined, undefined, undefined);

/**
 * A branch of a direct shape, with its test and its field in the same object. Documents repeat themselves, so it also
 * remembers what came next, and the fast path to a field waits for little memory.
 */
export class Route extends NameTest {
  readonly field: Field | null;
  readonly children: NameIndex<Route> | null;
  readonly attributes: NameIndex<Route> | null;
  /** The field of its `text()`. */
  readonly text: Field | null;
  /** The routes that were last taken first inside its element, and after it. */
  first: Route | null = null;
  next: Route | null = null;

  constructor(
    { ends, children, attributes, text }: Branch<End>,
    { localName, prefix, namespaceURI, source } = ANY,
    readonly isAttribute = false,
  ) {
    super(localName, prefix, namespaceURI, source);
    this.field = ends.at(0)?.field ?? null;
    this.children = routesFor(children, false);
    this.attributes = routesFor(attributes, true);
    this.text = text?.ends[0].field ?? null;
  }

  /** For a node whose local name is known to pass. */
  passes(node: Slot): boolean {
    return this.isAttribute === true ? this.passesAttribute(node) : this.passesNamespace(node);
  }
}

function routesFor(branches: NameIndex<Branch<End>> | null, isAttribute: boolean): NameIndex<Route> | null {
  if (branches === null) return null;
  const routes = new NameIndex<Route>();
  for (const { test, value } of branches.entries.values()) routes.add(test, () => new Route(value, test, isAttribute));
  return routes;
}

/** Made when the shape is first read by. */
export function routeOf(shape: Shape): Route {
  return (shape.route ??= new Route(shape.root)) as Route;
}
