// Compares what a generated shape has read with a DOM, by the rules of docs/types.md and with no help from the shape.
import { parseValue, toDecimal } from "xml-node-reader";

const XSI = "http://www.w3.org/2001/XMLSchema-instance";
const isObject = (value) => Boolean(value) && Object.getPrototypeOf(value) === Object.prototype;
const keysAre = (value, keys) => isObject(value) && Object.keys(value).sort().join() === keys;
const isTree = (value) => keysAre(value, "attributes,children,name,namespaceURI") && Array.isArray(value.children);
const isQName = (value) => keysAre(value, "localName,namespaceURI,prefix");
const isCase = (value) => keysAre(value, "kind,value");
const localOf = (key) => key.replace(/^.*[@:]/, "");
const tokensOf = (text) => text.split(/[ \t\r\n]+/).filter(Boolean);

/** Its child elements and runs of text. A comment ends a run, unless `joins`. */
function contentOf(element, joins = false) {
  const content = [""];
  for (const child of Array.from(element.childNodes)) {
    if (child.nodeType === 3 || child.nodeType === 4) content[content.length - 1] += child.data;
    else if (child.nodeType === 1) content.push(child, "");
    else if (!joins) content.push("");
  }
  return content.filter((each) => each !== "");
}

function isText(text, value, element) {
  const token = tokensOf(text).join(" ");
  if (typeof value === "string") return [text, text.replace(/[\t\r\n]/g, " "), token].includes(value);
  if (Array.isArray(value))
    return (
      tokensOf(text).length === value.length && tokensOf(text).every((item, at) => isText(item, value[at], element))
    );
  if (typeof value === "boolean") return token === String(value) || token === String(Number(value));
  if (typeof value === "number") return token !== "" && [value].includes(Number(token.replace("INF", "Infinity")));
  if (typeof value === "bigint" || value?.toFixed)
    return /^[+-]?(?:\d+\.?\d*|\.\d+)$/.test(token) && toDecimal(token).equals(String(value));
  if (value instanceof Uint8Array) {
    const digits = token.replaceAll(" ", "");
    return (
      digits.toLowerCase() === Buffer.from(value).toString("hex") || digits === Buffer.from(value).toString("base64")
    );
  }
  if (!isQName(value)) return Boolean(value?.toJSON) && token === value.toJSON();
  const lookupNamespace = (prefix) => (prefix === "xml" ? value.namespaceURI : element.lookupNamespaceURI(prefix));
  const name = parseValue(token, "QName", { lookupNamespace });
  return Object.entries(name).every(([key, part]) => value[key] === part);
}

function isSameTree(element, { name, namespaceURI, attributes, children }) {
  const content = contentOf(element, true);
  const given = Array.from(element.attributes);
  return (
    element.nodeName === name &&
    (element.namespaceURI ?? "") === namespaceURI &&
    given.length === Object.keys(attributes).length &&
    given.every((attribute) => attributes[attribute.name] === attribute.value) &&
    content.length === children.length &&
    content.every((node, at) =>
      typeof node === "string" ? node === children[at] : isTree(children[at]) && isSameTree(node, children[at]),
    )
  );
}

/**
 * The first node that `root`, a value of a module's default export, does not hold under the right key and in the right
 * order, or the first key with a value that the document lacks. Undefined if there is none. `counts` tells the namespaces
 * that matter.
 */
