import { Decimal } from "decimal.js";

export const loadDecimal = (): typeof Decimal => Decimal;
