/** What a worker can be asked to do with a source, and the messages for that. */

import type { Engine } from "./engine.js";
import type { PageData } from "./host.js";
import { scale, sizeOnScreen } from "./scale.js";
import type { Source } from "./source.js";
import type { Converted, PageFacts, Progress } from "./types.js";

/** Pages that are kept decoded for zooming, since repairing or drawing one may take seconds. */
const KEPT_PAGES = 4;

export interface View {
  facts: PageFacts;
  image: ImageData;
}

export class Calls {
  readonly #engine: Engine;
  readonly #source: Source;
  readonly #onProgress: (progress: Progress) => void;
  readonly #kept = new Map<number, PageData>();

  constructor(engine: Engine, source: Source, onProgress: (progress: Progress) => void) {
    this.#engine = engine;
    this.#source = source;
    this.#onProgress = onProgress;
  }

  convert(): Converted {
    return this.#engine.convert(this.#source, this.#onProgress);
  }

  info(): string {
    return this.#engine.info(this.#source);
  }

  count(): number {
    return this.#engine.count(this.#source);
  }

  /** The page with its pixels in MMR, or why it cannot be read. */
  packed(number: number): PageData | string {
    try {
      return this.#engine.pack(this.#engine.page(this.#source, number));
    } catch (error) {
      return (error as Error).message;
    }
  }

  /** Whether the page can be read. It is then kept for `view`. */
  has(number: number): boolean {
    try {
      return this.#page(number) !== undefined;
    } catch {
      return false;
    }
  }

  /** The page for a place that is `across` pixels of a screen wide. */
  view(number: number, across: number, isSideways: boolean): View {
    const page = this.#page(number);
    const [width, height] = sizeOnScreen(page, across, isSideways);
    return { facts: factsOf(page), image: new ImageData(scale(page, width, height), width, height) };
  }

  png(number: number): { facts: PageFacts; bytes: Uint8Array<ArrayBuffer> } {
    const facts = factsOf(this.#page(number));
    const settings = { ...this.#source.settings, format: "png", pages: String(number) };
    return { facts, bytes: this.#engine.convert({ ...this.#source, settings }).bytes };
  }

  #page(number: number): PageData {
    const page = this.#kept.get(number) ?? this.#engine.page(this.#source, number);
    this.#kept.delete(number);
    this.#kept.set(number, page);
    for (const old of [...this.#kept.keys()].slice(0, -KEPT_PAGES)) {
      this.#kept.delete(old);
    }
    return page;
  }
}

function factsOf({ pixels: _pixels, ...facts }: PageData): PageFacts {
  return facts;
}

/** The first message. A worker for the screen tries the reader, which is the smallest module, before the others. */
export interface Start {
  isForScreen: boolean;
}

export interface Request {
  /** It is left out if it is that of the request before. */
  source?: Source;
  name: keyof Calls;
  args: unknown[];
}

export type Reply =
  /** The renderer starts on the request, so the time limit applies. */
  | { type: "rendering" }
  | { type: "progress"; progress: Progress }
  | { type: "result"; value: unknown }
  | { type: "error"; message: string };
