import { stringLiteral } from "./code.js";
import type { Names } from "./names.js";

const LONG_TEXT = 80;

/** How something is read: the TypeScript type of its value, and the code for its kind or field. */
export interface Reading {
  readonly type: string;
  readonly code: string;
}

/** A field of an object, or a case of a choice. */
export interface Member extends Reading {
  readonly key: string;
  readonly doc?: string | undefined;
  /** For a case: the path to its nodes. */
  readonly path?: string | undefined;
  /** For an attribute: whether the schema supplies its value. */
  readonly hasDefault?: boolean;
}

/** What follows the kind in a call of `shape`. */
export interface Options {
  /** The default namespace, where that is not `"*"`. */
  readonly defaultNamespace?: string | undefined;
  readonly element?: string | undefined;
  /** The schema's namespace, for an object and for a choice by type. */
  readonly targetNamespace?: string | undefined;
  /** The code of the options for writing. */
  readonly writing?: Readonly<Record<string, string | undefined>>;
}

export type Body =
  | { readonly is: "alias"; readonly reading: Reading; readonly options?: Options }
  | {
      readonly is: "object";
      readonly members: readonly Member[];
      readonly options: Options;
      readonly base: Definition | null;
    }
  | {
      readonly is: "choice";
      readonly members: readonly Member[];
      readonly options: Options;
      readonly byType?: boolean;
      /** The name of the function that gives the union of the members' paths, if there is one. */
      readonly pathName?: string | undefined;
    };

/** An exported type and the shape of the same name. Others can refer to it by that name before it has its body. */
export interface Definition extends Reading {
  readonly doc: string | undefined;
  body: Body | null;
}

/** Gathers the imports, helpers and definitions of a generated module. */
export class Module {
  readonly definitions: Definition[] = [];
  /** The local name of each thing from the library. */
  readonly imports = new Map<string, string>();
  /** The name and code of each helper function, by its purpose. */
  readonly helpers = new Map<string, { readonly name: string; readonly code: string }>();
  private readonly pending = new Map<Definition, () => Body>();

  /** With `isByPrefix`, names are compared as they are written. */
  constructor(
    readonly names: Names,
    readonly isByPrefix: boolean,
    readonly isPlain: boolean,
  ) {}

  /** The local name for an export of the library. The schema's own names come first. */
  use(name: string): string {
    if (!this.imports.has(name)) this.imports.set(name, this.names.claim(this.names.has(name) ? `${name}_` : name));
    return this.imports.get(name)!;
  }

  call(name: string, ...args: readonly string[]): string {
    return `${this.use(name)}(${args.join(", ")})`;
  }

  /** The code for a global of JavaScript, such as `Date`, which a definition of the same name might hide. */
  global(name: string): string {
    return this.names.has(name) ? `globalThis.${name}` : name;
  }

  helper(hint: string, codeFor: (name: string) => string, key = hint): string {
    if (!this.helpers.has(key)) {
      const name = this.names.claim(hint);
      this.helpers.set(key, { name, code: codeFor(name) });
    }
    return this.helpers.get(key)!.name;
  }

  /** The code for a string. A long one gets a constant, since many types may have it. */
  text(hint: string, text: string): string {
    if (text.length < LONG_TEXT) return stringLiteral(text);
    return this.helper(hint, (name) => `const ${name} = ${stringLiteral(text)};`, text);
  }

  /** Declares a definition. `make` gives its body later, so that definitions can refer to each other to any depth. */
  define(name: string, doc: string | undefined, make: () => Body): Definition {
    const definition: Definition = { type: name, code: name, doc, body: null };
    this.definitions.push(definition);
    this.pending.set(definition, make);
    return definition;
  }

  finish(definition: Definition): void {
    definition.body ??= this.pending.get(definition)!();
  }

  finishAll(): void {
    for (const definition of this.definitions) this.finish(definition);
  }
}
