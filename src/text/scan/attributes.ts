import { type Advice, advise, theSetting } from "../../core/advice.js";
import { trimSpace } from "../../core/chars.js";
import type { XmlErrorCode } from "../../core/errors.js";
import { bindingFault, declarationName, Role, XML_NAMESPACE, XMLNS_NAMESPACE } from "../../core/names.js";
import { predefinedEntity } from "../../core/predefined.js";
import { addAttribute, type Slot, DtdHint } from "../../core/slot.js";
import { intern, quote } from "../../core/strings.js";
import type { AttributeList } from "../dtd/declarations.js";
import { attributeValue, tokenizedValue } from "../dtd/literals.js";
import { tooManyAttributes } from "../fault.js";
import type { Malformed } from "../window/page.js";
import type { ScanState } from "./state.js";

/** What the scan of a start tag found left to do. Most tags need nothing. */
export const enum Needs {
  Nothing = 0,
  Normalising = 1,
  DuplicateCheck = 2,
  Namespaces = 4,
}

/** What the checks of names and namespaces need. Nodes from a user go through them too. */
export type StartTag = Pick<ScanState, "node" | "attributes" | "scope" | "page">;

/** Up to this many attributes, comparing each pair is quicker than a set. */
const FEW = 12;

/** Finishes the attributes of a complete start tag: values, defaults, namespaces and uniqueness. */
export function completeAttributes(state: ScanState, needs: number, list: AttributeList | undefined): void {
  if (needs & Needs.DuplicateCheck) checkUnique(state, state.node.attributeCount, qualifiedName);
  if (needs & Needs.Normalising) normaliseValues(state);
  if (list?.hasTokenized) collapseTokenized(state, list);
  if (list !== undefined && list.defaults.length > 0) needs |= addDefaults(state, list);
  if (needs & Needs.Namespaces) resolveNamespaces(state);
}

function errorAt(state: StartTag, slot: Slot, code: XmlErrorCode, reason: string, advice?: Advice | string): Malformed {
  return state.page.error(slot.offset, code, reason, advice);
}

export const qualifiedName = (slot: Slot): string => slot.name.qualified;
export const expandedName = (slot: Slot): string => `${slot.name.localName} ${slot.namespaceURI}`;

export function checkUnique(state: StartTag, count: number, keyOf: (slot: Slot) => string): void {
  const { attributes } = state;
  const seen = count > FEW ? new Set<string>() : null;
  for (let index = 0; index < count; index++) {
    const slot = attributes[index];
    const key = keyOf(slot);
    if (seen === null ? !isAmong(attributes, index, key, keyOf) : seen.add(key).size > index) continue;
    const how = keyOf === expandedName ? ", under two prefixes for one namespace" : "";
    throw errorAt(
      state,
      slot,
      "DUPLICATE_ATTRIBUTE",
      `The attribute ${quote(slot.name.qualified)} appears twice${how}`,
    );
  }
}

function isAmong(slots: readonly Slot[], count: number, key: string, keyOf: (slot: Slot) => string): boolean {
  for (let index = 0; index < count; index++) if (keyOf(slots[index]) === key) return true;
  return false;
}

/** Without one of these, a value takes the fast path, which needs no table of entities. */
const OTHER_REFERENCE = /&(?!(?:amp|lt|gt|quot|apos);)/;
const normalised = (part: string): string => predefinedEntity(part.slice(1, -1)) ?? " ";

function normaliseValues(state: ScanState): void {
  for (let index = 0; index < state.node.attributeCount; index++) {
    const slot = state.attributes[index];
    const { value, start, end } = slot;
    const isShort = end - start <= state.longestValue;
    if (isShort && !/[&\t\n\r]/.test(value)) continue;
    // `unresolved` is cleared only here. A value that needs no normalising has no ampersand, so a stale list does it no
    // harm.
    slot.unresolved = null;
    if (isShort && state.page.entity === "" && !OTHER_REFERENCE.test(value))
      slot.setValue(value.replace(/&\w+;|\r\n|[\t\n\r]/g, normalised));
    else {
      const unresolved: number[] = [];
      slot.setValue(attributeValue(state.entities, { page: state.page, start, end }, "attribute", unresolved));
      if (unresolved.length > 0) slot.unresolved = unresolved;
    }
  }
}

