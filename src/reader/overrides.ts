import { NotSupportedError } from "../core/errors.js";
import { entryOf } from "../core/maps.js";

// A reader's rules work on its walk, and never call its public members. So they would bypass whatever a subclass
// overrides. This file finds the overrides, and refuses the calls that would bypass them.

/** The members that `createReader(reader)` honours, by what they decide. */
const MOVES = ["read", "readAsync", "nodeType", "depth", "isEmptyElement"];
const VALUE = ["value"];
const NAMES = ["name", "localName", "prefix", "namespaceURI"];
const ATTRIBUTES = [
  "attributeCount",
  "moveToAttribute",
  "moveToFirstAttribute",
  "moveToNextAttribute",
  "moveToElement",
];
const NODE = [...NAMES, ...VALUE, "isDefault", ...ATTRIBUTES];
const ALL = [...MOVES, ...NODE];
const OTHERS = ["lineNumber", "linePosition", "baseURI", "readState"];

/** The members whose overrides a method would go round. */
function dependenciesOf(method: string): readonly string[] {
  if (
    /^(?:constructor|close|dispose|hasLineInfo|lookup|getNamespaces|moveTo(?:First|Next|Element)|records|readerFor)/.test(
      method,
    )
  )
    return [];
  if (method === "read" || method === "readAsync") return ["read", "readAsync"];
  if (/^(?:skip|moveToContent|readEndElement|resolveEntity)/.test(method)) return MOVES;
  if (/^(?:getValue|readValueChunk|readAttributeValue)/.test(method)) return VALUE;
  if (/^(?:readTo|isStartElement|readStartElement)/.test(method)) return [...MOVES, ...NAMES];
  if (method === "moveToAttribute") return [...NAMES, ...ATTRIBUTES];
  return method.startsWith("getAttribute") ? NODE : ALL;
}

function descriptorIn(object: object, name: string, base: object): PropertyDescriptor | undefined {
  for (let at = object; at !== base; at = Object.getPrototypeOf(at) as object) {
    if (Object.hasOwn(at, name) && !guards.has(at)) return Object.getOwnPropertyDescriptor(at, name);
  }
  return undefined;
}

/** The members listed above that the reader overrides. `base` is the prototype of `XmlReader`. */
export function overridesOf(reader: object, base: object): string[] {
  return [...ALL, ...OTHERS].filter((name) => descriptorIn(reader, name, base) !== undefined);
}

/** A reader whose class has overrides. */
interface Guarded {
  /** The name of one override, for a message. */
  readonly override: string;
  /** Whether the class extends `XmlReader` itself, and so has no nodes but its own. */
  readonly isBare: boolean;
  /** How many calls of its overrides are under way. Those may use every member, as they would the reader that they wrap. */
  running: number;
}

const readers = new WeakMap<object, Guarded>();
/** The prototypes that stand between such readers and their classes, and the one for each class that needs one. */
const guards = new WeakSet<object>();
const guardFor = new WeakMap<object, object | null>();

export const isBare = (reader: object): boolean => readers.get(reader)?.isBare === true;

function bypass(call: string, override: string): NotSupportedError {
  const other = /^read(?:Async)?$/.test(call) ? `, or override ${call} too` : "";
  return new NotSupportedError(
    `${call} would go round this class's own ${override}. Wrap the reader in createReader(reader), and make the call on that${other}.`,
  );
}

/** Throws if a function that takes this reader would bypass one of its overrides. */
export function refuseBypass(reader: object): void {
  const guarded = readers.get(reader);
  if (guarded?.running === 0) throw bypass("This call", guarded.override);
}

type Member = (this: object, ...values: unknown[]) => unknown;

/** Runs one of a reader's overrides. An async one lasts until its promise settles. */
export function runOverride(reader: object, run: () => unknown): unknown {
  const guarded = readers.get(reader) ?? { running: 0 };
  const end = (): void => void guarded.running--;
  let result: unknown;
  guarded.running++;
  try {
    result = run();
    return result instanceof Promise ? result.finally(end) : result;
  } finally {
    if (!(result instanceof Promise)) end();
  }
}

function guardOf(prototype: object, base: object, overrides: readonly string[]): object {
  const guard = Object.create(prototype) as object;
  const call = (reader: object, name: string, values: unknown[]) =>
    (Reflect.get(prototype, name) as Member).apply(reader, values);
  const define = (name: string, value: Member) =>
    Object.defineProperty(guard, name, { value, writable: true, configurable: true });
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(base))) {
    const own = descriptorIn(prototype, name, base);
    const passed = dependenciesOf(name).find((each) => overrides.includes(each));
    if (own?.get !== undefined && overrides.includes(name)) {
      Object.defineProperty(guard, name, {
        ...own,
        get(this: object) {
          return runOverride(this, () => Reflect.get(prototype, name, this));
        },
      });
    } else if (typeof own?.value === "function" && overrides.includes(name)) {
      define(name, function (...values) {
        return runOverride(this, () => call(this, name, values));
      });
    } else if (own === undefined && typeof value === "function" && passed !== undefined) {
      define(name, function (...values) {
        if (readers.get(this)!.running > 0) return call(this, name, values);
        if (name.endsWith("Async") && !/^(?:elements|children|binaryChunks)/.test(name))
          return Promise.reject(bypass(name, passed));
        throw bypass(name, passed);
      });
    }
  }
  guards.add(guard);
  return guard;
}

/** Called for each reader of a subclass. One that only adds members is left as it is. */
export function guardOverrides(reader: object, base: object, isBare: boolean): void {
  const prototype = Object.getPrototypeOf(reader) as object;
  if (guardFor.get(prototype) === null) return;
  const overrides = overridesOf(prototype, base).filter((name) => ALL.includes(name));
  // The subclass may define its members as fields, which are not set yet.
  if (isBare && !overrides.includes("readAsync") && !overrides.includes("read")) overrides.unshift("read");
  if (overrides.length === 0) return void guardFor.set(prototype, null);
  readers.set(reader, { override: overrides[0], isBare, running: 0 });
  Object.setPrototypeOf(
    reader,
    entryOf(guardFor, prototype, () => guardOf(prototype, base, overrides)),
  );
}
