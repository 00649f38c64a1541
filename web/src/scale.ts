/** A page at the size at which it is shown. */

import type { PageData } from "./host.js";

/** The largest canvas that all browsers make. */
const MAX_AREA = 4096 * 4096;
const MAX_SIDE = 16384;

/** The size of the canvas for a page. Once both axes are enlarged it is the page's own, and the browser enlarges it. */
export function sizeOnScreen(page: PageData, across: number, isSideways: boolean): [number, number] {
  const dpi = across / (isSideways ? page.inches.height : page.inches.width);
  let [width, height] = [page.inches.width * dpi, page.inches.height * dpi];
  if (width >= page.width && height >= page.height) {
    [width, height] = [page.width, page.height];
  }
  const cut = Math.min(1, MAX_SIDE / Math.max(width, height), Math.sqrt(MAX_AREA / (width * height)));
  const whole = (length: number) => Math.max(1, cut < 1 ? Math.floor(length * cut) : Math.round(length));
  return [whole(width), whole(height)];
}

/** RGBA in which each pixel is as dark as the part of the page that it covers, so that no thin line is dropped. */
export function scale(page: PageData, width: number, height: number): Uint8ClampedArray<ArrayBuffer> {
  const rgba = new Uint32Array(width * height).fill(0xffffffff);
  const rows = new ScaledRows(page, width);
  const ink = new Float32Array(width);
  for (let y = 0; y < height; y++) {
    const [top, bottom] = [(y * page.height) / height, ((y + 1) * page.height) / height];
    let isBlank = true;
    for (let row = Math.floor(top); row < bottom; row++) {
      const share = (Math.min(row + 1, bottom) - Math.max(row, top)) / (bottom - top);
      isBlank = !rows.addTo(ink, row, share) && isBlank;
    }
    if (isBlank) {
      continue;
    }
    for (let x = 0; x < width; x++) {
      const grey = (255.5 - 255 * (ink[x] as number)) | 0;
      rgba[y * width + x] = 0xff000000 | (grey * 0x010101);
    }
    ink.fill(0);
  }
  return new Uint8ClampedArray(rgba.buffer);
}

/** The rows of a page, at another width. */
class ScaledRows {
  readonly #page: PageData;
  readonly #stride: number;
  /** New pixels to an old one. */
  readonly #ratio: number;

  constructor(page: PageData, width: number) {
    this.#page = page;
    this.#stride = Math.ceil(page.width / 8);
    this.#ratio = width / page.width;
  }

  /** Adds `share` of a row's ink. Returns whether it has any. */
  addTo(ink: Float32Array, row: number, share: number): boolean {
    const { pixels } = this.#page;
    const first = row * this.#stride;
    let hasInk = false;
    let runStart = -1;
    for (let at = 0; at < this.#stride; at++) {
      const byte = pixels[first + at] as number;
      if (byte === (runStart < 0 ? 0 : 0xff)) {
        continue;
      }
      hasInk = true;
      for (let bit = 0; bit < 8; bit++) {
        const isBlack = (byte & (0x80 >> bit)) !== 0;
        if (isBlack && runStart < 0) {
          runStart = 8 * at + bit;
        } else if (!isBlack && runStart >= 0) {
          this.#addRun(ink, runStart, 8 * at + bit, share);
          runStart = -1;
        }
      }
    }
    if (runStart >= 0) {
      this.#addRun(ink, runStart, this.#page.width, share);
    }
    return hasInk;
  }

  #addRun(ink: Float32Array, start: number, end: number, share: number): void {
    const from = start * this.#ratio;
    const to = Math.min(end * this.#ratio, ink.length);
    for (let x = Math.floor(from); x < to; x++) {
      ink[x] = (ink[x] as number) + share * (Math.min(x + 1, to) - Math.max(x, from));
    }
  }
}
