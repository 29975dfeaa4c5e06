import { isNCName } from "../../core/chars.js";
import { checkOptions, isTable, NAMESPACES, type Requirement, STRING } from "../../core/settings.js";
import { isVariable, type XPathOptions } from "./bindings.js";
import { functionNamed } from "./functions.js";

export const XPATH_OPTIONS: Record<keyof XPathOptions, Requirement> = {
  namespaces: NAMESPACES,
  defaultNamespace: STRING,
  variables: [
    "an object of strings, numbers, booleans, nodes and arrays of nodes",
    (value: unknown): boolean => isTable(value, (_, entry) => isVariable(entry)),
  ],
  functions: [
    'an object of functions, each under a "name" or a "prefix:name"',
    (value: unknown): boolean =>
      isTable(
        value,
        (name, entry) => typeof entry === "function" && name.replace(":", "\n").split("\n").every(isNCName),
      ),
  ],
};

export function checkXPathOptions(options: XPathOptions | undefined): XPathOptions {
  const checked = options === undefined ? {} : checkOptions<XPathOptions>("XPath option", options, XPATH_OPTIONS, {});
  const taken = Object.keys(checked.functions ?? {}).find(
    (name) => functionNamed(name) !== undefined || /^(?:text|node|comment|processing-instruction)$/.test(name),
  );
  if (taken === undefined) return checked;
  throw new TypeError(
    `${taken}() is XPath's own, and \`functions\` cannot replace it. Give yours another name, such as "my:${taken}".`,
  );
}
