/** Measures the figures of the README. Its arguments are PBM pages, such as the eight CCITT test pages. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { convert, open } from "huff-fax";
import type { Browser } from "playwright-core";
import UTIF from "utif2";
import { launch } from "./chromium.js";
import { PAGE } from "./paths.js";
import { type Server, serveFolder } from "./server.js";

const ROUNDS = 9;
const LONG_FAX_PAGES = 500;

/** Notes the time of the frame in which the first page has pixels. */
const WATCHER = `
const viewer = document.querySelector("huff-fax-viewer");
const look = () => viewer.shadowRoot?.querySelector("canvas") ? (window.shownAt = performance.now()) : requestAnimationFrame(look);
look();`;

const pages = process.argv.slice(2).map((path) => readFileSync(path));
assert(pages.length > 0, "usage: npm run measure -- PAGE.pbm...");

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1] as number;

async function readWithUs(tiff: Uint8Array<ArrayBuffer>): Promise<Uint8Array[]> {
  return Array.from(await open(tiff), (page) => page.pixels);
}

async function readWithUtif({ buffer }: Uint8Array<ArrayBuffer>): Promise<Uint8Array[]> {
  return UTIF.decode(buffer).map((directory) => {
    UTIF.decodeImage(buffer, directory);
    return directory.data;
  });
}

/** Processor time, which other work on the machine disturbs less than it does the clock. */
async function milliseconds(times: number, work: () => Promise<unknown>): Promise<number> {
  const start = process.cpuUsage();
  for (let time = 0; time < times; time++) {
    await work();
  }
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000 / times;
}

async function measureReading(coding: "mh" | "mmr"): Promise<void> {
  const { bytes } = await convert(pages, { coding });
  assert.deepEqual(await readWithUs(bytes), await readWithUtif(bytes));
  const [ours, theirs]: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await milliseconds(30, () => readWithUs(bytes)));
    theirs.push(await milliseconds(1, () => readWithUtif(bytes)));
  }
  const [our, their] = [median(ours), median(theirs)];
  console.log(`${coding}: ${(their / our).toFixed(0)} times utif2 (${our.toFixed(1)} and ${their.toFixed(0)} ms)`);
}

/** From the start of navigation, with empty caches. */
async function timeToFirstPage(browser: Browser, url: string): Promise<number> {
  const page = await browser.newPage();
  await page.goto(url);
  const shownAt = await (await page.waitForFunction("window.shownAt")).jsonValue();
  await page.close();
  return shownAt as number;
}

async function measureViewer(browser: Browser, server: Server): Promise<void> {
  server.routes.set("/watcher.js", WATCHER);
  for (const length of [1, LONG_FAX_PAGES]) {
    const inputs = Array.from({ length }, (_, index) => pages[index % pages.length] as Buffer);
    server.routes.set(`/${length}.tif`, (await convert(inputs)).bytes);
    server.routes.set(
      `/${length}.html`,
      `<!doctype html><script type="module" src="dist/viewer.js"></script>
      <huff-fax-viewer src="${length}.tif"></huff-fax-viewer><script src="watcher.js"></script>`,
    );
  }
  const [short, long]: [number[], number[]] = [[], []];
  for (let round = 0; round < 2 * ROUNDS + 1; round++) {
    short.push(await timeToFirstPage(browser, `${server.origin}/1.html`));
    long.push(await timeToFirstPage(browser, `${server.origin}/${LONG_FAX_PAGES}.html`));
  }
  const [one, many] = [median(short), median(long)];
  console.log(
    `first of ${LONG_FAX_PAGES} pages: ${(many / one).toFixed(2)} (${many.toFixed(0)} and ${one.toFixed(0)} ms)`,
  );

  const gzipped = (path: string) => gzipSync(readFileSync(join(PAGE, path)), { level: 9 }).length / 1000;
  const fetched = [...new Set(server.requests)].filter((path) => path.startsWith("/dist/"));
  const total = fetched.reduce((sum, path) => sum + gzipped(path), 0);
  console.log(`download: ${total.toFixed(0)} kB gzipped, in ${fetched.length} files`);
  for (const module of ["core", "renderer"]) {
    console.log(`${module}: ${gzipped(`dist/wasm/${module}_bg.wasm`).toFixed(0)} kB gzipped`);
  }
}

await measureReading("mh");
await measureReading("mmr");
const [browser, server] = await Promise.all([launch(), serveFolder(PAGE)]);
try {
  await measureViewer(browser, server);
} finally {
  server.close();
  await browser.close();
}
