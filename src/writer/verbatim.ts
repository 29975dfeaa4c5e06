import type { Cursor } from "../core/cursor.js";
import { PREFIX_LISTS } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import { substring } from "../core/strings.js";
import { Escapes, IN_TEXT, IN_VALUE } from "../reader/markup/escapes.js";
import type { ScanState } from "../text/scan/state.js";
import { Scanner } from "../text/scanner.js";
import type { Serializer } from "./serializer.js";

// The fast path of `writeNode` from text. Much of a document is leaves, and the text between them, that are already
// spelt as the writer would spell them. A pattern finds a run of those, which is copied without being scanned into nodes.

/** The most attributes that a leaf in a run may have, since each is compared with those after it. */
const MOST_ATTRIBUTES = 8;
/** A run is looked for only in a window of about the usual length, so that it makes no oversized chunk. */
const LONGEST_RUN = 0x10000;

/** The pattern for a run, which matches only what is well-formed. No text or value in it has one of the `excluded`. */
function runPattern(excluded: string): RegExp {
  const name = "[A-Za-z_][\\w.-]*";
  const [inText, inValue] = [IN_TEXT, IN_VALUE].map(({ special }) => new Escapes(special + excluded).pattern.source);
  const text = `${inText}(?:&(?:amp|lt|gt);${inText})*`;
  const attribute = ` (?!(?:xmlns|${[...PREFIX_LISTS].join("|")})=)(${name}|xml:lang)="${inValue}"(?![^>]* \\2=)`;
  const leaf = `<(${name})(?:${attribute}){0,${MOST_ATTRIBUTES}}(?:>${text}</\\1>| ?/>)`;
  return new RegExp(`[ \\t\\n]*(?:${leaf}${text}(?=<))+`, "y");
}

const RUN = runPattern("");
const RUN_WITHOUT_COLONS = runPattern(":");

/** Copies runs straight from the scanner's window to the output, with the same result as `Copier` would give. */
export class VerbatimCopier {
  /** How many elements were open in the output before the copy. */
  private readonly outerLevel: number;

  private constructor(
    private readonly state: ScanState,
    private readonly writer: Serializer,
    private readonly pattern: RegExp,
  ) {
    this.outerLevel = writer.open.length;
  }

  /**
   * Null unless the cursor is the scanner itself, and neither side needs to see each node. In a part of a document, a
   * colon in a value may follow a prefix that the copy has to declare.
   */
  static for(cursor: Cursor, writer: Serializer, isPart: boolean): VerbatimCopier | null {
    return cursor instanceof Scanner && writer.isUnchecked && cursor.state.settings.maxAttributes >= MOST_ATTRIBUTES
      ? new VerbatimCopier(cursor.state, writer, isPart ? RUN_WITHOUT_COLONS : RUN)
      : null;
  }

  /** If the node that has just been copied is a tag, copies the run after it. False if there is none. */
  copyRun(): boolean {
    const { writer, pattern } = this;
    const { window } = this.state;
    const { text, pos } = window;
    pattern.lastIndex = pos;
    if (this.mayCopyHere() === false || !pattern.test(text)) return false;
    window.pos = pattern.lastIndex;
    writer.toContent();
    writer.output.add(substring.call(text, pos, window.pos).replace(/(?<! )\/>/g, " />"));
    return true;
  }

  /** Whether a leaf here would be part of the copy, pass the reader's limits, and need no attribute that it lacks. */
  private mayCopyHere(): boolean {
    const { node, window, scope, level, settings, longText, attributeLists } = this.state;
    const { open, prefixes } = this.writer;
    return (
      (node.kind === NodeKind.Element || node.kind === NodeKind.EndElement) &&
      open.length > this.outerLevel &&
      level < settings.maxDepth &&
      window.end - window.pos <= Math.min(LONGEST_RUN, longText) &&
      attributeLists === null &&
      // The declarations of an element that has just ended are still in the scope.
      scope.deepest < level &&
      scope.defaultNamespace === prefixes.uriOf("")
    );
  }
}
