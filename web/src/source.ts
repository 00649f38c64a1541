/** A call's inputs and options, as plain data. */

import type { Bytes, ConvertOptions, Input } from "./types.js";

export interface NamedBytes {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** It never changes, so whoever has opened a source knows it again by its identity. */
export interface Source {
  readonly files: readonly NamedBytes[];
  /** The library's options. The module checks their names and values. */
  readonly settings: Readonly<Record<string, string>>;
  readonly maxPdfSeconds: number;
}

/** As `Limits::max_pdf_time`, which WebAssembly cannot keep by itself. */
const MAX_PDF_SECONDS = 40;

/** Copies the inputs, so the caller may go on to change them. */
export async function toSource(inputs: readonly Input[], options: ConvertOptions = {}): Promise<Source> {
  const name = (index: number) => (inputs.length === 1 ? "input" : `input ${index + 1}`);
  return sourceOf(await Promise.all(inputs.map((input, index) => toNamedBytes(input, name(index)))), options);
}

export function sourceOf(files: readonly NamedBytes[], options: ConvertOptions = {}): Source {
  const { signal: _signal, onProgress: _onProgress, maxPdfSeconds = MAX_PDF_SECONDS, date, ...rest } = options;
  if (!(maxPdfSeconds > 0)) {
    throw new Error(`maxPdfSeconds must be more than 0, not ${maxPdfSeconds}`);
  }
  // An empty list, as of turns, is no setting either.
  const given = Object.entries(rest).filter(([, value]) => [value ?? []].flat().length > 0);
  const settings = Object.fromEntries(given.map(([name, value]) => [name, [value].flat().join(";")]));
  if ("header" in settings) {
    settings.date = localTime(date ?? new Date());
  }
  return { files, settings, maxPdfSeconds };
}

/** What the local clock shows, as in `2024-02-29 13:45`. */
function localTime(date: Date): string {
  if (!Number.isFinite(date.getTime?.())) {
    throw new TypeError(`date must be a valid Date, not ${date}`);
  }
  const shifted = new Date(date.getTime() - 60_000 * date.getTimezoneOffset());
  return shifted.toISOString().slice(0, 16).replace("T", " ");
}

async function toNamedBytes(input: Input, unnamed: string): Promise<NamedBytes> {
  const { name, bytes } = Object(input) as { name?: unknown; bytes?: unknown };
  // A Blob has a method of that name.
  const content = typeof bytes === "object" ? bytes : input;
  return { name: typeof name === "string" && name ? name : unnamed, bytes: await copy(content as Bytes) };
}

/** This avoids `instanceof`, which fails for an object from another frame or from a test runner's sandbox. */
async function copy(bytes: Bytes): Promise<Uint8Array> {
  if (ArrayBuffer.isView(bytes)) {
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength).slice();
  }
  if (Object.prototype.toString.call(bytes) === "[object ArrayBuffer]") {
    return new Uint8Array(bytes as ArrayBuffer).slice();
  }
  if (typeof (bytes as Blob | null)?.arrayBuffer === "function") {
    return new Uint8Array(await (bytes as Blob).arrayBuffer());
  }
  throw new TypeError("an input must be a Uint8Array, an ArrayBuffer, a Blob, or { name, bytes }");
}
