/** The name of a component. */
export interface TypeName {
  readonly localName: string;
  readonly namespaceURI: string;
}
