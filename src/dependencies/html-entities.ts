import { characterEntities } from "character-entities";

export const loadHtmlEntities = (): Readonly<Record<string, string>> => Object.freeze({ ...characterEntities });
