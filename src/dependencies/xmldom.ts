import * as xmldom from "@xmldom/xmldom";

export const loadXmldom = (): typeof xmldom => xmldom;
