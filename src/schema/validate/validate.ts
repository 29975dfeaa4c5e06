import { STARVED } from "../../core/cursor.js";
import { InvalidOperationError, XmlError, type XmlValidationError } from "../../core/errors.js";
import { State } from "../../core/node-type.js";
import { type Validating, XmlSchemaSet } from "../../core/schema.js";
import { LIMIT, PARSING_TOLERANCES, resolveSettings, type XmlReaderSettings } from "../../core/settings.js";
import { describe } from "../../core/strings.js";
import type { XmlTree } from "../../core/tree.js";
import type { DomNode } from "../../dom/any-node.js";
import { openWalk } from "../../open/open-walk.js";
import { moveToStartTag } from "../../reader/move/navigation.js";
import { advanceWith, chain, requireSync, runAsync, type Step } from "../../reader/walk/steps.js";
import { settle } from "../../reader/walk/subtree.js";
import type { Walk } from "../../reader/walk/walk.js";
import { walkOf, XmlReader } from "../../reader/xml-reader.js";
import type { XmlSource, XmlStream } from "../../text/source/source.js";
import { refuseStream } from "../../text/xml-text-reader.js";
import { ReaderPart } from "./reader-part.js";
import { checkRootName } from "./root.js";

/** How to validate: a reader's settings, and two more. */
export interface XmlValidationSettings extends Omit<XmlReaderSettings, "schema"> {
  /** After this many errors, the rest of the document is only checked for being well-formed. Default 100. */
  readonly maxValidationErrors?: number | undefined;
  /** The name that the root must have: a local name, or `{uri}name`. Without it, any global element will do. */
  readonly root?: string | undefined;
}

/** One validation of a document or an element. */
class Validation {
  readonly walk: Walk;
  private readonly errors: XmlValidationError[] = [];
  private readonly settings: XmlReaderSettings;
  private readonly root: string | undefined;
  private readonly ownsWalk: boolean;
  private validator!: Validating;

  constructor(
    source: unknown,
    private readonly schema: XmlSchemaSet,
    given: XmlValidationSettings = {},
  ) {
    if (!(schema instanceof XmlSchemaSet))
      throw new TypeError(`The schema must come from compileSchema, not ${describe(schema)}.`);
    const { maxValidationErrors: most = 100, root, ...rest } = given;
    if (!LIMIT[1](most) || most < 1)
      throw new TypeError(
        `The \`maxValidationErrors\` setting must be a whole number from 1 up, or Infinity, not ${describe(most)}.`,
      );
    this.root = root === undefined ? undefined : checkRootName(root);
    const { onValidationError } = resolveSettings(rest);
    this.settings = {
      ...rest,
      onValidationError: (error) => {
        if (this.errors.length >= most) return;
        if (this.errors.push(error) >= most) this.validator.stopValidating();
        onValidationError?.(error);
      },
    };
    this.ownsWalk = !(source instanceof XmlReader);
    this.walk = source instanceof XmlReader ? walkOf(source) : openWalk(source, { ...this.settings, schema });
    if (!this.ownsWalk) refuseParsingSettings(rest, this.walk);
  }

  start(): Step<XmlValidationError[]> {
    const { walk } = this;
    if (this.ownsWalk) return this.drain(walk.family.validator!, walk);
    if (walk.state === State.Initial) return this.validatePart();
    if (walk.state !== State.Interactive)
      throw new InvalidOperationError("This reader has ended, so there is nothing to validate. Open a new one.");
    const validated = chain(moveToStartTag(walk, null), () => this.validatePart());
    return chain(validated, (errors) => advanceWith(walk, errors));
  }

  private validatePart(): Step<XmlValidationError[]> {
    const { settings } = this.walk.family;
    const { onValidationError, tolerate = [] } = this.settings;
    const part = new ReaderPart(this.walk);
    const validator = this.schema.validating(part, {
      ...settings,
      onValidationError,
      tolerate: [...settings.tolerate, ...tolerate],
    });
    return this.drain(validator, validator, () => part.release());
  }

  private drain(validator: Validating, nodes: Walk | Validating, release?: () => void): Step<XmlValidationError[]> {
    this.validator = validator;
    if (this.root !== undefined) validator.demandRoot(this.root);
    return () => {
      try {
        while (nodes.advance());
      } catch (error) {
        if (error === STARVED) throw error;
        this.walk.fail(error);
        throw error instanceof XmlError ? Object.assign(error, { validationErrors: this.errors }) : error;
      }
      release?.();
      return this.errors;
    };
  }
}

/** A reader parses as it was told to when it was made. Settings that say otherwise would have no effect. */
function refuseParsingSettings({ tolerate = [], ...others }: XmlReaderSettings, { family }: Walk): void {
  const own: XmlReaderSettings = family.settings;
  const differing = (Object.keys(others) as (keyof typeof others)[]).find(
    (name) => name !== "onValidationError" && others[name] !== undefined && others[name] !== own[name],
  );
  const lacking = tolerate.some((each) => PARSING_TOLERANCES.includes(each) && !own.tolerate!.includes(each));
  if (differing !== undefined || lacking)
    throw new TypeError(`The \`${differing ?? "tolerate"}\` setting bears on parsing, so give it to the reader.`);
}

/**
 * The validation errors of a document, or `[]` when it is valid. It builds no tree. A reader that has begun has the
 * element that it is on validated as a root, and moves past it. Throws `XmlError` when the document is malformed or
 * passes a limit, with the errors found up to there as its `validationErrors`.
 */
export function validate(
  source: XmlSource | DomNode | XmlTree | XmlReader,
  schema: XmlSchemaSet,
  settings?: XmlValidationSettings,
): XmlValidationError[] {
  const validation = new Validation(source instanceof XmlReader ? source : refuseStream(source), schema, settings);
  settle(requireSync(validation.walk));
  return validation.start()();
}

/** The async form of {@link validate}, which takes streams too. */
export async function validateAsync(
  source: XmlSource | XmlStream | DomNode | XmlTree | XmlReader,
  schema: XmlSchemaSet,
  settings?: XmlValidationSettings,
): Promise<XmlValidationError[]> {
  const validation = new Validation(source, schema, settings);
  return runAsync(validation.walk, () => validation.start());
}
