import { type Cursor, locateMark } from "../../core/cursor.js";
import { type XmlLocation, XmlValidationError } from "../../core/errors.js";
import type { Slot } from "../../core/slot.js";
import { ownString } from "../../core/strings.js";
import type { Problem } from "../problem.js";
import { type Frame, pathOf, type PathLink } from "./frame.js";

/** An element or attribute, for an error that may be found after it has passed. */
export interface Culprit {
  readonly trail: PathLink | null;
  readonly location: XmlLocation;
}

/** Gives each problem its place, and hands it over. */
export class Reporter {
  constructor(
    private readonly cursor: Cursor,
    private readonly handler: ((error: XmlValidationError) => void) | undefined,
  ) {}

  /** The element, or one of the current start tag's attributes. */
  siteOf(frame: Frame, attribute: Slot | null): Culprit {
    const isWritten = attribute !== null && !attribute.schema?.isDefault;
    const location = isWritten
      ? this.cursor.locate(attribute, false)
      : locateMark(this.cursor, frame.mark!, frame.offset);
    return {
      trail:
        attribute === null ? frame.trail : { parent: frame.trail, name: `@${attribute.name.qualified}`, position: 0 },
      location,
    };
  }

  /** A problem with the element or an attribute of it. */
  report(problem: Problem, frame: Frame, attribute: Slot | null = null): void {
    if (attribute === null) frame.validity = "invalid";
    this.reportAt(problem, this.siteOf(frame, attribute));
  }

  /** A problem with the element that lies at the cursor's node, such as its end tag. */
  reportHere(problem: Problem, frame: Frame): void {
    frame.validity = "invalid";
    this.reportAt(problem, { trail: frame.trail, location: this.cursor.locate(this.cursor.node, false) });
  }

  reportAt({ constraint, reason, advice }: Problem, { trail, location }: Culprit): void {
    const error = new XmlValidationError(constraint, pathOf(trail), ownString(reason), { ...location, wayOut: advice });
    const { handler } = this;
    if (handler === undefined) throw error;
    handler(error);
  }
}
