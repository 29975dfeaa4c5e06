/** For writing: gives an element `xsi:nil`, where null would leave it out. */
export const nil: unique symbol = Symbol("nil");