function collapseTokenized(state: ScanState, list: AttributeList): void {
  for (let index = 0; index < state.node.attributeCount; index++) {
    const slot = state.attributes[index];
    const definition = list.definitions.get(slot.name.qualified);
    if (definition === undefined || definition.type === "CDATA") continue;
    const { value } = slot;
    slot.setValue(tokenizedValue(value));
    if (state.declared.isStandalone && slot.end < value.length && definition.place.entity !== "")
      state.node.dtdHints |= DtdHint.Normalized;
  }
}

/** Returns what the added attributes need. */
function addDefaults(state: ScanState, list: AttributeList): Needs {
  const { node, attributes, page, settings } = state;
  const count = node.attributeCount;
  const given = count > FEW ? new Set(attributes.slice(0, count).map(qualifiedName)) : null;
  let needs = Needs.Nothing;
  for (const fallback of list.defaults) {
    const { name, value } = fallback;
    if (given?.has(name.qualified) ?? isAmong(attributes, count, name.qualified, qualifiedName)) continue;
    if (node.attributeCount >= settings.maxAttributes)
      throw page.errorFor(node.offset, tooManyAttributes(settings.maxAttributes));
    state.entities.spend(name.qualified.length + value.length, page, node.offset);
    const slot = addAttribute(node, attributes, name, value);
    slot.isDefault = true;
    slot.origin = fallback;
    slot.offset = node.offset;
    if (name.role !== Role.Plain) needs = Needs.Namespaces;
  }
  return needs;
}

/** Applies the tag's declarations first, since a prefix may be used before it is declared. */
export function resolveNamespaces(state: StartTag): void {
  const { attributes, scope } = state;
  const { attributeCount, depth } = state.node;
  let hasPrefixed = false;
  for (let index = 0; index < attributeCount; index++) {
    const slot = attributes[index];
    const { role } = slot.name;
    if (role === Role.Prefixed) hasPrefixed = true;
    else if (role !== Role.Plain) {
      // Namespaces are compared all the time, and interned strings compare by address.
      if (role === Role.Declaration) slot.setValue(intern(slot.value));
      const { value } = slot;
      if (role === Role.Declaration) checkDeclaration(state, slot, value);
      else if (role === Role.Space) checkSpace(state, slot, value);
      slot.namespaceURI = role === Role.Declaration ? XMLNS_NAMESPACE : XML_NAMESPACE;
      scope.apply(slot.name, value, depth);
    }
  }
  if (hasPrefixed) resolvePrefixed(state);
}

function resolvePrefixed(state: StartTag): void {
  const { attributes } = state;
  const { attributeCount } = state.node;
  let prefix = "";
  let hasTwoPrefixes = false;
  for (let index = 0; index < attributeCount; index++) {
    const slot = attributes[index];
    if (slot.name.role !== Role.Prefixed) continue;
    slot.namespaceURI = namespaceOf(state, slot);
    hasTwoPrefixes ||= prefix !== "" && prefix !== slot.name.prefix;
    prefix = slot.name.prefix;
  }
  if (hasTwoPrefixes) checkUnique(state, attributeCount, expandedName);
}

/** The namespace of a prefixed element or attribute. */
export function namespaceOf(state: StartTag, slot: Slot): string {
  const { prefix } = slot.name;
  if (prefix === "xmlns") throw errorAt(state, slot, "INVALID_NAMESPACE", 'An element may not have the prefix "xmlns"');
  const uri = state.scope.lookup(prefix);
  if (uri !== undefined) return uri;
  const advice = advise`Add an ${quote(declarationName(prefix))} attribute, or pass it in ${theSetting("namespaces")}.`;
  throw errorAt(state, slot, "UNDECLARED_PREFIX", `The prefix ${quote(prefix)} is not declared`, advice);
}

// Namespaces, section 3: Reserved Prefixes and Namespace Names; No Prefix Undeclaring
function checkDeclaration(state: StartTag, slot: Slot, uri: string): void {
  const fault = bindingFault(slot.name.declaredPrefix, uri);
  if (fault !== null) throw errorAt(state, slot, "INVALID_NAMESPACE", fault);
}

// 2.10 White Space Handling
function checkSpace(state: StartTag, slot: Slot, value: string): void {
  const space = trimSpace(value);
  if (space === "preserve" || space === "default") return;
  throw errorAt(state, slot, "INVALID_XML_SPACE", `xml:space must be "default" or "preserve", not ${quote(value)}`);
}
