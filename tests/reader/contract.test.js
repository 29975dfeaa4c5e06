import { describe, expect, it } from "vitest";
import { InvalidOperationError, XmlNodeReader, XmlReader, XmlTextReader } from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { doms } from "../support/doms.js";
import { at, failureOf, streams, throughAsync } from "../support/readers.js";
import { streamed } from "../support/sources.js";
import { contract } from "./contract.js";

const framework = { describe, it, expect };

describe.each([...backends, ...streams])("the contract on $name", ({ open }) => contract(framework, open));

describe.each(backends)("the contract through the async forms on $name", ({ open }) =>
  contract(framework, (xml, settings) => throughAsync(open(xml, settings))),
);

describe.each(doms)("the contract on a tree from $name", ({ name, parse }) =>
  contract(framework, (xml, settings) => new XmlNodeReader(parse(xml), settings), { expands: name === "slimdom" }),
);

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
