import { inject } from "vitest";

/** How many of a property's `count` cases to run. `npm test` takes the first tenth, and `npm run test:huge` all. */
export const share = (count) => Math.ceil(count * inject("shareOfCases"));
