import { conversionTo } from "../../convert/conversion.js";
import { itemsOf } from "../../convert/forms.js";
import type { XmlTypeName } from "../../convert/types.js";
import { XmlFormatError } from "../../core/errors.js";
import { entryOf } from "../../core/maps.js";
import { quote } from "../../core/strings.js";
import type { ValueConstraint } from "../components.js";
import { namespaceIn } from "../values/primitives.js";
import type { SimpleType, Value } from "../values/simple-type.js";
import { type Atom, atomOf, type Kinds, patternsFor, plainAtom, typeOfAtom } from "./atoms.js";
import { arrayOf, orNull, stringLiteral } from "./code.js";
import type { Module, Reading } from "./module.js";
import { isExported } from "./names.js";

/** Reads simple types, and writes their default values. */
export class SimpleReadings {
  private readonly named = new Map<SimpleType, Reading>();

  constructor(
    private readonly module: Module,
    private readonly kinds: Kinds,
    private readonly documentation: ReadonlyMap<object, string>,
  ) {}

  /** A kind that the user has chosen holds in a plain module too. */
  private atomOf(type: SimpleType): Atom {
    const atom = atomOf(type, this.kinds);
    return this.module.isPlain && ![...this.kinds.values()].includes(atom) ? plainAtom(atom) : atom;
  }

  of(type: SimpleType): Reading {
    const { module, named } = this;
    // An enumeration that adds nothing to its base is read by the base's definition.
    let owner = type;
    while (!isExported(owner) && owner.base !== null && owner.base.facets.enumeration === type.facets.enumeration)
      owner = owner.base;
    const name = module.names.of(owner);
    if (name === undefined || (owner !== type && this.atomOf(type).words === undefined))
      return this.spelt(this.atomOf(type), type);
    const body = () => ({ is: "alias" as const, reading: this.spelt(this.atomOf(owner), owner) });
    return entryOf(named, owner, () => module.define(name, this.documentation.get(owner), body));
  }

  /** The reading of an element's text, for which the default stands in when it is empty. */
  withDefault(type: SimpleType, constraint: ValueConstraint, subject: string): Reading {
    const { module } = this;
    const atom = this.atomOf(type);
    const { words, name, isList } = atom;
    const plain = this.of(type);
    if (module.isPlain) return this.orEmpty(atom, type, plain);
    const value = this.valueOf(type, constraint, subject);
    let code: string;
    if (atom.isNullable) code = module.call("optional", '"."', plain.code, value);
    else if (isList)
      code = module.call(
        "transform",
        plain.code,
        `(items) => (items.length === 0 ? ${this.typed(plain, value)} : items)`,
        "(items) => items",
      );
    else if (words !== undefined || plain.type === "string") {
      const kind = words
        ? this.spelt({ ...atom, words: [...new Set([...words, ""])] }, type).code
        : name === "string" || name === "normalizedString"
          ? `"${name}"`
          : '"token"';
      code = module.call(
        "transform",
        kind,
        `(text): ${plain.type} => (text === "" ? ${value} : text)`,
        "(text) => text",
      );
    } else if (atom.isNumber)
      code = module.call(
        "transform",
        this.patterned("integer?", atom, type),
        `(value) => ${module.global("Number")}(value ?? ${value})`,
        "(value) => value",
      );
    else code = module.call("optional", '"."', this.patterned(`${name}?`, atom, type), value);
    return { type: plain.type, code };
  }

  /** For a plain module, which supplies no default: a reading that gives `""` for an empty element. */
  private orEmpty(atom: Atom, type: SimpleType, reading: Reading): Reading {
    const { module } = this;
    const { words, name, isList, isNullable, isNumber } = atom;
    if (isList || isNullable || (words === undefined && reading.type === "string" && /string|token|anyURI/i.test(name)))
      return reading;
    if (words !== undefined) return this.spelt({ ...atom, words: [...new Set([...words, ""])] }, type);
    const own = isNumber ? `(value === null ? "" : ${module.global("Number")}(value))` : 'value ?? ""';
    const result = `${reading.type} | ""`;
    const code = module.call(
      "transform",
      this.patterned(`${name}?`, atom, type),
      `(value): ${result} => ${own}`,
      "(value) => value",
    );
    return { type: result, code };
  }

