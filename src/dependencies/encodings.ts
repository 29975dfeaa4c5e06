import { TextDecoder } from "@exodus/bytes/encoding.js";

export const loadEncodings = (): { readonly TextDecoder: typeof globalThis.TextDecoder } => ({ TextDecoder });
