import assert from "node:assert/strict";
import { test } from "node:test";
import { type ConvertOptions, convert, info, open, type Progress } from "huff-fax";
import {
  assertSameBytes,
  BAD,
  COVER,
  GAP,
  LOCKED,
  nestedPdf,
  PASSWORD,
  program,
  REFERRAL,
  sample,
  type TestFile,
} from "./fixtures.js";

const THREE = sample("three-pages.tif");
/** It stays inside the limits on work for many seconds. */
const SLOW = nestedPdf(8, 10);
const GREYS: TestFile = {
  name: "greys.pgm",
  bytes: Buffer.concat([
    Buffer.from("P5 300 400 255\n"),
    Uint8Array.from({ length: 300 * 400 }, (_, at) => ((at % 300) % 23 < 3 && at % 9000 < 4000 ? 90 : 200 + (at % 7))),
  ]),
};

const cases: [TestFile[], ConvertOptions, "encode" | "decode", string, string][] = [
  [[THREE], { format: "pdf", paper: "a4" }, "decode", "out.pdf", "--paper a4"],
  [[THREE], { format: "png", pages: "2", squarePixels: true }, "decode", "out.png", "--pages 2 --square-pixels"],
  [[THREE], { format: "pbm", rotate: [180, "90:2"] }, "decode", "out.pbm", "--rotate 180 --rotate 90:2"],
  [[THREE, GAP], { coding: "mr", bitOrder: "lsb" }, "encode", "out.tif", "--coding mr --bit-order lsb"],
  [[sample("form.png")], { format: "g3", byteAlign: true }, "encode", "out.g3", "--byte-align"],
  [[sample("noisy-letter.g3")], { format: "pdf" }, "decode", "out.pdf", ""],
  [
    [GREYS],
    { fit: true, contrast: "darker", straighten: true },
    "encode",
    "out.tif",
    "--fit --contrast darker --straighten",
  ],
  [[GREYS], { binarize: "photo", resolution: 200 }, "encode", "out.tif", "--binarize photo --resolution 200"],
  [[COVER, REFERRAL], { fit: true, resolution: "standard" }, "encode", "out.tif", "--fit --resolution standard"],
  [[THREE], { header: "Zoë|{page} of {pages}" }, "encode", "out.tif", "--header=Zoë|{page}_of_{pages}"],
];

for (const [files, options, command, output, flags] of cases) {
  test(`${files.map(({ name }) => name).join(" and ")} with ${JSON.stringify(options)} is the program's`, async () => {
    const words = flags.split(" ").filter(Boolean);
    const expected = program(command, files, output, ...words.map((word) => word.replaceAll("_", " ")));
    const { bytes, findings } = await convert(files, options);
    assertSameBytes(bytes, expected.output);
    assert.deepEqual(findings, expected.findings);
  });
}

test("the header's date is what the local clock shows", async () => {
  process.env.TZ = "Asia/Kolkata";
  const dated = await convert(THREE, { header: "{date} {time}", date: new Date("2024-02-28T20:15:00Z") });
  assertSameBytes(dated.bytes, (await convert(THREE, { header: "2024-02-29 01:45" })).bytes);
});

test("a header goes on more pages than the program would hold in memory", async () => {
  const { bytes, pages } = await convert(Array(200).fill(THREE), { header: "{page} of {pages}" });
  assert(pages === 600 && bytes.length > 5 << 20);
});

test("a PDF opens with its password, and with no other", async () => {
  await assert.rejects(convert(LOCKED), /password/);
  await assert.rejects(convert(LOCKED, { password: "guess" }), (error: Error) => !error.message.includes("guess"));
  assert.equal((await open(LOCKED, { password: PASSWORD })).length, 1);
});

test("info is the program's, in camel case", async () => {
  const { sendable, pages, secondsAt14400 } = await info((await convert(REFERRAL, { fit: true })).bytes);
  const [page] = pages;
  assert(page && sendable && secondsAt14400);
  assert.deepEqual([page.xDpi, page.yDpi, page.bitOrder, page.damagedRows], [204, 196, "msb", []]);
  assert(Math.abs(secondsAt14400 - (8 * page.bytes) / 14_400) <= 1);
});

test("wrong options and bad input are errors, and the next call works", async () => {
  const wrong: [unknown, RegExp][] = [
    [{ paper: "a5", format: "pdf" }, /paper must be one of a4, letter, legal, not "a5"/],
    [{ paper: "a4" }, /only a PDF has a paper size/],
    [{ bit_order: "lsb" }, /there is no option "bit_order"/],
    [{ fit: "yes" }, /fit must be true or false/],
    [{ width: 0 }, /width must be 1 to 16777216/],
    [{ maxPdfSeconds: 0 }, /maxPdfSeconds must be more than 0/],
    [{ header: "{date}", date: "today" }, /date must be a valid Date, not today/],
    [{ pages: "4" }, /there is no page 4; the file has 3 pages/],
  ];
  for (const [options, message] of wrong) {
    await assert.rejects(convert(THREE, options as ConvertOptions), message);
  }
  await assert.rejects(convert([]), /there is no input/);
  await assert.rejects(convert([THREE, BAD]), { message: program("encode", [THREE, BAD], "out.tif").error });
  assert.equal((await convert(THREE, { paper: undefined, rotate: [] })).pages, 3);
  const shared: ConvertOptions = { header: undefined, pages: undefined };
  assert.equal((await open(THREE, shared)).length, 3);
});

test("progress is told for each page", async () => {
  const told: Progress[] = [];
  await convert([REFERRAL, THREE], { onProgress: (progress) => told.push(progress) });
  const ofThree = [1, 2, 3].map((done) => ({ input: 1, done, total: 3 }));
  assert.deepEqual(told, [{ input: 0, done: 1, total: 1 }, ...ofThree]);
  await assert.rejects(convert(THREE, { onProgress: () => assert.fail("enough") }), /enough/);
});

test("the renderer is ended at the time limit, and the call behind it is served", async () => {
  const [slow, next] = [convert(SLOW, { maxPdfSeconds: 0.5 }), convert(REFERRAL)];
  await assert.rejects(slow, { message: "nested.pdf: the file is over the limit of 0.5 seconds a PDF page" });
  assert.equal((await next).pages, 1);
  await assert.rejects(open(SLOW, { maxPdfSeconds: 0.5 }), /over the limit of 0.5 seconds/);
});

test("a signal stops a call that runs, and one that waits", async () => {
  const [running, waiting] = [new AbortController(), new AbortController()];
  const onProgress = () => waiting.abort();
  const first = convert([REFERRAL, SLOW], { signal: running.signal, onProgress });
  await assert.rejects(convert([THREE, THREE], { signal: waiting.signal }), { name: "AbortError" });
  running.abort();
  await assert.rejects(first, { name: "AbortError" });
  assert.equal((await convert(THREE)).pages, 3);
});
