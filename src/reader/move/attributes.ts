import { NodeKind } from "../../core/node-type.js";
import { ownString } from "../../core/strings.js";
import { NameTest } from "../../stream-paths/names.js";
import { checkRange, checkString } from "../walk/arguments.js";
import type { Walk } from "../walk/walk.js";

/** The index of the attribute that the arguments name, or -1. As in .NET, a null namespace means none. */
export function findAttribute(walk: Walk, key: string | number, namespaceURI?: string | null): number {
  const count = walk.owner.attributeCount;
  if (typeof key === "number") return checkRange("index", key, 0, count - 1);
  const uri = namespaceURI === undefined ? undefined : checkString("namespaceURI", namespaceURI ?? "");
  const test = NameTest.exactly(checkString("name", key), uri);
  const { attributes } = walk.cursor;
  for (let index = 0; index < count; index++) if (test.matches(attributes[index])) return index;
  return -1;
}

export function attributeValue(walk: Walk, index: number): string | null {
  return index < 0 ? null : ownString(walk.cursor.attributes[index].value);
}

/** Moves to the attribute at `index` if there is one. */
export function tryAttribute(walk: Walk, index: number): boolean {
  if (index < 0 || index >= walk.owner.attributeCount) return false;
  walk.moveToAttribute(index);
  return true;
}

export function moveToElement(walk: Walk): boolean {
  if (walk.below === 0) return false;
  walk.moveToOwner();
  return true;
}

export function readAttributeValue(walk: Walk): boolean {
  const { attribute } = walk;
  if (attribute === null || walk.node.kind !== NodeKind.Attribute) return false;
  walk.moveToValueOf(attribute);
  return true;
}
