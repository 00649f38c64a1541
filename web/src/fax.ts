/** The objects that `open` gives. */

import type { PageData } from "./host.js";
import type { Fax, Page, Rgba } from "./types.js";

/** `decode` takes a page's number, from 1. */
export function toFax(length: number, decode: (number: number) => PageData): Fax {
  const page = (index: number): Page => {
    if (!Number.isInteger(index) || index < 0 || index >= length) {
      throw new RangeError(`there is no page at index ${index}; the indexes are 0 to ${length - 1}`);
    }
    const data = decode(index + 1);
    // It is hidden from cloning, so that a page can be sent to another thread.
    return Object.defineProperty(data, "toImageData", { value: () => toImageData(data) }) as Page;
  };
  return {
    length,
    page,
    *[Symbol.iterator]() {
      for (let index = 0; index < length; index++) {
        yield page(index);
      }
    },
  };
}

function toImageData({ width, height, pixels }: PageData): Rgba {
  const stride = Math.ceil(width / 8);
  const rgba = new Uint32Array(width * height).fill(0xffffffff);
  for (let y = 0; y < height; y++) {
    for (let at = 0; at < stride; at++) {
      let x = y * width + 8 * at;
      for (let rest = pixels[y * stride + at] as number; rest !== 0; rest = (rest << 1) & 0xff, x++) {
        if (rest & 0x80) {
          rgba[x] = 0xff000000;
        }
      }
    }
  }
  const data = new Uint8ClampedArray(rgba.buffer);
  return typeof ImageData === "undefined" ? ({ width, height, data } as Rgba) : new ImageData(data, width, height);
}
