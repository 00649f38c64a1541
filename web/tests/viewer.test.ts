import assert from "node:assert/strict";
import type { ServerResponse } from "node:http";
import { type TestContext, test } from "node:test";
import { convert, type Page as FaxPage, open } from "huff-fax";
import type { HuffFaxViewer } from "huff-fax/viewer";
import type { BrowserContextOptions, Page } from "playwright-core";
import { download, eventually, greys, screenshot, server, visit } from "./browser.js";
import { assertSameBytes, BAD, GAP, program, REFERRAL, sample, type TestFile, tiff } from "./fixtures.js";

const THREE = sample("three-pages.tif");
const LONG = { name: "long.tif", bytes: (await convert(Array(500).fill(sample("letter-mh.tif")))).bytes };

/** Shows a file in a page that has nothing else. `answer` takes the place of the server's usual one. */
function view(t: TestContext, file: TestFile, options?: BrowserContextOptions, answer?: (to: ServerResponse) => void) {
  server.routes.set(`/${file.name}`, answer ?? file.bytes);
  server.routes.set(
    "/view.html",
    `<!doctype html><meta name="viewport" content="width=device-width"><link rel="icon" href="icon.svg">
    <script type="module" src="dist/viewer.js"></script>
    <h1>A fax</h1><huff-fax-viewer src="${file.name}"></huff-fax-viewer>`,
  );
  return visit(t, "/view.html", options);
}

const set = (page: Page, properties: Partial<HuffFaxViewer>) =>
  page.locator("huff-fax-viewer").evaluate((viewer, given) => void Object.assign(viewer, given), properties as object);
const greysOf = (page: FaxPage) => page.toImageData().data.filter((_, at) => at % 4 === 0);
const darkness = (data: Uint8Array | Uint8ClampedArray) =>
  Buffer.from(data).reduce((sum, grey) => sum + 255 - grey, 0) / data.length;
const drawn = (page: Page) => page.locator("canvas.pixels").evaluateAll((all) => all.map((one) => one.ariaLabel));

async function shape(page: Page): Promise<number> {
  const box = await page.getByRole("img", { name: "Page 1 of" }).boundingBox();
  return box ? box.width / box.height : Number.NaN;
}

test("a small page is smooth and keeps its ink, and an enlarged one has the very pixels", async (t) => {
  const page = await view(t, THREE);
  const expected = greysOf((await open(THREE)).page(0));
  const small = await greys(page, 1);
  assert.equal(small.width, 880);
  assert(new Set(small.data).size > 30);
  assert(Math.abs(darkness(small.data) / darkness(expected) - 1) < 0.01);
  await screenshot(page, "viewer");

  await set(page, { zoom: 3 });
  assertSameBytes((await greys(page, 1, 1728)).data, expected);
  const rendering = await page
    .locator("canvas")
    .first()
    .evaluate((one) => getComputedStyle(one).imageRendering);
  assert.equal(rendering, "pixelated");
  assert.deepEqual(
    server.requests.filter((path) => path.endsWith(".wasm")),
    ["/dist/wasm/reader_bg.wasm"],
  );
});

test("a page of standard resolution has its true proportions, also when it is turned", async (t) => {
  const { bytes } = await convert(REFERRAL, { fit: true, resolution: "standard" });
  const page = await view(t, { name: "standard.tif", bytes });
  assert(Math.abs((await shape(page)) - 8.47 / 11) < 0.01);
  await page.getByRole("button", { name: "Turn clockwise" }).click();
  await eventually(async () => Math.abs((await shape(page)) - 11 / 8.47) < 0.02);
  await screenshot(page, "viewer-turned");
  const expected = program("decode", [{ name: "standard.tif", bytes }], "out.pdf", "--rotate", "90").output;
  const saved = await download(page, "Save as PDF");
  assert.equal(saved.name, "standard.pdf");
  assertSameBytes(saved.bytes, expected);
});

test("a turned page lies on its paper in a document that runs from right to left", async (t) => {
  const page = await view(t, THREE);
  await greys(page, 1);
  await set(page, { dir: "rtl", turn: 90 });
  // A page is drawn anew after a turn, so both are measured at one moment.
  const shift = (paper: Element) =>
    (paper.firstElementChild as Element).getBoundingClientRect().left - paper.getBoundingClientRect().left;
  assert(Math.abs(await page.locator(".paper").first().evaluate(shift)) < 1);
});

