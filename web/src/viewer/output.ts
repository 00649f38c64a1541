/** Saving and printing what a viewer shows. */

import { type NamedBytes, sourceOf } from "../source.js";
import type { PageFacts } from "../types.js";
import { element, styleSheet } from "./dom.js";
import type { Turn } from "./stack.js";
import { withoutCommands } from "./wording.js";
import { forOutput } from "./workers.js";

export interface Shown {
  file: NamedBytes;
  pages: number;
  turn: Turn;
  signal: AbortSignal;
}

/** How long a browser is given to start a download. */
const DOWNLOAD_MILLISECONDS = 60_000;

const PRINT_STYLE = `
.huff-fax-print { display: none; }
@media print {
  @page { margin: 6mm; }
  html, body { all: revert !important; margin: 0 !important; color-scheme: light !important; }
  body > :not(.huff-fax-print) { display: none !important; }
  .huff-fax-print { display: block; }
  .huff-fax-print > * { all: revert; display: block; margin: 0 auto; break-inside: avoid; }
  .huff-fax-print > * + * { break-before: page; }
  .huff-fax-print > img { width: min(var(--width), 100%, 99vh * var(--shape)); aspect-ratio: var(--shape); }
}`;

/** Removes the pages of the last print from the document. */
let cleanUp = () => {};

/** Returns the texts about pages that had to be left out. */
export async function save({ file, turn, signal }: Shown, onPage: (done: number) => void): Promise<string[]> {
  const source = sourceOf([file], { format: "pdf", rotate: turn || undefined });
  const watch = { signal, onProgress: ({ done }: { done: number }) => onPage(done) };
  const { bytes, findings } = await forOutput.call(source, "convert", [], watch);
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/pdf" }));
  element("a", { href, download: `${file.name.replace(/\.[a-z]\w*$/i, "")}.pdf` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
  return findings.filter(({ kind }) => kind === "page_lost").map(({ text }) => text);
}

/** Prints every page and nothing else of the document. As PNGs they take a hundredth of a canvas's memory. */
export async function print({ file, pages, turn, signal }: Shown, onPage: (done: number) => void): Promise<void> {
  cleanUp();
  const source = sourceOf([file], { rotate: turn || undefined });
  const box = element("div", { class: "huff-fax-print" });
  const style = styleSheet(PRINT_STYLE);
  cleanUp = () => {
    box.remove();
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((sheet) => sheet !== style);
    for (const image of box.querySelectorAll("img")) {
      URL.revokeObjectURL(image.src);
    }
  };
  for (let number = 1; number <= pages; number++) {
    try {
      const { facts, bytes } = await forOutput.call(source, "png", [number], { signal });
      box.append(await picture(bytes, facts));
    } catch (error) {
      if (signal.aborted) {
        cleanUp();
        throw error;
      }
      box.append(element("p", {}, `Page ${number} cannot be printed. ${withoutCommands((error as Error).message)}`));
    }
    onPage(number);
  }
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, style];
  document.body.append(box);
  addEventListener("afterprint", cleanUp, { once: true });
  window.print();
}

function picture(png: Uint8Array<ArrayBuffer>, { inches }: PageFacts): Promise<HTMLImageElement> {
  const image = element("img", { alt: "", src: URL.createObjectURL(new Blob([png], { type: "image/png" })) });
  image.style.setProperty("--width", `${inches.width}in`);
  image.style.setProperty("--shape", String(inches.width / inches.height));
  return new Promise((resolve, reject) => {
    image.onload = () => resolve(image);
    image.onerror = () => {
      URL.revokeObjectURL(image.src);
      reject(new Error("The browser refused its picture."));
    };
  });
}
