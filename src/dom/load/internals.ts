import type * as Xmldom from "@xmldom/xmldom";

// The light nodes rest on private members of xmldom, which any release may change.

const LINKS = "childNodes ownerDocument parentNode previousSibling nextSibling";
const NAMES = "nodeName localName prefix namespaceURI";

/** Whether the object has no own property but these. The light nodes would lack any other. */
function hasOnly(object: object, keys: string): boolean {
  const known = keys.split(" ");
  return Reflect.ownKeys(object).every((key) => known.includes(key as string));
}

type Private = Record<string, Record<string, unknown>>;

function probe({ DOMImplementation }: typeof Xmldom): boolean {
  const document = new DOMImplementation().createDocument(null, "");
  const counts = new Set<unknown>();
  const edit = <Result>(result: Result): Result => {
    counts.add((document as unknown as Private)._inc);
    return result;
  };
  const element = edit(document.appendChild(document.createElementNS("urn:a", "a:a"))) as Xmldom.Element;
  const text = edit(element.appendChild(document.createTextNode("t")));
  edit(element.setAttributeNS("http://www.w3.org/2000/xmlns/", "xmlns:a", "urn:a"));
  edit(element.setAttribute("k", "v"));
  const [declaration, attribute] = Array.from(element.attributes);
  const map = element.attributes as unknown as Private;
  return [
    counts.size === 4,
    hasOnly(element, `${LINKS} ${NAMES} firstChild lastChild tagName attributes _nsMap`),
    hasOnly(attribute, `${LINKS} ${NAMES} name value nodeValue specified ownerElement`),
    hasOnly(text, `${LINKS} _data length`),
    hasOnly(map, "0 1 length _ownerElement _nsIndex _noNsIndex"),
    hasOnly(element.childNodes, "0 length"),
    (element as unknown as Private)._nsMap.a === "urn:a",
    (text as unknown as Record<string, unknown>)._data === "t",
    (map._ownerElement as object) === element && map._noNsIndex.k === attribute,
    (map._nsIndex as Private)[declaration.namespaceURI!].a === declaration,
  ].every(Boolean);
}

/** Whether this release of xmldom is built as the light nodes expect. */
export function hasExpectedInternals(xmldom: typeof Xmldom): boolean {
  try {
    return probe(xmldom);
  } catch {
    return false;
  }
}
