/** Test files, and the program to compare with. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Finding, Page } from "huff-fax";
import { SAMPLES, WEB } from "../tools/paths.js";

export interface TestFile {
  name: string;
  bytes: Uint8Array;
}

export const sample = (name: string): TestFile => ({ name, bytes: readFileSync(join(SAMPLES, name)) });
const ofPage = (name: string): TestFile => ({ name, bytes: readFileSync(join(WEB, "site/static/samples", name)) });

export const REFERRAL = ofPage("referral.pdf");
export const RECEIVED = ofPage("received.tif");
export const COVER = ofPage("cover.txt");
export const LOCKED: TestFile = { name: "locked.pdf", bytes: readFileSync(join(WEB, "../tests/data/locked.pdf")) };
export const PASSWORD = "schlüssel";
export const BAD: TestFile = { name: "bad.tif", bytes: Buffer.from("<!doctype html><h1>404 Not Found</h1>\n") };

export interface Run {
  output?: Buffer;
  error: string | null;
  findings: Finding[];
}

/** Runs the `huff-fax` program that `HUFF_FAX` names, with `--json`. */
export function program(command: "encode" | "decode", files: TestFile[], output: string, ...flags: string[]): Run {
  const cwd = mkdtempSync(join(tmpdir(), "huff-fax-"));
  try {
    for (const { name, bytes } of files) {
      writeFileSync(join(cwd, name), bytes);
    }
    const names = files.map(({ name }) => name);
    const executable = process.env.HUFF_FAX ?? join(WEB, "../target/debug/huff-fax");
    const run = spawnSync(executable, [command, ...names, "-o", output, "--json", ...flags], { cwd, encoding: "utf8" });
    assert.ifError(run.error);
    assert.notEqual(run.status, 2, run.stderr);
    const lines = run.stdout.trim().split("\n");
    const results: { input: string; error: string | null; findings: Finding[] }[] = lines.map((l) => JSON.parse(l));
    const error = results[0]?.error ?? null;
    const findings = results.flatMap(({ input, findings }) => findings.map((finding) => ({ ...finding, input })));
    return { output: error === null ? readFileSync(join(cwd, output)) : undefined, error, findings };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export function toPbm(pages: Iterable<Page>): Buffer {
  return Buffer.concat([...pages].flatMap((page) => [Buffer.from(`P4\n${page.width} ${page.height}\n`), page.pixels]));
}

/** Unlike `deepEqual`, this does not print megabytes when it fails. */
export function assertSameBytes(actual: ArrayLike<number> | undefined, expected: ArrayLike<number> | undefined): void {
  assert(actual && expected && expected.length > 0);
  assert(Buffer.from(actual).equals(Buffer.from(expected)), "the bytes differ");
}

export interface TiffPage {
  sender?: string;
  compression?: number;
}

/** A TIFF of small uncompressed pages, each with a black top row. */
export function tiff(name: string, pages: TiffPage[]): TestFile {
  const [side, stripBytes] = [64, 512];
  const parts = [Buffer.from("II*\0\x08\0\0\0", "latin1")];
  let at = 8;
  for (const [index, { sender = "a sender", compression = 1 }] of pages.entries()) {
    const [description, date] = [Buffer.from(`${sender}\0`), Buffer.from("2024:02:29 13:45:00\0")];
    const directory = Buffer.alloc(2 + 12 * 8 + 4);
    const strip = at + directory.length;
    const tags = [
      [256, 4, 1, side],
      [257, 4, 1, side],
      [259, 3, 1, compression],
      [262, 3, 1, 0],
      [270, 2, description.length, strip + stripBytes],
      [273, 4, 1, strip],
      [279, 4, 1, stripBytes],
      [306, 2, date.length, strip + stripBytes + description.length],
    ] as const;
    directory.writeUInt16LE(tags.length);
    for (const [place, [tag, type, count, value]] of tags.entries()) {
      directory.writeUInt16LE(tag, 2 + 12 * place);
      directory.writeUInt16LE(type, 4 + 12 * place);
      directory.writeUInt32LE(count, 6 + 12 * place);
      directory.writeUInt32LE(value, 10 + 12 * place);
    }
    at = strip + stripBytes + description.length + date.length;
    directory.writeUInt32LE(index + 1 < pages.length ? at : 0, directory.length - 4);
    parts.push(directory, Buffer.alloc(stripBytes).fill(0xff, 0, side / 8), description, date);
  }
  return { name, bytes: Buffer.concat(parts) };
}

/** Its second page has a compression that does not exist. */
export const GAP = tiff("gap.tif", [{}, { compression: 40_000 }, {}]);

/** A PDF of one page. `forms` are the contents of XObjects, which are named `/F0`, `/F1` and so on. */
export function pdf(name: string, content: string, forms: string[] = []): TestFile {
  const stream = (keys: string, data: string) => `<<${keys} /Length ${data.length}>>\nstream\n${data}\nendstream`;
  const resources = `/Resources <</XObject <<${forms.map((_, index) => `/F${index} ${index + 5} 0 R`).join(" ")}>> >>`;
  const objects = [
    "<</Type /Catalog /Pages 2 0 R>>",
    "<</Type /Pages /Kids [3 0 R] /Count 1>>",
    `<</Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents 4 0 R ${resources}>>`,
    stream("", content),
    ...forms.map((form) => stream(`/Subtype /Form /BBox [0 0 612 792] ${resources}`, form)),
  ];
  let [text, table] = ["%PDF-1.4\n", `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`];
  for (const [index, object] of objects.entries()) {
    table += `${String(text.length).padStart(10, "0")} 00000 n \n`;
    text += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<</Size ${objects.length + 1} /Root 1 0 R>>\nstartxref\n${text.length}\n%%EOF\n`;
  return { name, bytes: Buffer.from(text + table + trailer) };
}

/** A box inside so many forms, each of which draws the next `times` times. */
export function nestedPdf(levels: number, times: number): TestFile {
  const forms = Array.from({ length: levels - 1 }, (_, level) => `/F${level + 1} Do `.repeat(times));
  return pdf("nested.pdf", "/F0 Do", [...forms, "72 72 m 500 90 l 300 700 l f"]);
}
