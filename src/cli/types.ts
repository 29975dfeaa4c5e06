import { Readable } from "node:stream";
import { generateTypes, type XmlTypesOptions } from "../schema/generate/generate.js";
import { asUsage, type Invocation, pairs } from "./arguments.js";
import { Exit, nearPath } from "./failures.js";
import { destinationOf, refuseOverwrite, save } from "./save.js";
import { schemaFiles } from "./schemas.js";

/** Writes the module for the schema, which has been compiled from the operands. */
export async function types({ flags, settings }: Invocation): Promise<Exit> {
  const kinds = pairs("as", flags.as) as XmlTypesOptions["kinds"];
  const destination = destinationOf(flags.output ?? "-");
  refuseOverwrite(destination, [
    ...Array.from(schemaFiles.keys(), (uri) => nearPath(uri, "-")),
    ...(flags.catalog ?? []),
  ]);
  const code = asUsage(() =>
    generateTypes(settings.schema!, {
      roots: flags.root,
      kinds,
      extensions: flags.extensions,
      plain: flags.plain === true,
    }),
  );
  await save(Readable.from([Buffer.from(code)]), destination);
  return Exit.Success;
}
