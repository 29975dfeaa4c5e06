/** The node types as the source uses them. The compiler inlines these; users get {@link XmlNodeType}. */
export const enum NodeKind {
  None = 0,
  Element = 1,
  Attribute = 2,
  Text = 3,
  CDATA = 4,
  EntityReference = 5,
  Entity = 6,
  ProcessingInstruction = 7,
  Comment = 8,
  Document = 9,
  DocumentType = 10,
  DocumentFragment = 11,
  Notation = 12,
  Whitespace = 13,
  SignificantWhitespace = 14,
  EndElement = 15,
  EndEntity = 16,
  XmlDeclaration = 17,
}

/** The read states as the source uses them. Users get {@link ReadState}. */
export const enum State {
  Initial = 0,
  Interactive = 1,
  Error = 2,
  EndOfFile = 3,
  Closed = 4,
}

/**
 * Numbers by name and names by number. The members are typed `number` on purpose: TypeScript would keep a property
 * narrowed to one literal across `read()`, and refuse the next comparison.
 */
export type Enumeration<Name extends string> = Readonly<Record<Name, number>> & Readonly<Record<number, Name>>;

export function enumerate<const Name extends string>(names: readonly Name[]): Enumeration<Name> {
  const members = Object.fromEntries(names.map((name, value) => [name, value]));
  names.forEach((name, value) => Object.defineProperty(members, value, { value: name }));
  return Object.freeze(members) as Enumeration<Name>;
}

/** One of the numbers in the `XmlNodeType` object. */
export type XmlNodeType = number;

/** The kinds of node, with .NET's names and numbers. `XmlNodeType[reader.nodeType]` gives the name. */
export const XmlNodeType = enumerate([
  "None",
  "Element",
  "Attribute",
  "Text",
  "CDATA",
  "EntityReference",
  "Entity",
  "ProcessingInstruction",
  "Comment",
  "Document",
  "DocumentType",
  "DocumentFragment",
  "Notation",
  "Whitespace",
  "SignificantWhitespace",
  "EndElement",
  "EndEntity",
  "XmlDeclaration",
]);

/** One of the numbers in the `ReadState` object. */
export type ReadState = number;

/** The states of a reader, with .NET's names and numbers. `ReadState[reader.readState]` gives the name. */
export const ReadState = enumerate(["Initial", "Interactive", "Error", "EndOfFile", "Closed"]);

/** One of the numbers in the `XmlSpace` object. */
export type XmlSpace = number;

/** The `xml:space` in scope, with .NET's names and numbers. */
export const XmlSpace = enumerate(["None", "Default", "Preserve"]);

/** One of the numbers in the `XmlNamespaceScope` object. */
export type XmlNamespaceScope = number;

/** Which bindings `getNamespacesInScope` reports, with .NET's names and numbers. */
export const XmlNamespaceScope = enumerate(["All", "ExcludeXml", "Local"]);

const TEXTUAL =
  (1 << NodeKind.Text) | (1 << NodeKind.CDATA) | (1 << NodeKind.Whitespace) | (1 << NodeKind.SignificantWhitespace);

const VALUED =
  TEXTUAL |
  (1 << NodeKind.Attribute) |
  (1 << NodeKind.ProcessingInstruction) |
  (1 << NodeKind.Comment) |
  (1 << NodeKind.DocumentType) |
  (1 << NodeKind.XmlDeclaration);

/** Whether nodes of this kind are character data. */
export function isTextual(kind: NodeKind): boolean {
  return ((TEXTUAL >> kind) & 1) !== 0;
}

/** Whether nodes of this kind carry a value, even an empty one. */
export function hasValue(kind: NodeKind): boolean {
  return ((VALUED >> kind) & 1) !== 0;
}
