/** The text of one of the five entities that every document has. */
export function predefinedEntity(name: string): string | undefined {
  switch (name) {
    case "lt":
      return "<";
    case "gt":
      return ">";
    case "amp":
      return "&";
    case "quot":
      return '"';
    case "apos":
      return "'";
    default:
      return undefined;
  }
}

/** The text that the `entities` setting gives a name. */
export function suppliedEntity(
  entities: Readonly<Record<string, string>> | undefined,
  name: string,
): string | undefined {
  return entities !== undefined && Object.hasOwn(entities, name) ? entities[name] : undefined;
}
