import type { Name } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import type { Scope } from "../core/scope.js";
import type { ResolvedSettings } from "../core/settings.js";
import type { Slot } from "../core/slot.js";
import { type Fault, tooDeep, tooManyAttributes } from "../text/fault.js";

/** The open elements of a backend that is given its nodes one by one, with their scope and the limits on them. */
export class Nesting {
  /** How many elements are open. */
  level = 0;
  readonly names: Name[] = [];
  private readonly namespaces: string[] = [];

  constructor(
    readonly scope: Scope,
    private readonly settings: ResolvedSettings,
  ) {}

  /** Before each node: forgets the declarations of an element that has ended. */
  leaveScope(): void {
    if (this.scope.deepest >= this.level) this.scope.leave(this.level);
  }

  /** What is wrong with a start tag here that has so many attributes, or null. */
  faultOf(attributeCount: number): Fault | null {
    const { maxDepth, maxAttributes } = this.settings;
    return this.level >= maxDepth
      ? tooDeep(maxDepth)
      : attributeCount > maxAttributes
        ? tooManyAttributes(maxAttributes)
        : null;
  }

  /** Takes in a start tag whose declarations have been applied. Its own namespace counts even if none of them gives it. */
  open({ name, namespaceURI, isEmpty }: Slot): void {
    const { scope, level } = this;
    if (scope.lookup(name.prefix) !== namespaceURI) scope.bind(name.prefix, namespaceURI, level);
    if (isEmpty) return;
    this.names[level] = name;
    this.namespaces[level] = namespaceURI;
    this.level = level + 1;
  }

  /** Makes the slot the end tag of the innermost open element. */
  close(node: Slot): void {
    const level = --this.level;
    node.reset(NodeKind.EndElement, this.names[level], level);
    node.namespaceURI = this.namespaces[level];
  }

  ancestorAt(depth: number): Pick<Slot, "name" | "namespaceURI"> {
    return { name: this.names[depth], namespaceURI: this.namespaces[depth] };
  }
}
