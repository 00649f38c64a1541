import assert from "node:assert/strict";
import { test } from "node:test";
import { open } from "huff-fax";
import type { HuffFaxViewer } from "huff-fax/viewer";
import type { Page } from "playwright-core";
import { download, greys, screenshot, server, visit } from "./browser.js";
import {
  assertSameBytes,
  BAD,
  COVER,
  LOCKED,
  PASSWORD,
  program,
  RECEIVED,
  REFERRAL,
  sample,
  type TestFile,
} from "./fixtures.js";

const DESKTOP = { viewport: { width: 1280, height: 800 } };

async function drop(page: Page, ...files: TestFile[]): Promise<void> {
  const plain = files.map(({ name, bytes }) => ({ name, bytes: [...bytes] }));
  await page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const { name, bytes } of files) {
      dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    }
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, plain);
}

const fact = (page: Page, name: string) => page.locator(`dt:visible:text("${name}") + dd`).textContent();

test("a fax that is dropped can be read, and saved as PDF", async (t) => {
  const page = await visit(t, "/", DESKTOP);
  await screenshot(page, "page-welcome");
  await page.getByRole("button", { name: "Try a sample" }).click();
  assert.equal(await fact(page, "Pages"), "2");
  assertSameBytes((await download(page, "Save as PDF")).bytes, program("decode", [RECEIVED], "o.pdf").output);
  await screenshot(page, "page-read");

  await drop(page, sample("noisy-letter.g3"));
  await page.getByText("of 1", { exact: true }).waitFor();
  await page
    .getByRole("list", { name: "Findings" })
    .getByText(/damaged rows/)
    .waitFor();
  assert(!server.requests.some((path) => path.includes("renderer_bg")));
});

test("a PDF goes through to the saved TIFF, which is what was shown", async (t) => {
  const page = await visit(t, "/#send", DESKTOP);
  await drop(page, REFERRAL, COVER);
  await page.getByRole("button", { name: "Move up: cover.txt" }).click();
  await page.getByLabel("Standard").check();
  await page.getByLabel("Darker").check();
  await page.getByLabel("Straighten").check();
  await page.getByLabel("Header line").fill("<b>Clinic</b>|{page}/{pages}");
  const flags = ["--fit", "--resolution=standard", "--contrast=darker", "--straighten"];
  const expected = program("encode", [COVER, REFERRAL], "o.tif", ...flags, "--header=<b>Clinic</b>|{page}/{pages}");
  const saved = await download(page, "Save the TIFF");
  assertSameBytes(saved.bytes, expected.output);
  assert.equal(await fact(page, "Resolution"), "204 × 98 dpi");
  assert.match((await fact(page, "Time")) ?? "", /^\d+ s$/);

  await page.locator("#send-task huff-fax-viewer").evaluate((viewer) => void Object.assign(viewer, { zoom: 3 }));
  const { data } = (await open(saved)).page(0).toImageData();
  assertSameBytes(
    (await greys(page, 1, 1728)).data,
    data.filter((_, at) => at % 4 === 0),
  );
});

test("a bad file is named, and nothing can be saved until it is removed", async (t) => {
  const page = await visit(t, "/#send", DESKTOP);
  await drop(page, sample("form.png"), { ...BAD, name: "<i>bad.pdf" });
  await page
    .getByRole("alert")
    .getByText(/^<i>bad.pdf: /)
    .waitFor();
  assert(await page.getByRole("button", { name: "Save the TIFF" }).isDisabled());
  await page.getByRole("button", { name: "Remove: <i>bad.pdf" }).click();
  assert.equal(await fact(page, "Pages"), "1");
});

test("a PDF with a password is asked for it", async (t) => {
  const page = await visit(t, "/#send", DESKTOP);
  await drop(page, LOCKED);
  await page.getByText("locked.pdf: this PDF needs a password; type it in the field above", { exact: true }).waitFor();
  await page.getByLabel("password").fill(PASSWORD);
  assert.equal(await fact(page, "Pages"), "1");
});

test("the preview cannot be turned, since the TIFF would not be", async (t) => {
  const page = await visit(t, "/#send", DESKTOP);
  await drop(page, sample("form.png"));
  await fact(page, "Pages");
  assert.equal(await page.getByRole("button", { name: "Turn clockwise" }).count(), 0);
  await page.getByRole("region", { name: "Pages" }).press("r");
  await page.keyboard.press("+");
  const state = (viewer: HuffFaxViewer) => [viewer.turn, viewer.zoom];
  assert.deepEqual(await page.locator("#send-task huff-fax-viewer").evaluate(state), [0, 1.5]);
});

test("messages name the page's controls, and no flags", async (t) => {
  const page = await visit(t, "/#send", DESKTOP);
  const told = (text: RegExp) => page.locator(".task:visible").getByText(text).waitFor();
  await drop(page, sample("form.png"));
  await page.getByLabel("Superfine").check();
  await told(/lacks superfine; the resolution Fine suits every machine$/);
  await drop(page, { ...COVER, name: "my --notes.md" });
  await told(/^my --notes.md: this is text.*; to fax it as it stands, give it a name that ends in .txt$/);

  await page.getByRole("link", { name: "Read a fax" }).click();
  await page.locator("#read-task").waitFor();
  await drop(page, sample("form.png"));
  await told(/this is a PNG picture, not a fax$/);
  await drop(page, LOCKED);
  await told(/this PDF needs a password$/);
});

test("damage is told beside the button for saving, also when many files push its finding out of sight", async (t) => {
  const page = await visit(t, "/#send", DESKTOP);
  await drop(page, ...Array(6).fill(sample("letter-mmr.tif")), sample("noisy-letter.g3"));
  await page.getByRole("button", { name: "See 1 warning" }).click();
  const [finding, result] = await Promise.all(
    [".findings .damage", ".result"].map((part) => page.locator(`#send-task ${part}`).boundingBox()),
  );
  assert(finding && result && finding.y > 0 && finding.y + finding.height <= result.y + 1);
  await screenshot(page, "page-warning");
});

test("the sample can be tried, also on a phone", async (t) => {
  const phone = {
    viewport: { width: 375, height: 740 },
    deviceScaleFactor: 2,
    isMobile: true,
    colorScheme: "dark",
  } as const;
  for (const [name, options] of Object.entries({ "page-send": DESKTOP, "page-phone": phone })) {
    const page = await visit(t, "/", options);
    await page.getByRole("link", { name: "Prepare a fax" }).click();
    await page.locator("#send-task").getByRole("button", { name: "Try a sample" }).click();
    assert.equal(await fact(page, "Pages"), "2");
    await page.getByLabel("Page number").last().fill("2");
    await page.keyboard.press("Enter");
    await greys(page, 2);
    await page.getByLabel("Page number").last().blur();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), options.viewport.width);
    await screenshot(page, name);
  }
});
