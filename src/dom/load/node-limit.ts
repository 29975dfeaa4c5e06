import { advise, phrase } from "../../core/advice.js";
import { Code } from "../../core/chars.js";
import { XmlLimitError } from "../../core/errors.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import type { Walk } from "../../reader/walk/walk.js";
import type { XmlChunk } from "../../text/source/source.js";

/** Counts the nodes and attributes of a tree against `maxNodes`. */
export class NodeLimit {
  private room: number;

  constructor(private readonly walk: Walk) {
    this.room = walk.family.settings.maxNodes;
  }

  reset(): void {
    this.room = this.walk.family.settings.maxNodes;
  }

  /** Takes in a node that is no end tag. */
  count({ kind, attributeCount }: Slot): void {
    if ((this.room -= kind === NodeKind.Element ? 1 + attributeCount : 1) >= 0) return;
    const { walk } = this;
    const noTree = phrase(
      { is: "noTree" },
      'read without a tree, through the text backend: `backend: "text"` or XmlTextReader',
    );
    const reason = `The tree would have more than ${walk.family.settings.maxNodes} nodes`;
    throw walk.fail(new XmlLimitError("maxNodes", reason, { ...walk.location(), wayOut: advise`Or ${noTree}.` }));
  }
}

/** Throws what building the walk's tree would, in a twentieth of the time and with none of the memory. */
export function countNodes(walk: Walk): void {
  const limit = new NodeLimit(walk);
  while (walk.advance()) if (walk.owner.kind !== NodeKind.EndElement) limit.count(walk.owner);
}

const SAMPLES = 4096;

/** Whether, by a sample of its characters, a document may well have more nodes than this. */
export function looksLargerThan(maxNodes: number, text: XmlChunk): boolean {
  if (text.length < 2 * maxNodes) return false;
  let nodes = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    // Steps of the golden ratio fall in with no period that the document may have.
    const at = Math.floor(((sample * 0.6180339887498949) % 1) * text.length);
    const code = typeof text === "string" ? text.charCodeAt(at) : text[at];
    nodes += code === Code.Less ? 2 : code === Code.Equals ? 1 : 0;
  }
  return (nodes / SAMPLES) * text.length > 0.9 * maxNodes;
}
