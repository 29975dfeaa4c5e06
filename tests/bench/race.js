import { spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { DOTNET_ENV } from "../support/dotnet.js";

const WARM_UP = 1500;
const TURN = 120;
const ROUNDS = 15;
/** A slow contestant sits out the later rounds once it has used this many milliseconds, and has had three. */
const BUDGET = 12_000;

/** The contestants that run in .NET, and the oracle's command for each. */
export const IN_DOTNET = {
  ".NET": "bench",
  ".NET XmlNodeReader": "tree",
  ".NET BinHex": "hex",
  ".NET Base64": "base64",
  ".NET Int": "int",
  ".NET Boolean": "boolean",
  XmlSerializer: "orders",
  ".NET XmlWriter": "rows",
  ".NET WriteNode": "copy",
  "XmlSerializer, writing": "serialize",
};

function start(name, file, oracle, more) {
  const worker = ["--max-old-space-size=8192", join(import.meta.dirname, "worker.js"), name, file];
  const [command, args] = name in IN_DOTNET ? ["dotnet", [oracle, IN_DOTNET[name], file]] : [process.execPath, worker];
  const child = spawn(command, [...args, ...more], { env: DOTNET_ENV, stdio: ["pipe", "pipe", "ignore"] });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  child.stdin.on("error", () => {}); // A worker that has failed shows as a missing answer.
  return {
    async work(ms) {
      child.stdin.write(`${ms}\n`);
      const { value } = await answers.next();
      return value === undefined ? null : JSON.parse(value);
    },
    stop: () => child.kill(),
  };
}

/**
 * Gives each contestant a process, warms it up, and then lets them take short turns, so that a change in the machine's
 * speed hits all alike. Returns a map from name to { times, peak, work }, or to null for one that fails.
 * `more` is a schema and its folder, for the contestants that validate.
 */
export async function race(names, file, oracle, more = []) {
  const runners = [];
  for (const name of names) {
    const worker = start(name, file, oracle, more);
    runners.push({ name, worker, last: await worker.work(WARM_UP), times: [] });
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const runner of runners) {
      if (runner.last === null || (round >= 3 && runner.last.ms * round > BUDGET)) continue;
      runner.last = await runner.worker.work(TURN);
      runner.times.push(runner.last?.ms);
    }
  }
  for (const { worker } of runners) worker.stop();
  return new Map(runners.map(({ name, last, times }) => [name, last && { ...last, times }]));
}
