import { isatty } from "node:tty";
import { quote } from "../core/strings.js";
import { type Invocation, UsageError } from "./arguments.js";
import { complain, Exit } from "./failures.js";
import { scanning } from "./input.js";
import { destinationOf, refuseOverwrite, save } from "./save.js";

export async function extract({ operands: [element, file], flags, settings }: Invocation): Promise<Exit> {
  if (!flags.output) throw new UsageError("extract needs --output PATH.");
  if (element === "") throw new UsageError("The element name is empty.");
  const destination = destinationOf(flags.output);
  if (typeof destination === "number" && isatty(destination))
    throw new UsageError("Binary content is not written to a terminal.");
  refuseOverwrite(destination, [file]);
  return scanning(file, settings, async (reader) => {
    if (!(await reader.readToFollowingAsync(element))) {
      complain(`${file}: There is no element ${quote(element)}. If it has a prefix, include that.`);
      return Exit.Failure;
    }
    // A subtree ends at the end tag, so it does not matter what follows.
    const subtree = reader.readSubtree();
    await subtree.readAsync();
    await save(subtree.binaryChunksAsync(flags.hex ? "hexBinary" : "base64Binary"), destination);
    return Exit.Success;
  });
}
