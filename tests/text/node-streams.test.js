import { once } from "node:events";
import { createReadStream } from "node:fs";
import { Agent, createServer, request } from "node:http";
import http2 from "node:http2";
import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { createReader, loadDocument, loadDocumentAsync } from "xml-node-reader";
import { compileSchema, validate } from "xml-node-reader/schema";
import { failureOf } from "../support/readers.js";
import { xsd } from "../support/xsd.js";

const PADDING = "<i>1</i>".repeat(500_000);

it.each([
  ["is malformed", `<r><a></b>${PADDING}`, (body) => loadDocumentAsync(body), "MISMATCHED_TAG"],
  [
    "passes a limit",
    `<r>${PADDING}</r>`,
    (body) => loadDocumentAsync(body, { maxCharactersInDocument: 99 }),
    "LIMIT_EXCEEDED",
  ],
  ["is closed unread", `<r>${PADDING}</r>`, (body) => createReader(body).closeAsync(), "read"],
  [
    "is closed during a read",
    `<r>${PADDING}</r>`,
    (body, reader = createReader(body)) => Promise.all([reader.readAsync(), reader.close()]),
    "InvalidOperationError",
  ],
])("a server can answer a request that %s, and keep the connection", async (_, body, read, answer) => {
  const server = createServer(async (incoming, response) => {
    response.statusCode = 400;
    response.end(
      await read(incoming).then(
        () => "read",
        (error) => error.code ?? error.name,
      ),
    );
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  onTestFinished(() => (agent.destroy(), server.close()));
  let connections = 0;
  server.on("connection", () => connections++);

  for (let round = 0; round < 2; round++) {
    const [response] = await once(
      request({ host: "127.0.0.1", port: server.address().port, method: "POST", agent }).end(body),
      "response",
    );
    expect([response.statusCode, (await response.toArray()).join("")]).toEqual([400, answer]);
  }
  expect(connections).toBe(1);
});

// An "error" event that nothing hears would fail the whole run.
it("keeps a stream's error for the first read", async () => {
  const stream = createReadStream("there is no such file");
  const reader = createReader(stream);
  await new Promise((resolve) => stream.on("close", resolve));
  expect((await failureOf(() => reader.readAsync())).code).toBe("ENOENT");
});

it("hears a stream's error after close", async () => {
  const [missing, open] = [createReadStream("there is no such file"), new PassThrough()];
  for (const stream of [missing, open]) createReader(stream).close();
  await new Promise((resolve) => missing.on("close", resolve));
  await setImmediate();
  expect([open.emit("error", new Error("late")), missing.destroyed]).toEqual([true, true]);
});

it("takes two readers in turn, and more than it has lanes for", () => {
  const documents = Array.from(
    { length: 40 },
    (_, index) => `<r>${`<n${index} k="${index}">${index}&amp;</n${index}>`.repeat(1500)}</r>`,
  );
  const readers = documents.map((xml) => createReader(xml, { backend: "text" }));
  const seen = readers.map(() => new Set());
  while (readers.every((reader) => reader.read()))
    readers.forEach((reader, index) => seen[index].add(reader.name + reader.value + reader.getAttribute("k")));
  expect(seen.map((set) => [...set])).toEqual(
    seen.map((_, index) => ["rnull", `n${index}${index}`, `${index}&null`, `n${index}null`]),
  );
});

it.each([
  ["malformed", `<r><a></b>${PADDING}`, 400],
  ["well-formed", "<r/>", 200],
])("a server can answer a %s body on an HTTP/2 stream", async (_, body, status) => {
  const server = http2.createServer().listen(0, "127.0.0.1");
  server.on("stream", async (stream) => {
    const answer = await loadDocumentAsync(stream).then(
      () => 200,
      () => 400,
    );
    stream.respond({ ":status": answer });
    stream.end("done");
  });
  await once(server, "listening");
  const client = http2.connect(`http://127.0.0.1:${server.address().port}`);
  onTestFinished(() => (client.destroy(), server.close()));
  const post = client.request({ ":method": "POST" }).end(body);
  const [headers] = await once(post, "response");
  expect([headers[":status"], String((await once(post, "data"))[0])]).toEqual([status, "done"]);
});

it("closes one branch of a teed stream, and leaves the other whole", async () => {
  const response = new Response(new Blob(["<r>", PADDING, "</r>"]).stream());
  const reader = createReader(response.clone().body);
  await reader.readAsync();
  await reader.closeAsync();
  expect(await response.text()).toHaveLength(PADDING.length + 7);
});

it("leaves a stream as it was when a synchronous call refuses it", async () => {
  const { body } = new Response("<r/>");
  expect(() => loadDocument(body)).toThrow(/Async/);
  expect(() => validate(body, compileSchema(xsd("")))).toThrow(/Async/);
  expect([body.locked, String(await loadDocumentAsync(body))]).toEqual([false, "<r/>"]);
});
