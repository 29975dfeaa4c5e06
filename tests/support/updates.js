// Seeded changes to a value that was read, and what `update` must make of them.
import { deepStrictEqual, ok } from "node:assert";
import { readObject } from "xml-node-reader";
import { editDocument } from "xml-node-reader/edit";
import { writeObject } from "xml-node-reader/writer";

const isContainer = (value) =>
  Array.isArray(value) || (value?.constructor === Object && !("localName" in value) && !("toJSON" in value));

/** Every place in a value, as its holder and its key. */
function placesIn(value) {
  const places = [];
  for (const holders = [value]; holders.length > 0;) {
    const holder = holders.pop();
    for (const key of isContainer(holder) && !("children" in holder) ? Object.keys(holder) : []) {
      if (!key.includes("@xsi:") && !key.startsWith("xmlns")) places.push({ holder, key });
      holders.push(holder[key]);
    }
  }
  return places;
}

/** Makes one change in place, and tells whether it "adds", "removes" or "changes". Null if the value offers none. */
export function changeAtRandom(value, { pick, int }) {
  const places = placesIn(value).filter(
    ({ holder, key }) => key !== "kind" && !(key === "value" && "kind" in holder && isContainer(holder.value)),
  );
  if (places.length === 0) return null;
  const { holder, key } = pick(places);
  const old = holder[key];
  if (Array.isArray(holder)) {
    const way = pick(["adds", "removes", "changes"]);
    if (way !== "adds") holder.splice(Number(key), 1);
    if (way !== "removes") holder.splice(int(0, holder.length), 0, old);
    return way;
  }
  const isAlike = (other) => other.key === key && String(Object.keys(other.holder)) === String(Object.keys(holder));
  const others = places
    .filter(isAlike)
    .map((other) => other.holder[key])
    .filter((each) => !isContainer(each) || !placesIn(each).some((place) => place.holder === holder));
  const near =
    typeof old === "boolean" ? !old : typeof old === "number" ? old + 1 : typeof old === "string" ? `${old}1` : null;
  holder[key] = pick([near, near, null, pick(others), pick(others)]);
  return "changes";
}

/** What two texts have between their common start and their common end. */
export function differingParts(one, other) {
  let [start, end] = [0, 0];
  const most = Math.min(one.length, other.length);
  while (start < most && one[start] === other[start]) start++;
  while (end < most - start && one.at(-1 - end) === other.at(-1 - end)) end++;
  return [one, other].map((text) => text.slice(start, text.length - end));
}

/**
 * Throws unless an unchanged value changes no byte, and after each of some changes the document reads as `writeObject`'s does,
 * is valid if that is, and has lost nothing. `errorsIn` validates. Gives how many changes could be written.
 */
export function checkUpdates(bytes, shape, random, { rounds, errorsIn }) {
  const source = editDocument(bytes).toString();
  const same = editDocument(bytes);
  same.update(readObject(same.node, shape), shape);
  ok(bytes.equals(same.toBytes()), "An unchanged value has changed the document");
  let count = 0;
  for (let round = 0; round < rounds; round++) {
    const editor = editDocument(bytes);
    const value = readObject(editor.node, shape);
    const way = changeAtRandom(value, random);
    let written, expected;
    try {
      expected = readObject((written = writeObject(value, shape)), shape);
      deepStrictEqual(expected, value);
    } catch {
      continue;
    }
    editor.update(value, shape);
    const output = editor.toString();
    const [gone, added] = differingParts(source, output);
    const change = `, where ${JSON.stringify(gone.slice(0, 80))} became ${JSON.stringify(added.slice(0, 80))}`;
    try {
      deepStrictEqual(readObject(output, shape), expected);
    } catch (cause) {
      throw new Error(`Updated, it reads as another value${change}`, { cause });
    }
    // What validation was told to pass over is in the source, and not in what was written.
    const error = errorsIn(output).at(errorsIn(source).length);
    ok(error === undefined || errorsIn(written).length > 0, `Updated as invalid${change}: ${error?.message}`);
    ok(way !== "adds" || gone.trim() === "", `Adding an item has taken something away${change}`);
    ok(way !== "removes" || /^\s*(?:<!---->)?$/.test(added), `Removing an item has added something${change}`);
    const elementsIn = (text) => text.match(/<[^/!?]/g)?.length ?? 0;
    if (
      way === "changes" &&
      elementsIn(written) === elementsIn(source) &&
      !/<[^/]/.test(differingParts(writeObject(readObject(bytes, shape), shape), written).join(""))
    )
      ok(elementsIn(gone) === 0, `A change inside one tag or text has reached other elements${change}`);
    count++;
  }
  return count;
}
