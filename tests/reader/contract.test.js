import { describe, expect, it } from "vitest";
import { InvalidOperationError, XmlNodeReader, XmlReader, XmlTextReader } from "xml-node-reader";
import { assertSameNodes, backends } from "xml-node-reader/testing";
import { doms, partialDoms } from "../support/doms.js";
import { at, failureOf, streams, throughAsync } from "../support/readers.js";
import { streamed } from "../support/sources.js";
import { streamWrappers, wrappers } from "../support/wrapped.js";
import { contract } from "./contract.js";

const framework = { describe, it, expect };

describe.each([...backends, ...streams])("the contract on $name", ({ open }) => contract(framework, open));

describe.each(wrappers)("the contract on $name", ({ open }) => contract(framework, open));

describe.each([...backends, ...wrappers, ...streamWrappers])(
  "the contract through the async forms on $name",
  ({ open }) => contract(framework, (xml, settings) => throughAsync(open(xml, settings))),
);

describe.each(doms)("the contract on a tree from $name", ({ name, parse }) =>
  contract(framework, (xml, settings) => new XmlNodeReader(parse(xml), settings), { expands: name === "slimdom" }),
);

/** happy-dom has no CDATA sections, so it gets their text. */
const withoutCData = (xml) =>
  xml.replace(/<!\[CDATA\[(.*?)]]>/gs, (_, text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;"));

describe.each(partialDoms)("the contract on a tree from $name", ({ name, parse }) => {
  const open = (xml, settings) => new XmlNodeReader(parse(name === "happy-dom" ? withoutCData(xml) : xml), settings);
  contract(framework, open, { expands: false });

  it("reads names and namespaces, also after a doctype", () => {
    const root = '<r xmlns="urn:1" xmlns:p="urn:p" p:k="1" k="2"><a xmlns="urn:2"><p:b/></a><c/></r>';
    const [reader, text] = [open(`<!DOCTYPE r>${root}`), new XmlTextReader(root)];
    for (const each of [reader, text]) each.moveToContent();
    assertSameNodes(reader, text);
  });
});

const stream = { name: "a stream", open: (xml) => new XmlTextReader(streamed(xml, 1)) };

describe.each([...backends, stream])("an unfinished async call on $name", ({ open }) => {
  const INTERNAL = ["constructor", "records", "recordsAsync"];
  const methods = Object.entries(Object.getOwnPropertyDescriptors(XmlReader.prototype))
    .filter(
      ([name, { value }]) =>
        typeof value === "function" && !INTERNAL.includes(name) && !/^(?:close|dispose)/.test(name),
    )
    .map(([name]) => name);

  it.each(methods)("makes %s fail, and is not disturbed", async (method) => {
    const reader = open("<r><a/></r>");
    const unfinished = reader.readToFollowingAsync("a");
    const call = () => {
      const result = reader[method](...(/^binaryChunks/.test(method) ? [] : ["string"]));
      return result?.next ? result.next() : result;
    };
    const error = await failureOf(call);
    expect(error).toBeInstanceOf(InvalidOperationError);
    expect(error.message).toBe("An asynchronous operation is already in progress.");
    expect([await unfinished, at(reader)]).toEqual([true, "Element a"]);
  });
});
