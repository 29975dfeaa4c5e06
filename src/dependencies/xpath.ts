import xpath from "xpath";

export const loadXPath = (): unknown => xpath;
