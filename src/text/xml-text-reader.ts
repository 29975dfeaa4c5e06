import { resolveSettings, type XmlReaderSettings } from "../core/settings.js";
import { keepSpecimen } from "../core/specimens.js";
import { ForwardingCursor } from "../reader/walk/forwarding-cursor.js";
import { needsAsyncForm } from "../reader/walk/steps.js";
import { Walk } from "../reader/walk/walk.js";
import { walkOver } from "../reader/walk/walk-over.js";
import { XmlReader } from "../reader/xml-reader.js";
import { Scanner } from "./scanner.js";
import { isStream } from "./source/open-source.js";
import type { XmlSource, XmlStream } from "./source/source.js";

function makeSpecimen(): XmlReader {
  const reader = new XmlTextReader('<a b=""></a>');
  reader.read();
  return reader;
}

/** @internal A walk over the text of `source`. */
export function scan(source: unknown, given: XmlReaderSettings | undefined): Walk {
  const settings = resolveSettings(given);
  keepSpecimen(makeSpecimen);
  const scanner = new Scanner(source, settings);
  const walk = walkOver(scanner, settings);
  scanner.textSource.pace.family = walk.family;
  return walk;
}

/** @internal The scanner under the cursors of a walk that {@link scan} has made. */
export function scannerUnder({ cursor }: Walk): Scanner {
  while (cursor instanceof ForwardingCursor) cursor = cursor.inner;
  return cursor as Scanner;
}

/** @internal For a synchronous call. It leaves a stream untouched, so that the async form can still take it. */
export function refuseStream<Source>(source: Source): Source {
  if (isStream(source)) throw needsAsyncForm();
  return source;
}

/** A reader that scans text as it goes, in memory that does not grow with the document. */
export class XmlTextReader extends XmlReader {
  /**
   * Starts before the first node, having read nothing. The reader owns the source, and releases it when it is closed,
   * fails or reaches the end. Throws `TypeError` for a wrong source or setting.
   */
  constructor(source: XmlSource | XmlStream, settings?: XmlReaderSettings);
  /** @internal */
  constructor(subtree: Walk);
  constructor(source: XmlSource | XmlStream | Walk, settings?: XmlReaderSettings) {
    super(source instanceof Walk ? source : scan(source, settings));
  }

  /** @internal */
  readerFor(subtree: Walk): this {
    return new XmlTextReader(subtree) as this;
  }
}
