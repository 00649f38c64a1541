/** One Chromium and one server for a file of tests. */

import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, type TestContext } from "node:test";
import type { BrowserContextOptions, Page } from "playwright-core";
import { launch } from "../tools/chromium.js";
import { PAGE, WEB } from "../tools/paths.js";
import { serveFolder } from "../tools/server.js";
import type { TestFile } from "./fixtures.js";

/** The policy that the README asks for. It is sent with every file, so it also binds the workers. */
const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' blob:";
/** Long enough for a machine that is busy with other work. */
const PATIENCE_MILLISECONDS = 120_000;

const browser = await launch();
export const server = await serveFolder(PAGE, { "Content-Security-Policy": POLICY });

after(async () => {
  server.close();
  await browser.close();
});

/** A new tab. The test fails if a script throws there, breaks the policy, or asks another host for anything. */
export async function visit(t: TestContext, url: string, options: BrowserContextOptions = {}): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1000, height: 700 }, ...options });
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => !/^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) && faults.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  server.requests.length = 0;
  await page.goto(new URL(url, server.origin).href);
  return page;
}

/** Clicks a button, and gives the file that the browser then downloads. */
export async function download(page: Page, button: string): Promise<TestFile> {
  const click = page.getByRole("button", { name: button }).first().click();
  const [file] = await Promise.all([page.waitForEvent("download"), click]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** Keeps a picture in `build/screenshots/`, for people to look at. */
export async function screenshot(page: Page, name: string): Promise<void> {
  mkdirSync(join(WEB, "build/screenshots"), { recursive: true });
  await page.screenshot({ path: join(WEB, "build/screenshots", `${name}.png`) });
}

/** The greys of a page's canvas, once it has one that is at least so wide. */
export async function greys(page: Page, number: number, leastWidth = 1): Promise<{ width: number; data: Buffer }> {
  const canvas = page.getByRole("img", { name: `Page ${number} of the fax` });
  await eventually(async () => Number(await canvas.getAttribute("width")) >= leastWidth);
  const { width, text } = await canvas.evaluate((canvas: HTMLCanvasElement) => {
    const { data } = (canvas.getContext("2d") as CanvasRenderingContext2D).getImageData(
      0,
      0,
      canvas.width,
      canvas.height,
    );
    const rows: string[] = [];
    for (let at = 0; at < data.length; at += 4 * canvas.width) {
      const row = Array.from({ length: canvas.width }, (_, x) => data[at + 4 * x] as number);
      rows.push(String.fromCharCode(...row));
    }
    return { width: canvas.width, text: btoa(rows.join("")) };
  });
  return { width, data: Buffer.from(text, "base64") };
}

/** Playwright's own way to wait for a condition needs `unsafe-eval`. */
export async function eventually(condition: () => Promise<boolean>): Promise<void> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  while (!(await condition())) {
    assert(Date.now() < deadline, `it never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}
