import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { convert, open } from "huff-fax";
import { SAMPLES } from "../tools/paths.js";
import { assertSameBytes, BAD, COVER, GAP, nestedPdf, program, REFERRAL, sample, tiff, toPbm } from "./fixtures.js";

const faxes = readdirSync(SAMPLES).filter((name) => /\.(tif|g3|g4|jbg|sff|cal)$/.test(name));
const THREE = sample("three-pages.tif");

test("the samples are there", () => assert(faxes.length > 15));

for (const file of [...faxes.map(sample), REFERRAL, nestedPdf(45, 1)]) {
  test(`the pages of ${file.name} are the program's`, async () => {
    assertSameBytes(toPbm(await open(file)), program("decode", [file], "out.pbm").output);
  });
}

test("text is set as the program sets it", async () => {
  const expected = program("encode", [COVER], "out.tif").output as Buffer;
  assertSameBytes(toPbm(await open(COVER)), toPbm(await open(expected)));
  assertSameBytes(toPbm(await open(COVER.bytes, { text: true })), toPbm(await open(expected)));
});

test("a damaged Group 4 page is repaired as the program repairs it", async () => {
  const file = sample("letter-mmr.tif");
  file.bytes[3000] = (file.bytes[3000] as number) ^ 0x10;
  const [page, expected] = [(await open(file)).page(0), program("decode", [file], "out.pbm")];
  assert(page.damagedRows.length > 0);
  assertSameBytes(toPbm([page]), expected.output);
  assert.deepEqual(page.findings, expected.findings);
  const strict = await open(file, { strict: true });
  assert.throws(() => strict.page(0), { message: program("decode", [file], "out.pbm", "--strict").error });
});

test("a page knows its measures, its sender and its date", async () => {
  const { width, xDpi, yDpi, inches, damagedRows } = (await open(THREE)).page(0);
  assert.deepEqual([width, xDpi, yDpi, inches.width, damagedRows], [1728, 204, 196, 1728 / 204, []]);
  const page = (await open(tiff("from.tif", [{ sender: "Zoë <b>" }]))).page(0);
  assert.deepEqual([page.sender, page.date, page.xDpi], ["Zoë <b>", "2024:02:29 13:45:00", null]);
});

test("a fax page that states no resolution, or a screen's, has its likely size", async () => {
  const raw = (await open(sample("letter-netpbm.g3"))).page(0);
  assert.deepEqual([raw.yDpi, raw.inches.height], [null, raw.height / 196]);
  const { bytes } = await convert(REFERRAL, { fit: true, resolution: "standard" });
  const relabelled = (await open((await convert(bytes, { resolution: 72 })).bytes)).page(0);
  assert.deepEqual([relabelled.yDpi, relabelled.inches.height], [72, 11]);
});

test("pages come in any order, also while other files are open", async () => {
  const [fax, other] = [await open(THREE), await open(sample("two-pages.sff"))];
  const [pages, others] = [[...fax], [...other]];
  for (const index of [2, 0, 0, 1, 2, 1]) {
    assertSameBytes(fax.page(index).pixels, pages[index]?.pixels);
    assertSameBytes(other.page(index % 2).pixels, others[index % 2]?.pixels);
  }
  for (const index of [-1, 3, 0.5, Number.NaN]) {
    assert.throws(() => fax.page(index), RangeError);
  }
});

test("a page that cannot be read throws, and keeps its place", async () => {
  const fax = await open(GAP);
  assert.equal(fax.length, 3);
  assert.equal(fax.page(0).width, 64);
  assert.throws(() => fax.page(1), { message: program("decode", [GAP], "out.pbm", "--pages", "2").error });
  assert.deepEqual(fax.page(2).findings, []);
});

test("toImageData has the same pixels, at a width that is no multiple of 8", async () => {
  const { width, height, data } = (await open(Buffer.from("P1 9 2 100000001 010000000"))).page(0).toImageData();
  const expected = [..."100000001010000000"].flatMap((bit) => (bit === "1" ? [0, 0, 0, 255] : [255, 255, 255, 255]));
  assert.deepEqual([width, height, [...data]], [9, 2, expected]);
});

test("every kind of input is taken, and copied", async () => {
  const bytes = new Uint8Array(THREE.bytes);
  const inside = new Uint8Array([0, ...bytes]).subarray(1);
  const inputs = [bytes, bytes.buffer, inside, new Blob([bytes]), new File([bytes], "a.tif"), { name: "a", bytes }];
  const opened = await Promise.all(inputs.map((input) => open(input)));
  bytes.fill(0);
  for (const fax of opened) {
    assertSameBytes(fax.page(2).pixels, (await open(THREE)).page(2).pixels);
  }
  await assert.rejects(open("fax.tif" as never), TypeError);
});

test("bad input gives the program's message, and the next call works", async () => {
  const empty = { name: "empty.tif", bytes: new Uint8Array() };
  const cut = { name: "cut.pdf", bytes: REFERRAL.bytes.subarray(0, 20) };
  for (const file of [BAD, empty, cut, { name: "cut.tif", bytes: THREE.bytes.subarray(0, 9) }]) {
    await assert.rejects(open(file), { name: "Error", message: program("decode", [file], "out.pbm").error });
    assert.equal((await open(THREE)).page(1).width, 1728);
  }
});

test("the next call works after a trap, also on a file that was open", async () => {
  const fax = await open(THREE);
  const before = fax.page(0).pixels;
  // Under this limit the page is allowed, but WebAssembly has no room for it.
  const options = { maxPixels: 2 ** 50, inputCoding: "mmr", width: 16_000_000, height: 1500 } as const;
  const blank = new Uint8Array(200).fill(0xff);
  await assert.rejects(
    async () => (await open(blank, options)).page(0),
    (error: Error) => error.cause instanceof WebAssembly.RuntimeError && /^huff-fax failed/.test(error.message),
  );
  assertSameBytes(fax.page(0).pixels, before);
  await assert.rejects(convert(blank, { ...options, format: "pbm" }), /^Error: huff-fax failed/);
  assert.equal((await convert(THREE)).pages, 3);
});
