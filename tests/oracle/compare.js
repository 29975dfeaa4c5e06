import { isDeepStrictEqual } from "node:util";
import { DIFFERENCES, PARTINGS } from "./differences.js";
import { STATE } from "./replay.js";

const named = (state) => Object.fromEntries(STATE.map((name, index) => [name, state[index]]));
const stepOf = ([result, state, reason = ""]) => ({ result, error: result?.error, reason, ...named(state) });
const FIELDS = ["result", ...STATE];

/**
 * Compares our steps with .NET's. Returns how many calls agreed, the documented differences that were met, and the
 * first other mismatch. After a difference that leaves the two readers apart, the rest of the script says nothing.
 */
export function compare(script, ours, theirs) {
  const met = new Set();
  let subtrees = 0;
  for (const [index, call] of script.calls.entries()) {
    const [we, net] = [stepOf(ours[index]), stepOf(theirs[index])];
    const wasInSubtree = subtrees > 0;
    if (call[0] === "readSubtree" && !net.error) subtrees++;
    if (call[0] === "close" && subtrees > 0) subtrees--;
    const before = index > 0 ? stepOf(theirs[index - 1]) : { nodeType: 0, readState: 0 };
    const situation = { script, index, call, name: call[0], we, net, before, inSubtree: wasInSubtree || subtrees > 0 };

    let fields = FIELDS.filter((field) => !isDeepStrictEqual(we[field], net[field]));
    for (const { topic, only, applies } of DIFFERENCES) {
      const covered = fields.filter((field) => only?.includes(field) ?? true);
      if (covered.length === 0 || !applies(situation)) continue;
      met.add(topic);
      if (!only) return { agreed: index, met };
      fields = fields.filter((field) => !covered.includes(field));
    }
    const parting = fields.length === 0 && PARTINGS.find(({ applies }) => applies(situation));
    if (parting) return { agreed: index + 1, met: met.add(parting.topic) };
    if (fields.length > 0) return { agreed: index, met, mismatch: { fields, ...situation } };
  }
  return { agreed: script.calls.length, met };
}

export function describeMismatch({ script, index, fields, we, net }) {
  const calls = script.calls
    .slice(0, index + 1)
    .map(([name, ...args]) => `${name}(${args.map((arg) => JSON.stringify(arg))})`);
  const lines = fields.map(
    (field) => `  ${field}: ${JSON.stringify(we[field])}, but .NET has ${JSON.stringify(net[field])}`,
  );
  return [JSON.stringify(script.xml), JSON.stringify(script.settings), calls.join(" "), ...lines].join("\n");
}