export function differenceFrom(document, root, counts = () => true) {
  let deepest = { depth: -1 };
  const fail = (element, what) => {
    let depth = 0;
    for (let at = element; at; at = at.parentNode) depth++;
    if (depth > deepest.depth) deepest = { depth, text: `${what} in ${element.nodeName}, line ${element.lineNumber}` };
    return false;
  };
  const isNil = (element) => /true|1/.test(element.getAttributeNS(XSI, "nil") ?? "");
  const ownAttributes = (element) =>
    Array.from(element.attributes).filter(
      ({ name, namespaceURI }) => !/^xmlns(?::|$)/.test(name) && counts(namespaceURI ?? ""),
    );

  function holdsText(element, value) {
    const content = contentOf(element, true);
    if (value === null) return isNil(element);
    // An empty element may have a default.
    return (
      content.length === 0 ||
      (content.length === 1 && typeof content[0] === "string" && isText(content[0], value, element))
    );
  }

  const holdsCase = (node, item) =>
    isCase(item) &&
    (typeof node === "string"
      ? item.kind === "#text" && item.value === node
      : (item.kind === "*" || localOf(item.kind) === node.localName) && holds(node, item.value));

  function holds(element, value) {
    if (isTree(value)) return isSameTree(element, value) || fail(element, "The tree");
    const type = localOf(element.getAttributeNS(XSI, "type")?.trim() ?? "");
    if (isCase(value) && [type, type && "*"].includes(localOf(String(value.kind))) && holds(element, value.value))
      return true;
    if (isObject(value) && !isQName(value)) return holdsFields(element, value);
    const isBare = ownAttributes(element).every(({ namespaceURI }) => namespaceURI === XSI);
    return (isBare && holdsText(element, value)) || fail(element, "The text");
  }

  function holdsFields(element, object) {
    const left = new Map(Object.entries(object));
    const others = { ...object.otherAttributes };
    left.delete("otherAttributes");
    for (const { name, localName, namespaceURI, value } of ownAttributes(element)) {
      const keys = [...left.keys()]
        .filter((key) => localOf(key) === localName)
        .sort((key) => (key[0] === "@" ? -1 : 1));
      const key = keys.find((each) => isText(value, left.get(each), element));
      if (others[name] === value) delete others[name];
      else if (key !== undefined) left.delete(key);
      else if (namespaceURI !== XSI) return fail(element, `The attribute ${name}`);
    }
    const content = contentOf(element);
    const isSimple =
      content.every((node) => typeof node === "string") && left.has("value") && holdsText(element, left.get("value"));
    if (isSimple) left.delete("value");
    const queues = new Map(Array.from(left, ([key, value]) => [key, Array.isArray(value) ? [...value] : [value]]));
    for (const node of isSimple ? [] : content) {
      const takes = ([key, queue]) => {
        if (queue.length === 0 || key[0] === "@") return false;
        const isNamed =
          typeof node !== "string" && (key === "otherElements" ? isTree(queue[0]) : localOf(key) === node.localName);
        if ((isNamed && holds(node, queue[0])) || holdsCase(node, queue[0])) return !void queue.shift();
        // The value of a list type is one array for one element.
        return isNamed && queue.length === left.get(key)?.length && holdsText(node, queue) && !void queue.splice(0);
      };
      const isEmptyList = () =>
        [...queues].some(
          ([key, queue]) => localOf(key) === node.localName && queue.length === 0 && node.textContent.trim() === "",
        );
      const mayLack = typeof node === "string" ? node.trim() === "" : !counts(node.namespaceURI ?? "") || isEmptyList();
      if (![...queues].some(takes) && !mayLack) return fail(element, `The child ${node.nodeName ?? "text"}`);
    }
    // A simple value that is left may be the default of an attribute.
    const isExtra = ([key, queue]) =>
      queue.some(
        (item) =>
          (isObject(item) && !isQName(item)) || (Array.isArray(left.get(key)) && queue.length < left.get(key).length),
      );
    const extra = [...queues].find(isExtra)?.[0] ?? Object.keys(others).find((name) => !element.hasAttribute(name));
    return extra === undefined || fail(element, `The key ${extra}`);
  }

  return holdsCase(document.documentElement, root) ? undefined : (deepest.text ?? "The root");
}

/** Gives the keys of each object another order, in place. */
export function shuffleKeys(value, random) {
  if (Array.isArray(value)) for (const item of value) shuffleKeys(item, random);
  if (!isObject(value) || isTree(value)) return value;
  const entries = Object.entries(value).map((entry) => [random.int(0, 1000), ...entry]);
  for (const [, key] of entries) delete value[key];
  for (const [, key, each] of entries.sort((one, other) => one[0] - other[0]))
    Object.defineProperty(value, key, {
      value: shuffleKeys(each, random),
      enumerable: true,
      writable: true,
      configurable: true,
    });
  return value;
}
