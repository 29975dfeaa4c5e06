import { FieldSpec, isFields } from "../specs.js";
import type { Kind } from "./model.js";

// A plain object of fields may be written anew in each call, or changed between two calls. So its compiled form is
// cached by content: its keys, paths and kinds, one after another, lead through a trie.

/** A shape with more parts is compiled each time. That includes any plain object that contains itself. */
const MOST_PARTS = 2000;
/** The trie is dropped when it has this many nodes. */
const MOST_NODES = 20_000;

const [FIELD, FIELDS, END, MINUS_ZERO] = [Symbol(), Symbol(), Symbol(), Symbol()];

let nodeCount = 0;

class TrieNode {
  kind: Kind | null = null;
  private byValue: Map<unknown, TrieNode> | null = null;
  /** Functions and other objects count by identity, and are not kept alive. */
  private byIdentity: WeakMap<object, TrieNode> | null = null;

  /** The value that was last followed from here. Most nodes have only one, and a comparison is quicker than a map. */
  private lastValue: unknown = NaN;
  private lastNode: TrieNode = this;

  after(part: unknown): TrieNode {
    return part === this.lastValue ? this.lastNode : this.find(part);
  }

  private find(part: unknown): TrieNode {
    const isObject = typeof part === "function" || (typeof part === "object" && part !== null);
    const nodes = isObject ? (this.byIdentity ??= new WeakMap()) : (this.byValue ??= new Map<unknown, TrieNode>());
    let node = nodes.get(part as object);
    if (node === undefined) {
      nodeCount++;
      nodes.set(part as object, (node = new TrieNode()));
    }
    if (!isObject) [this.lastValue, this.lastNode] = [part, node];
    return node;
  }
}

let root = new TrieNode();

function addParts(given: unknown, parts: unknown[]): void {
  if (parts.length > MOST_PARTS) return;
  if (typeof given !== "object") parts.push(given);
  else if (given instanceof FieldSpec) {
    parts.push(FIELD, given.count, given.path, Object.is(given.extra, -0) ? MINUS_ZERO : given.extra);
    addParts(given.kind, parts);
  } else if (isFields(given)) {
    parts.push(FIELDS);
    for (const key of Object.keys(given)) {
      parts.push(key);
      addParts(given[key], parts);
    }
    parts.push(END);
  } else parts.push(given);
}

/** What `compile` gives, or has given for a kind with the same content under the same `namespaces`. */
export function byContent(given: unknown, namespaces: object, compile: () => Kind): Kind {
  const parts: unknown[] = [namespaces];
  addParts(given, parts);
  if (parts.length > MOST_PARTS) return compile();
  if (nodeCount > MOST_NODES) [root, nodeCount] = [new TrieNode(), 0];
  let node = root;
  for (const part of parts) node = node.after(part);
  return (node.kind ??= compile());
}
