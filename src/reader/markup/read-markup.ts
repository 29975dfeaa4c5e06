import { NodeKind, State } from "../../core/node-type.js";
import { ownString } from "../../core/strings.js";
import { visitSubtree } from "../move/navigation.js";
import { advanceWith, chain, done, type Step } from "../walk/steps.js";
import type { Walk } from "../walk/walk.js";
import { formatAttribute, formatText, MarkupWriter } from "./markup-writer.js";
import { checkLength } from "../content/node-text.js";

/** The markup of the current element or attribute, with or without its own tags or name. Moves past an element. */
export function readMarkup(walk: Walk, part: "inner" | "outer"): Step<string> {
  if (walk.state !== State.Interactive) return done("");
  if (walk.attribute !== null && walk.node.kind === NodeKind.Attribute) {
    const { name, value, unresolved } = walk.attribute;
    return done(
      ownString(part === "outer" ? formatAttribute(name.qualified, value, unresolved) : formatText(walk.attribute)),
    );
  }
  if (walk.node.kind !== NodeKind.Element) return advanceWith(walk, "");

  const { node, attributes } = walk.cursor;
  const omittedDepth = part === "inner" ? node.depth : -1;
  const writer = new MarkupWriter();
  const write = (): void => {
    if (node.depth === omittedDepth) return;
    checkLength(walk, writer.output.length + node.end - node.start);
    writer.write(node, attributes);
  };
  return chain(visitSubtree(walk, write), () => advanceWith(walk, ownString(writer.output.take())));
}