  /** The code for a default value. `subject` names its component. */
  valueOf(type: SimpleType, { text, value }: ValueConstraint, subject: string): string {
    const atom = this.atomOf(type);
    try {
      if (!atom.isList) return this.literal(atom, text, value);
      const items = Array.isArray(value?.data) ? (value.data as Value[]) : [];
      return `[${itemsOf(text)
        .map((item, index) => this.literal(atom, item, items.at(index) ?? null))
        .join(", ")}]`;
    } catch (error) {
      if (!(error instanceof XmlFormatError)) throw error;
      throw new TypeError(
        `The default of ${quote(subject)} cannot be read as ${atom.name}: ${error.reason}. Give its type another kind, such as "string", in \`kinds\`.`,
        { cause: error },
      );
    }
  }

  /** The code for a fixed value that is to be written. That is its text, unless the text has prefixes of the schema. */
  inputOf(type: SimpleType, constraint: ValueConstraint): string {
    return this.atomOf(type).name === "QName" ? this.valueOf(type, constraint, "") : stringLiteral(constraint.text);
  }

  /** The code for a kind, with the patterns that the text of its values must match when they are written. */
  private patterned(kind: string, atom: Atom, type: SimpleType): string {
    const options = Object.entries(patternsFor(atom, type)).flatMap(([option, sources]) =>
      sources.length === 0
        ? []
        : `${option}: ${sources.length > 1 ? `[${sources.map(stringLiteral).join(", ")}]` : stringLiteral(sources[0])}`,
    );
    return options.length === 0 ? `"${kind}"` : this.module.call("shape", `"${kind}"`, `{ ${options.join(", ")} }`);
  }

  /** Gives the code of a list its type. Without that, the compiler would widen its words to `string`. */
  private typed({ type }: Reading, list: string): string {
    return type === "string[]" || type === "number[]" ? list : `((): ${type} => ${list})()`;
  }

  private literal({ name, isNumber, words }: Atom, text: string, known: Value | null): string {
    const { module } = this;
    if (words !== undefined) return stringLiteral(text);
    const namespaceURI = name === "QName" && known !== null ? namespaceIn(known.data as string) : "";
    const value = conversionTo(name as XmlTypeName).parse(text, { lookupNamespace: () => namespaceURI });
    if (typeof value === "string") return stringLiteral(value);
    if (typeof value === "bigint") return isNumber ? String(value) : `${module.global("BigInt")}("${value}")`;
    if (typeof value === "number" || typeof value === "boolean") return Object.is(value, -0) ? "-0" : String(value);
    if (name === "decimal") return module.call("toDecimal", stringLiteral(text));
    if (name === "QName")
      return `{ ${Object.entries(value as object)
        .map(([key, part]) => `${key}: ${stringLiteral(part as string)}`)
        .join(", ")} }`;
    // The text has been converted successfully, so it holds no markup.
    return module.call("readObject", stringLiteral(`<default>${text}</default>`), `"${name}"`);
  }

  private spelt(atom: Atom, declared: SimpleType): Reading {
    const { module } = this;
    const { name, words, isNumber, isList, isNullable } = atom;
    const literals = words?.map(stringLiteral);
    const own = typeOfAtom(name);
    const item =
      literals?.join(" | ") ??
      (isNumber ? "number" : own === "Date" ? module.global(own) : /^[A-Z]/.test(own) ? module.use(own) : own);
    const type = isList ? arrayOf(item) : item;
    if (literals) return { type, code: `${isList ? this.listOfWords() : module.use("oneOf")}(${literals.join(", ")})` };
    const kind = this.patterned(`${name}${isList ? "[]" : ""}${isNullable ? "?" : ""}`, atom, declared);
    if (isNullable) return { type: orNull(type), code: kind };
    const toNumber = module.global("Number");
    return {
      type,
      code: isNumber
        ? module.call(
            "transform",
            kind,
            isList ? `(items) => items.map(${toNumber})` : `(value) => ${toNumber}(value)`,
            "(value) => value",
          )
        : kind,
    };
  }

  private listOfWords(): string {
    const { module } = this;
    return module.helper(
      "listOf",
      (name) => `/** A list of these words. */
function ${name}<Word_ extends string>(...words: Word_[]): ${module.use("XmlShape")}<Word_[]> {
  const known = (item: string): Word_ => {
    for (const word of words) if (word === item) return word;
    throw new ${module.global("Error")}(\`"\${item}" is not one of \${words.join(", ")}\`);
  };
  return ${module.use("transform")}("token[]", (items) => items.map(known), (items) => [...items].map(known));
}`,
    );
  }
}
