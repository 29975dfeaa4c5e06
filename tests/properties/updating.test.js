// `update` for random hand-written shapes, and without one.
import { expect, it } from "vitest";
import { readObject } from "xml-node-reader";
import { editDocument } from "xml-node-reader/edit";
import { writeObject } from "xml-node-reader/writer";
import { randomDocument, randomShape } from "../support/random-shapes.js";
import { seeded } from "../support/random.js";
import { changeAtRandom } from "../support/updates.js";
import { share } from "./share.js";

function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

it.each([
  ["simple shapes", (random) => randomShape(random, true), 0.02],
  ["shapes whose paths overlap", (random) => randomShape(random, false), 0.02],
  ["no shape", () => null, 0],
])("makes a document read as a changed value, or changes nothing, with %s", (_, shapeFor, mostRefused) => {
  let [count, refused] = [0, 0];
  for (let seed = 0; seed < share(5000); seed++) {
    const random = seeded(seed);
    const [shape, options] = [shapeFor(random), random.pick([{}, { namespaces: { p: "urn:p" } }])];
    const read = (source) => readObject(source, shape, options);
    const source = randomDocument(random);
    const value = attempt(() => read(source));
    if (value === undefined) continue;
    const editor = editDocument(source);
    editor.update(attempt(() => structuredClone(value)) ?? value, shape, options);
    expect(editor.toString(), `seed ${seed}`).toBe(source);

    const changed = random.chance(0.3)
      ? attempt(() => read(randomDocument(random)))
      : (changeAtRandom(value, random), value);
    const expected = attempt(() => read(writeObject(changed, shape, { ...options, element: "r" })));
    if (changed === undefined || expected === undefined) continue;
    count++;
    // A changed value may contradict itself, where two fields read one node.
    const isDone = attempt(() => (editor.update(changed, shape, options), true));
    if (!isDone) refused++;
    if (!isDone) expect(editor.toString(), `seed ${seed}`).toBe(source);
    else
      expect(JSON.stringify(read(editor.toString()), comparable), `seed ${seed}: ${source}\n${editor}`).toBe(
        JSON.stringify(expected, comparable),
      );
  }
  expect(count).toBeGreaterThan(share(500));
  expect(refused / count).toBeLessThanOrEqual(mostRefused);
});

/** Leaves out what may differ from one place to another: the order of keys, declarations, and so the spelling of markup. */
function comparable(_, value) {
  if (typeof value === "string") return value.replace(/ xmlns(?::\w+)?="[^"]*"/g, "");
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(
    Object.entries(value)
      .filter(([key]) => !key.startsWith("xmlns"))
      .sort(),
  );
}
