import * as xmldom from "@xmldom/xmldom";
import { Window } from "happy-dom";
import { JSDOM } from "jsdom";
import * as linkedom from "linkedom";
import * as slimdom from "slimdom";
import * as xmldom08 from "xmldom-0.8";

const { window } = new JSDOM();

function parsingWith(name, { DOMParser }) {
  return { name, parse: (xml) => new DOMParser().parseFromString(xml, "application/xml") };
}

/** DOMs that someone else builds. */
export const doms = [
  parsingWith("xmldom 0.9", xmldom),
  parsingWith("xmldom 0.8", xmldom08),
  parsingWith("jsdom", window),
  parsingWith("slimdom", slimdom),
];

/** DOMs whose parsers take only part of XML. */
export const partialDoms = [parsingWith("happy-dom", new Window()), parsingWith("linkedom", linkedom)];
