import { XmlError, XmlLimitError } from "./errors.js";

/** The identifiers of an external DTD subset or entity, or of a document that a schema refers to. */
export interface ExternalEntity {
  /** The public identifier, or null when there is none. */
  readonly publicId: string | null;
  /** The system identifier or location, as written. It is `""` for a schema's import that gives none. */
  readonly systemId: string;
  /** The URI of the entity that declares this one. */
  readonly baseURI: string;
  /** For a schema's import: the namespace that it asks for. */
  readonly namespace?: string;
}

/** A resolver's answer that tells where it was found, for the references in it and for errors. */
export interface ExternalSource {
  /** The text or bytes. */
  readonly source: string | Uint8Array;
  /** Its real URI. */
  readonly baseURI: string;
}

/** @internal On an answer: it was found by an import's namespace, although the import's location is another file. */
export const OVERRIDES = Symbol("overrides the location");

/** Supplies the text or bytes of an external DTD subset, entity or schema document, or null to leave it unread. */
export type ExternalResolver = (entity: ExternalEntity) => string | Uint8Array | null;

/** A resolver whose answer may also say where it was found. */
export type ExternalSourceResolver = (entity: ExternalEntity) => string | Uint8Array | ExternalSource | null;

/** Whether a resolver has thrown this to say why it cannot supply something. */
export const isRefusal = (error: unknown): error is XmlError =>
  error instanceof XmlError && !(error instanceof XmlLimitError);

/** Wraps a resolver so that it leaves a file unread instead of refusing it. `hear` is told the reason. */
export function withoutRefusals(
  resolver: ExternalSourceResolver | undefined,
  hear?: (reason: string) => void,
): ExternalSourceResolver {
  return (entity) => {
    try {
      return resolver?.(entity) ?? null;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      hear?.(error.reason);
      return null;
    }
  };
}

/** One resolver that gives the first answer of several. A refusal counts only if no later one answers. */
export function inTurn(resolvers: readonly (ExternalSourceResolver | undefined)[]): ExternalSourceResolver {
  return (entity) => {
    let refusal: XmlError | undefined;
    for (const resolver of resolvers) {
      try {
        const answer = resolver?.({ ...entity }) ?? null;
        if (answer !== null) return answer;
      } catch (error) {
        if (!isRefusal(error)) throw error;
        refusal ??= error;
      }
    }
    if (refusal !== undefined) throw refusal;
    return null;
  };
}
