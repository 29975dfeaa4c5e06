import { Job } from "../writer/job.js";
import { writerSettings, type XmlWriterSettings } from "../writer/settings.js";
import { XmlWriter } from "../writer/xml-writer.js";
import { NewFile, placeOf } from "./new-file.js";

export function writerToFile(path: string, given: XmlWriterSettings | undefined): XmlWriter {
  return new XmlWriter(new Job(() => new NewFile(placeOf(path)), writerSettings(given)));
}