test("a viewer that is moved in the document stays at its page", async (t) => {
  const page = await view(t, THREE);
  await page.getByText("of 3").waitFor();
  await set(page, { page: 2 });
  await page.locator("huff-fax-viewer").evaluate((viewer) => document.body.prepend(viewer));
  const [stack, second] = [
    await page.locator(".stack").boundingBox(),
    await page.locator("figure").nth(1).boundingBox(),
  ];
  assert(stack && second && Math.abs(second.y - stack.y) < 1);
});

test("only the pages in view have pixels", async (t) => {
  const page = await view(t, LONG);
  await page.getByText("of 500").waitFor();
  await page.getByLabel("Page number").fill("400");
  await page.keyboard.press("Enter");
  await greys(page, 400);
  const labels = await drawn(page);
  assert(labels.length <= 4 && !labels.includes("Page 1 of the fax"), labels.join());
  await page.getByRole("region", { name: "Pages" }).press("End");
  await greys(page, 500);
  await eventually(async () => (await page.getByLabel("Page number").inputValue()) === "500");
});

test("the first page is shown while the rest is still coming", async (t) => {
  let finish = () => {};
  const page = await view(t, LONG, {}, (response) => {
    response.write(LONG.bytes.subarray(0, 300_000));
    finish = () => response.end(LONG.bytes.subarray(300_000));
  });
  assert(darkness((await greys(page, 1)).data) > 1);
  assert(await page.getByRole("button", { name: "Save as PDF" }).isDisabled());
  finish();
  await page.getByText("of 500").waitFor();
});

test("repaired rows are marked and named", async (t) => {
  const file = sample("letter-mh.tif");
  file.bytes.fill(0x55, 6000, 6008);
  const { damagedRows, height } = (await open(file)).page(0);
  const page = await view(t, file);
  await page.getByText(/damaged row/).waitFor();
  const marked = await page.locator("canvas.marks").evaluate((canvas: HTMLCanvasElement) => {
    const { data } = (canvas.getContext("2d") as CanvasRenderingContext2D).getImageData(0, 0, 1, canvas.height);
    return Array.from({ length: canvas.height }, (_, y) => y)
      .filter((y) => data[4 * y + 3])
      .map((y) => y / canvas.height);
  });
  const isNear = (row: number, mark: number) => Math.abs(mark * height - row) < 5;
  assert(damagedRows.length > 0 && damagedRows.every((row) => marked.some((mark) => isNear(row, mark))));
  assert(marked.every((mark) => damagedRows.some((row) => isNear(row, mark))));
  await screenshot(page, "viewer-damaged");
});

test("a page that cannot be read says so, and the others are shown", async (t) => {
  const page = await view(t, GAP);
  await page.getByRole("button", { name: "Next page" }).click();
  await page.getByText("This page cannot be read.").waitFor();
  await greys(page, 3);
  await download(page, "Save as PDF");
  await page
    .getByRole("alert")
    .getByText(/page 2: .* left out/)
    .waitFor();
});

test("a bad file and a missing one give an error, and the next file is shown", async (t) => {
  const page = await view(t, BAD);
  const error = program("decode", [BAD], "out.pbm").error as string;
  const alert = page.getByRole("alert").getByText("This file cannot be shown.");
  assert.equal(await alert.textContent(), `This file cannot be shown.\n${error.split("; ")[0]}`);
  await screenshot(page, "viewer-bad");
  const eventAfter = (src: string) =>
    page.locator("huff-fax-viewer").evaluate((viewer: HuffFaxViewer, src) => {
      viewer.src = src;
      return new Promise((resolve) => {
        viewer.onload = () => resolve(viewer.length);
        viewer.addEventListener("error", (event) => resolve(event.message));
      });
    }, src);
  assert.equal(await eventAfter(BAD.name), error);
  assert.equal(await eventAfter("none.tif"), "none.tif could not be fetched: the server answered 404");
  assert.equal(await eventAfter("samples/received.tif"), 2);
  assert.equal(await page.getByRole("alert").textContent(), "");
});

