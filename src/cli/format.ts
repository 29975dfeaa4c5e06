import { Job } from "../writer/job.js";
import { writerSettings } from "../writer/settings.js";
import { sinkFor } from "../writer/sinks/sinks.js";
import type { Invocation } from "./arguments.js";
import { Exit } from "./failures.js";
import { scanning } from "./input.js";
import { destinationOf, refuseOverwrite, saving } from "./save.js";

/** Writes the document as UTF-8, indented or with no white space between its markup. */
export async function format({ operands: [file], flags, settings }: Invocation): Promise<Exit> {
  const destination = destinationOf(flags.output ?? "-");
  const isMinified = flags.minify === true;
  refuseOverwrite(destination, [file]);
  await saving(destination, (write) =>
    scanning(file, settings, async (reader) => {
      const conformanceLevel = settings.conformanceLevel === "document" ? "document" : "fragment";
      const job = new Job(sinkFor(write, false), writerSettings({ indent: !isMinified, conformanceLevel }));
      await job.copyAsync(reader, undefined, isMinified);
      if (!isMinified) job.write((writer) => writer.whitespace("\n"));
      await job.closeAsync();
    }),
  );
  return Exit.Success;
}
