import {
  checkOptions,
  FLAG,
  isTable,
  type Requirement,
  resolveSettings,
  type XmlReaderSettings,
} from "../core/settings.js";
import type { DomNode } from "../dom/any-node.js";
import { UNFILTERED } from "../open/create-reader.js";
import type { XPathOptions } from "../xpath/evaluate/bindings.js";
import { checkXPathOptions, XPATH_OPTIONS } from "../xpath/evaluate/options.js";
import type { XPathExpression } from "../xpath/expression.js";

/** What to edit: an XPath expression, a node of the editor's document, or several of those nodes. */
export type XmlTarget = string | XPathExpression | DomNode | readonly DomNode[];

/** The options of one edit. */
export interface XmlEditOptions extends XPathOptions {
  /** Makes it no error if nothing matches. */
  readonly optional?: boolean | undefined;
}

/** The options of `update`. `namespaces` and `defaultNamespace` are for its shape too, as they are in `readObject`. */
export interface XmlUpdateOptions extends XmlEditOptions {
  /** The element to update, if that is not the editor's node. */
  readonly at?: XmlTarget | undefined;
}

/** The options of an editor. Those of an edit hold for all its calls. */
export interface XmlEditorOptions extends XmlEditOptions {
  /** How to read the source. The settings that drop or add nodes have no effect. */
  readonly settings?: XmlReaderSettings | undefined;
}

/** @internal */
export const EDIT_OPTIONS: Record<keyof XmlEditOptions, Requirement> = { ...XPATH_OPTIONS, optional: FLAG };

/** @internal */
export const UPDATE_OPTIONS: Record<keyof XmlUpdateOptions, Requirement> = {
  ...EDIT_OPTIONS,
  at: [
    "an XPath expression or a node",
    (value: unknown): boolean => typeof value === "string" || typeof value === "object",
  ],
};

/** @internal */
export const EDITOR_OPTIONS: Record<keyof XmlEditorOptions, Requirement> = {
  ...EDIT_OPTIONS,
  settings: ["an object of a reader's settings", (value: unknown): boolean => isTable(value, () => true)],
};

/** @internal */
export function checkEditOptions<Options extends XmlEditorOptions>(
  given: Options | undefined,
  requirements: Record<string, Requirement>,
): Options {
  const options = checkOptions("option", given ?? {}, requirements, {} as Options);
  checkXPathOptions({ functions: options.functions });
  resolveSettings(options.settings);
  return options;
}

/** @internal The options of a call over those of its editor. Their tables are merged. */
export const laidOver = <Options extends XmlEditOptions>(outer: XmlEditOptions, own: Options): Options => ({
  ...outer,
  ...own,
  defaultNamespace: own.defaultNamespace ?? own.namespaces?.[""] ?? outer.defaultNamespace,
  namespaces: { ...outer.namespaces, ...own.namespaces },
  variables: { ...outer.variables, ...own.variables },
  functions: own.functions || outer.functions ? { ...outer.functions, ...own.functions } : undefined,
});

/** @internal The settings for reading a source. Every node must be seen, so that none is dropped from the output. */
export const editorSettings = (given: XmlReaderSettings | undefined): XmlReaderSettings => ({
  ...given,
  ...UNFILTERED,
  keepSource: true,
});
