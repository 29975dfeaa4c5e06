// One measurement of schema.js that needs a new process. It prints the result as JSON.
import { ok } from "node:assert";
import { readFileSync } from "node:fs";

async function timed(action) {
  const start = performance.now();
  return [await action(), performance.now() - start];
}

async function firstCalls(who, folder, schema, document) {
  const { validatorFor } = await import("../support/schemas.js");
  const bytes = readFileSync(document);
  const [errorsOf, compile] = await timed(() => validatorFor[who]({ folder, schema }));
  const [errors, validate] = await timed(() => errorsOf(bytes));
  ok(errors.length === 0, errors[0]);
  return { compile, validate };
}

async function records(size) {
  const { compileSchema, validateAsync } = await import("xml-node-reader/schema");
  // A unique constraint would have to remember every record.
  const schema = compileSchema(
    readFileSync(new URL("../../fixtures/order.xsd", import.meta.url), "utf8").replace(/<xs:unique[^]*unique>/, ""),
  );
  const chunk = Buffer.from('<item sku="LN-204"><quantity>3</quantity><price>19.95</price></item>\n'.repeat(900));
  async function* stream() {
    yield Buffer.from("<order><placed>2025-03-08</placed>");
    for (let sent = 0; sent < size; sent += chunk.length) yield chunk;
    yield Buffer.from("</order>");
  }
  const [errors, ms] = await timed(() => validateAsync(stream(), schema));
  ok(errors.length === 0, errors[0]);
  return { ms, peak: process.resourceUsage().maxRSS * 1024 };
}

const [who, ...args] = process.argv.slice(2);
console.log(JSON.stringify(await (who === "records" ? records(Number(args[0])) : firstCalls(who, ...args))));