test("of files that are set in quick succession, the last is shown", async (t) => {
  const page = await view(t, LONG);
  await set(page, { src: "samples/referral.pdf" });
  await set(page, { src: "samples/received.tif" });
  await page.getByText("of 2").waitFor();
  assert.equal(await page.locator("figure").count(), 2);
});

test("a sender's name that holds markup stays text", async (t) => {
  const sender = `<img src=x onerror="alert(1)"><b>Eve</b> &amp;`;
  const page = await view(t, tiff("markup.tif", [{ sender }]));
  assert.equal(await page.locator(".from").textContent(), sender);
  assert.equal(await page.locator(".date").textContent(), "2024-02-29 13:45:00");
  assert.equal(await page.locator("img, b").count(), 0);
});

test("a page that states a screen's resolution, which the reader passes on, has its true proportions", async (t) => {
  const standard = await convert(REFERRAL, { fit: true, resolution: "standard" });
  const page = await view(t, { name: "fax.001", bytes: (await convert(standard.bytes, { resolution: 72 })).bytes });
  assert(Math.abs((await shape(page)) - 8.47 / 11) < 0.01);
  const saved = await download(page, "Save as PDF");
  assert.deepEqual([saved.name, (await open(saved)).page(0).yDpi], ["fax.001.pdf", 98]);
});

test("a PDF is shown by the renderer", async (t) => {
  const page = await view(t, REFERRAL);
  await set(page, { zoom: 3 });
  const expected = (await open(REFERRAL)).page(0);
  assertSameBytes((await greys(page, 1, expected.width)).data, greysOf(expected));
  assert(server.requests.includes("/dist/wasm/renderer_bg.wasm"));
});

test("it works by keyboard, and every control has a label", async (t) => {
  const page = await view(t, THREE);
  await page.getByText("of 3").waitFor();
  const labels = [];
  for (let stop = 0; stop < 10; stop++) {
    await page.keyboard.press("Tab");
    labels.push(
      await page.locator("huff-fax-viewer").evaluate((viewer) => viewer.shadowRoot?.activeElement?.ariaLabel),
    );
  }
  const tools = ["Zoom out", "100%, fit to width", "Zoom in", "Turn clockwise", "Print", "Save as PDF"];
  assert.deepEqual(labels, ["Previous page", "Next page", "Page number", ...tools, "Pages"]);
  for (const key of "nnp++-r") {
    await page.keyboard.press(key);
  }
  const state = (viewer: HuffFaxViewer) => [viewer.page, viewer.zoom, viewer.turn];
  assert.deepEqual(await page.locator("huff-fax-viewer").evaluate(state), [2, 1.5, 90]);
});

test("it fits a phone, in dark mode, at the screen's own resolution", async (t) => {
  const phone = { viewport: { width: 360, height: 700 }, deviceScaleFactor: 3, isMobile: true, hasTouch: true };
  const page = await view(t, THREE, { ...phone, colorScheme: "dark" });
  assert((await greys(page, 1)).width > 900);
  const save = await page.getByRole("button", { name: "Save as PDF" }).boundingBox();
  assert(save && save.x + save.width <= 360);
  const background = await page.locator(".toolbar").evaluate((bar) => getComputedStyle(bar).backgroundColor);
  assert.equal(background, "rgb(32, 36, 43)");
  await screenshot(page, "viewer-phone");
});

test("printing gives a sheet for each page, and nothing else of the document", async (t) => {
  const { bytes } = await convert([REFERRAL, THREE], { fit: true, resolution: "standard" });
  const page = await view(t, { name: "four.tif", bytes });
  await page.getByText("of 4").waitFor();
  // A browser without a window has no dialogue, so the test prints in its place.
  await page.evaluate(() => {
    window.print = () => document.body.classList.add("asked");
  });
  await page.getByRole("button", { name: "Print" }).click();
  await page.locator("body.asked").waitFor();
  const printed = await open(await page.pdf({ format: "A4" }), { resolution: 100 });
  assert.equal(printed.length, 4);
  assert([...printed].every((sheet) => darkness(greysOf(sheet)) > 0.5));
  assert.equal(await page.locator(".huff-fax-print").count(), 0);
});
