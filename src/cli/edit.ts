import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { editDocument } from "../edit/edit-document.js";
import type { XmlEditor } from "../edit/editor.js";
import type { XmlEditOptions, XmlEditorOptions } from "../edit/options.js";
import { outputOf, Records } from "../edit/stream/records.js";
import type { Extent } from "../edit/stream/record-builder.js";
import { Rewrite } from "../edit/stream/rewrite.js";
import { programFor } from "../xpath/expression.js";
import { branchesOf, mayGiveElements, streamedPaths } from "../xpath/stream/streamed-paths.js";
import { type Invocation, pairs, UsageError } from "./arguments.js";
import { Exit, reportFailure } from "./failures.js";
import { chunksOf, settingsFor } from "./input.js";
import { destinationOf, refuseOverwrite, saving } from "./save.js";
import { streamable } from "./select/streamable.js";

/** A document of up to this many bytes is edited whole. An error then comes before any output, and says more. */
const SMALL = 0x100000;

/** The last step of a path to attributes or text. */
const LEAF = /^(.*?)(\/\/?)\s*((?:@|attribute\s*::)[^/|[\]]+|(?:child\s*::\s*)?text\s*\(\s*\))\s*$/s;

/** How to make an edit record by record. */
interface StreamPlan {
  readonly records: string;
  /** What to edit, from each record. */
  readonly target: string;
  readonly extent: Extent;
}

/** Null for an expression that needs the whole document. */
function planFor(command: string, expression: string): StreamPlan | null {
  const branches = branchesOf(programFor(expression).root);
  if (streamable(expression) === null) return null;
  if (branches.every(mayGiveElements))
    return { records: expression, target: ".", extent: command === "append" ? "nested" : "outermost" };
  const [, above = "", slashes, leaf] = (branches.length === 1 && LEAF.exec(expression)) || [];
  // The test in brackets keeps `set` from adding an attribute to every element.
  const [records, target] =
    slashes === "//" ? [above.trim() === "" ? "//*" : `${above}|${above}//*`, `${leaf}[true()]`] : [above, leaf];
  return streamable(records) && { records, target, extent: /^(?:@|attr)/.test(leaf) ? "tag" : "nested" };
}

/** The options that the flags give to an editor of this file. */
export const editorOptions = ({ flags, settings }: Invocation, file: string): XmlEditorOptions => ({
  namespaces: pairs("ns", flags.ns),
  variables: pairs("var", flags.var),
  optional: flags.optional === true,
  settings: settingsFor(file, settings),
});

/** An edited document. Whether it differs is known once all its chunks have been taken. */
interface Edited {
  readonly chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  hasChanges(): boolean;
}

/** One edit, for any number of files. */
class Edit {
  private readonly plan: StreamPlan | null;

  constructor(private readonly invocation: Invocation) {
    this.plan = planFor(invocation.command, invocation.operands[0]);
  }

  private apply(editor: XmlEditor, target: string, options?: XmlEditOptions): number {
    const { command, operands } = this.invocation;
    if (command === "remove") return editor.remove(target, options);
    return editor[command as "set" | "append"](target, operands[1], options);
  }

  private whole(bytes: Buffer, options: XmlEditorOptions): Edited {
    const editor = editDocument(bytes, options);
    this.apply(editor, this.invocation.operands[0]);
    const output = editor.toBytes();
    return { chunks: [output], hasChanges: () => !bytes.equals(output) };
  }

  private streamed(
    source: AsyncIterable<Buffer>,
    { records, target, extent }: StreamPlan,
    options: XmlEditorOptions,
  ): Edited {
    const program = programFor(records);
    const matches = { expression: this.invocation.operands[0], count: 0 };
    // As for `select`, only `maxNodes` bounds what one match may hold.
    const found = new Records(source, program, streamedPaths(program, false), {
      ...options,
      settings: { maxRecordLength: Infinity, ...options.settings },
    });
    const edit = (record: XmlEditor) => void (matches.count += this.apply(record, target, { optional: true }));
    const rewrite = new Rewrite(found, edit, extent);
    found.target = matches;
    return { chunks: outputOf(rewrite), hasChanges: () => rewrite.hasChanges };
  }

  async run(file: string, destination: string | number): Promise<void> {
    const { invocation, plan } = this;
    const isInPlace = invocation.flags["in-place"] === true;
    const options = editorOptions(invocation, file);
    let isCompressed = false;
    const input = chunksOf(file, invocation.settings, () => (isCompressed = isInPlace));
    try {
      const head: Buffer[] = [];
      let [length, next] = [0, await input.next()];
      for (; !next.done && (plan === null || length <= SMALL); next = await input.next())
        length += head[head.push(next.value) - 1].length;
      const edited = next.done
        ? this.whole(Buffer.concat(head), options)
        : this.streamed(joined([...head, next.value], input), plan!, options);
      if (next.done && isInPlace && !edited.hasChanges()) return;
      await saving(destination, async (write) => {
        const writeAll = async (chunks: Edited["chunks"]) => {
          for await (const chunk of chunks) await write(chunk);
        };
        await (isCompressed ? pipeline(edited.chunks, createGzip(), writeAll) : writeAll(edited.chunks));
        return !isInPlace || edited.hasChanges();
      });
    } finally {
      void input.return(undefined);
    }
  }
}

async function* joined(head: readonly Buffer[], rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield* head;
  yield* rest;
}

/** The commands `set`, `append` and `remove`. A file that fails does not stop the rest. */
export async function edit(invocation: Invocation): Promise<Exit> {
  const { command, operands, flags } = invocation;
  const files = operands.slice(command === "remove" ? 1 : 2);
  const isInPlace = flags["in-place"] === true;
  if (isInPlace && flags.output !== undefined) throw new UsageError("Give either --in-place or --output.");
  if (isInPlace && files.includes("-")) throw new UsageError("--in-place needs files, and not the standard input.");
  if (!isInPlace && files.length > 1) throw new UsageError("To edit several files, pass --in-place.");
  if (!isInPlace) refuseOverwrite(destinationOf(flags.output ?? "-"), files, "Pass --in-place instead.");
  const job = new Edit(invocation);
  let worst = Exit.Success;
  for (const file of files) {
    try {
      await job.run(file, destinationOf(isInPlace ? file : (flags.output ?? "-")));
    } catch (error) {
      if (error instanceof UsageError) throw error;
      worst = Math.max(worst, await reportFailure(error, file));
    }
  }
  return worst;
}
