/** The place of one page in the viewer. It has pixels only while it is in view. */

import type { View } from "../calls.js";
import type { PageFacts } from "../types.js";
import { element } from "./dom.js";
import { withoutCommands } from "./wording.js";

/** The marks are drawn this many times as wide as the bar at their left end. */
const MARK_COLUMNS = 80;

export class Sheet {
  readonly number: number;
  readonly root: HTMLElement;
  readonly #paper = element("div", { class: "paper", part: "page" });
  readonly #caption = element("figcaption");
  facts?: PageFacts;
  /** Why the page cannot be read. */
  error?: string;
  /** Stands for the size and the turn for which it was last drawn. */
  drawnFor?: string;

  constructor(number: number) {
    this.number = number;
    this.#caption.append(element("span", { class: "number" }, `Page ${number}`));
    this.root = element("figure", {}, this.#paper, this.#caption);
  }

  show({ facts, image }: View): void {
    const canvas = element("canvas", { class: "pixels", role: "img", "aria-label": `Page ${this.number} of the fax` });
    [canvas.width, canvas.height] = [image.width, image.height];
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    canvas.classList.toggle("whole", image.width === facts.width && image.height === facts.height);
    this.release();
    this.#paper.append(element("div", { class: "face" }, canvas, ...marks(facts, image.height)));
    this.#paper.style.setProperty("--shape", String(facts.inches.width / facts.inches.height));
    this.facts = facts;
    this.#tell(facts.findings.filter(({ severity }) => severity !== "note").map(({ text }) => text));
  }

  fail(message: string): void {
    this.error = message;
    this.release();
    this.#paper.classList.add("lost");
    this.#paper.append(element("p", {}, "This page cannot be read."));
    this.#tell([message]);
  }

  release(): void {
    for (const canvas of this.#paper.querySelectorAll("canvas")) {
      // Safari keeps a canvas's memory long after the element is gone.
      canvas.width = 0;
    }
    this.#paper.replaceChildren();
    this.drawnFor = undefined;
  }

  #tell(texts: string[]): void {
    const lines = texts.map((text) => element("span", { class: "damage" }, withoutCommands(text)));
    this.#caption.replaceChildren(this.#caption.firstChild as Node, ...lines);
  }
}

/** A bar at the edge of each damaged row, and a tint across it. They lie over the page, whose pixels stay exact. */
function marks({ damagedRows, height }: PageFacts, rows: number): HTMLCanvasElement[] {
  if (damagedRows.length === 0) {
    return [];
  }
  const canvas = element("canvas", { class: "marks", "aria-hidden": "true" });
  [canvas.width, canvas.height] = [MARK_COLUMNS, rows];
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.fillStyle = "#e8590c";
  for (const y of new Set(damagedRows.map((row) => Math.floor((row * rows) / height)))) {
    context.globalAlpha = 0.14;
    context.fillRect(0, y, MARK_COLUMNS, 1);
    context.globalAlpha = 1;
    context.fillRect(0, y - 1, 1, 3);
  }
  return [canvas];
}
