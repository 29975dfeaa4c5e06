export { XmlValidationError } from "../core/errors.js";
export { XmlSchemaSet, type XmlUnreadReference } from "../core/schema.js";
export { compileSchema, type XmlSchemaOptions, type XmlSchemaSource } from "./compile.js";
export { XmlSchemaError } from "./errors.js";
export { validate, validateAsync, type XmlValidationSettings } from "./validate/validate.js";
