// Runs suite.js in headless Chromium, found in CHROMIUM or on the PATH: npm run test:browser
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { decodeAll, MULTI_BYTE, sequencesOf, SINGLE_BYTE } from "../support/encodings.js";

const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
  ["chromium", "chromium-browser"].map((name) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
if (!executablePath) {
  console.error("Chromium is not on the PATH. Install it, or give its path in CHROMIUM.");
  process.exit(2);
}

const { outputFiles } = buildSync({
  entryPoints: [join(import.meta.dirname, "suite.js")],
  bundle: true,
  platform: "browser",
  write: false,
});
const PAGES = new Map([
  ["/", ["text/html", '<!doctype html><title>Tests</title><script src="/suite.js"></script>']],
  ["/suite.js", ["text/javascript", outputFiles[0].text]],
  ["/records", ["application/xml", `<r>${"<i>7</i>".repeat(100_000)}</r>`]],
]);

const server = createServer((request, response) => {
  const [type, body] = PAGES.get(request.url) ?? ["text/plain", ""];
  response.writeHead(body ? 200 : 404, { "content-type": `${type}; charset=utf-8` }).end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");

const args = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const browser = await chromium.launch({ executablePath, args });
try {
  const page = await browser.newPage();
  page.on("pageerror", (error) => console.error(error));
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  let { count, failures } = await page.evaluate(() => window.runSuite());
  for (const encoding of [...SINGLE_BYTE, ...MULTI_BYTE]) {
    const sequences = sequencesOf(encoding);
    const [here, there] = [
      decodeAll(encoding, sequences),
      JSON.parse(await page.evaluate((name) => window.decodeAll(name), encoding)),
    ];
    const wrong = sequences.flatMap((sequence, index) =>
      here[index] === there[index] ? [] : [[sequence, here[index], there[index]]],
    );
    if (wrong.length > 0)
      failures.push(`${encoding} differs from Node for ${wrong.length}: ${JSON.stringify(wrong.slice(0, 5))}`);
    count++;
  }
  for (const failure of failures) console.log(failure);
  console.log(`Chromium ${browser.version()}\nbrowser: ${count - failures.length} passed, ${failures.length} failed`);
  process.exitCode = failures.length > 0 ? 1 : 0;
} finally {
  await browser.close();
  server.close();
}
