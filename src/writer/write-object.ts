import { checkOptions } from "../core/settings.js";
import type { InputFor, XmlDataInput } from "../objects/input.js";
import type { XmlKind } from "../objects/types.js";
import { Job } from "./job.js";
import { OBJECT_OPTIONS, type WriteObjectOptions } from "./objects/plan.js";
import { REQUIREMENTS, writerSettings, type XmlWriterSettings } from "./settings.js";

const ALL_OPTIONS = { ...REQUIREMENTS, ...OBJECT_OPTIONS };

/** Plain data as a document, as `readObject` would read it without a shape. The option `element` names its root. */
export function writeObject(
  value: XmlDataInput,
  shape: null | undefined,
  options: WriteObjectOptions & XmlWriterSettings,
): string;
/**
 * The document that the shape reads this value from. Throws `TypeError` for a shape that cannot be written, and `XmlError`
 * for a value that does not fit.
 */
export function writeObject<const Kind extends XmlKind>(
  value: InputFor<Kind>,
  shape: Kind,
  options?: WriteObjectOptions & XmlWriterSettings,
): string;
export function writeObject(value: unknown, shape?: unknown, options: object = {}): string {
  const all = checkOptions<WriteObjectOptions & XmlWriterSettings>("option", options, ALL_OPTIONS, {});
  const { element, namespaces, defaultNamespace, schemaLocation, ...settings } = all;
  const texts: string[] = [];
  const job = new Job(null, writerSettings(settings), texts);
  job.writeObject(value, shape, { element, namespaces, defaultNamespace, schemaLocation });
  job.close();
  return job.asString(texts.join(""));
}
