/** The functions that the WebAssembly modules call. Their arrays are views of a module's memory, and must be copied. */

import type { Converted, Finding, PageFacts, Progress } from "./types.js";

/** A page as plain data, which can be sent between threads. */
export interface PageData extends PageFacts {
  readonly pixels: Uint8Array<ArrayBuffer>;
}

type Measures = [width: number, height: number, xDpi: number, yDpi: number, likelyXDpi: number, likelyYDpi: number];

/** As in the PDFs that the library writes. */
const ASSUMED_DPI = 200;

/** What the call under way tells besides its result. */
export const listener: { onProgress?: (progress: Progress) => void; panic?: string } = {};

export function makeFinding(
  input: string,
  kind: string,
  severity: Finding["severity"],
  pages: Uint32Array,
  text: string,
): Finding {
  return { input, kind, severity, pages: Array.from(pages), text };
}

/** A resolution that is not known is NaN. */
export function makePage(
  [width, height, xDpi, yDpi, likelyXDpi, likelyYDpi]: Measures,
  pixels: Uint8Array,
  damagedRows: Uint32Array,
  sender: string | undefined,
  date: string | undefined,
  findings: Finding[],
): PageData {
  return {
    width,
    height,
    xDpi: xDpi || null,
    yDpi: yDpi || null,
    inches: { width: width / (likelyXDpi || ASSUMED_DPI), height: height / (likelyYDpi || ASSUMED_DPI) },
    damagedRows: Array.from(damagedRows),
    sender: sender ?? null,
    date: date ?? null,
    findings,
    pixels: pixels.slice(),
  };
}

export function makeConverted(bytes: Uint8Array, pages: number, findings: Finding[]): Converted {
  return { bytes: bytes.slice(), pages, findings };
}

export function progressed(input: number, done: number, total: number | undefined): void {
  listener.onProgress?.({ input, done, total: total ?? null });
}

export function panicked(message: string): void {
  listener.panic = message;
}
