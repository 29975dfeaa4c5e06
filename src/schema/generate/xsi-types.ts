import type { TypeName } from "../type-name.js";
import { stringLiteral } from "./code.js";
import type { Module, Reading } from "./module.js";

// Code for an element whose `xsi:type` picks one of several restrictions, which all read alike.

/** The code of the message for an object without a type. `way` says how to give one. */
const complaint = (way: string): string =>
  `"its type is not known, and may be " + names + ${stringLiteral(`. ${way}`)}`;

/**
 * Wraps `code` so that an object is written with the `xsi:type` that it was read with. Null among `types` means none, and is what
 * a new object then gets.
 */
export function rememberingType(module: Module, code: string, types: readonly (TypeName | null)[]): string {
  const [Shape, error] = [module.use("XmlShape"), module.global("Error")];
  const known = module.helper(
    "typesOfObjects",
    (name) => `const ${name} = /* @__PURE__ */ new ${module.global("WeakMap")}<object, string>();`,
  );
  const give = module.helper(
    "ofType",
    (name) => `/** Says with which type an object is to be written, where its element's own is abstract. */
export function ${name}<const Value_ extends object>(type: string, value: Value_): Value_ {
  ${known}.set(value, type);
  return value;
}`,
  );
  const helper = module.helper(
    "withType",
    (
      name,
    ) => `/** The kind's value. It is written with the one of these types that it was read with, or has been given. */
function ${name}<Value_>(kind: ${Shape}<Value_>, ...types: string[]): ${Shape}<Value_> {
  const cases = ${module.global("Object")}.fromEntries([...types, "", "*"].map((type) => [type, kind]));
  const typeOf = (value: unknown): string => {
    const given = ${known}.get(value as object);
    const type = types.find((each) => each === given) ?? types.find((each) => each.endsWith(\`:\${given}\`));
    if (type !== undefined || types[0] === "" || (types.length === 1 && given === undefined)) return type ?? types[0]!;
    const names = types.join(" or ");
    throw new ${error}(${complaint(`Give it by ${give}(type, value) from the module, or generate that with the option plain, whose objects keep their types in a copy.`)});
  };
  return ${module.use("transform")}(
    ${module.use("shape")}(${module.use("choice")}(cases, "@xsi:type"), { writable: true, targetNamespace: "" }),
    ({ kind: type, value }): Value_ => {
      if (typeof value === "object" && value !== null && types.includes(type)) ${known}.set(value, type);
      return value as Value_;
    },
    (value) => ({ kind: typeOf(value), value }) as never,
  );
}`,
  );
  return `${helper}(${[code, ...types.map((type) => stringLiteral(type === null ? "" : module.names.qualified(type)))].join(", ")})`;
}

/** For a plain module: wraps the reading of an abstract type, so that an object must have the key `"@xsi:type"` if there are several. */
export function demandingType(module: Module, { type, code }: Reading, types: readonly TypeName[]): Reading {
  const [Shape, Name] = [module.use("XmlShape"), module.use("XmlQualifiedName")];
  const typed = module.helper("Typed", (name) => `type ${name}<Value_> = Value_ & { "@xsi:type"?: ${Name} };`);
  const helper = module.helper(
    "withType",
    (name) => `/** The kind's value. It is written with its key "@xsi:type", or with the only one of these types. */
function ${name}<Value_>(kind: ${Shape}<Value_>, ...types: [string, string][]): ${Shape}<${typed}<Value_>> {
  const withKey = (value: ${typed}<Value_>): ${typed}<Value_> => {
    const others = (value as { otherAttributes?: object } | null)?.otherAttributes ?? {};
    if (value?.["@xsi:type"] || ${module.global("Object")}.keys(others).some((key) => key.endsWith(":type"))) return value;
    const [localName, namespaceURI] = types[0]!;
    if (types.length === 1) return { ...value, "@xsi:type": { localName, namespaceURI, prefix: "" } };
    const names = types.map(([name, uri]) => ${module.global("JSON")}.stringify({ localName: name, namespaceURI: uri })).join(" or ");
    throw new ${module.global("Error")}(${complaint('Give it as the key "@xsi:type".')});
  };
  return ${module.use("transform")}(kind, (value) => value as ${typed}<Value_>, withKey as never);
}`,
  );
  const names = types.map(
    ({ localName, namespaceURI }) => `[${stringLiteral(localName)}, ${stringLiteral(namespaceURI)}]`,
  );
  return { type: `${typed}<${type}>`, code: `${helper}(${[code, ...names].join(", ")})` };
}
