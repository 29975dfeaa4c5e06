export { XmlValidationError } from "../core/errors.js";
export { XmlSchemaSet, type XmlUnreadReference } from "../core/schema.js";
export { compileSchema, type XmlSchemaSource } from "./compile.js";
export { compileDtd, documentDtd } from "./dtd/compile.js";
export { XmlSchemaError } from "./errors.js";
export { generateTypes, type XmlTypesOptions } from "./generate/generate.js";
export type { XmlSchemaOptions } from "./options.js";
export { validate, validateAsync, type XmlValidationSettings } from "./validate/validate.js";
