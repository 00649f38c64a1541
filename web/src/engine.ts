/** One WebAssembly module on this thread. It holds at most one file, and starts anew after a trap. */

import { listener, type PageData } from "./host.js";
import type { NamedBytes, Source } from "./source.js";
import type { Converted, Progress } from "./types.js";
import type * as core from "./wasm/core.js";

/** The JavaScript that `wasm-bindgen` makes for a module. The reader lacks the part for writing. */
export type Glue = Pick<typeof core, "Document" | "Job" | "needsRenderer" | "__wbg_reset_state"> &
  Partial<Writing> & { default(options: { module_or_path: WebAssembly.Module }): Promise<unknown> };
type Writing = Pick<typeof core, "convert" | "info" | "pack" | "unpack">;

export type Compile = (url: URL) => Promise<WebAssembly.Module>;

/** The bytes by which the library tells a format. */
const HEAD_BYTES = 1024;
/** A module's memory never shrinks, so after work on inputs of this size it is given back as a whole. */
const LARGE_BYTES = 32 << 20;

/** Returns a function that loads the module once. If that fails, as without a network, its next call tries again. */
export function loader(glue: Glue, url: URL, compile: Compile): () => Promise<Engine> {
  let loading: Promise<Engine> | undefined;
  const load = async () => {
    try {
      await glue.default({ module_or_path: await compile(url) });
      return new Engine(glue);
    } catch (cause) {
      loading = undefined;
      throw new Error(`huff-fax could not load ${url}: ${(cause as Error).message}`, { cause });
    }
  };
  return () => (loading ??= load());
}

export class Engine {
  readonly #glue: Glue;
  /** A source that was pushed out by another is opened again when it is needed, so callers never have to free one. */
  #open?: { source: Source; document: core.Document };

  constructor(glue: Glue) {
    this.#glue = glue;
  }

  needsRenderer({ files, settings }: Source): boolean {
    const needsFonts = "header" in settings || settings.text === "true";
    const isDrawn = ({ name, bytes }: NamedBytes) => this.#glue.needsRenderer(name, bytes.subarray(0, HEAD_BYTES));
    return needsFonts || this.#guarded(() => files.some(isDrawn));
  }

  count(source: Source): number {
    return this.#guarded(() => this.#document(source).count());
  }

  /** `number` counts from 1. */
  page(source: Source, number: number): PageData {
    return this.#guarded(() => this.#document(source).page(number));
  }

  convert(source: Source, onProgress?: (progress: Progress) => void): Converted {
    listener.onProgress = onProgress;
    try {
      return this.#guarded(() => this.#writing.convert(this.#job(source)));
    } finally {
      listener.onProgress = undefined;
      this.#release(source);
    }
  }

  info(source: Source): string {
    try {
      return this.#guarded(() => this.#writing.info(this.#job(source)));
    } finally {
      this.#release(source);
    }
  }

  /** The same page, with its pixels in MMR. */
  pack(page: PageData): PageData {
    return this.#recoded(page, this.#writing.pack);
  }

  unpack(page: PageData): PageData {
    return this.#recoded(page, this.#writing.unpack);
  }

  /** The reader is only asked for the screen. */
  get #writing(): Writing {
    return this.#glue as Writing;
  }

  #recoded(page: PageData, code: Writing["pack"]): PageData {
    const pixels = this.#guarded(() => code(page.pixels, page.width, page.height));
    return { ...page, pixels: pixels as Uint8Array<ArrayBuffer> };
  }

  #job({ files, settings }: Source): core.Job {
    const job = new this.#glue.Job(Object.entries(settings).flat());
    for (const { name, bytes } of files) {
      job.add(name, bytes);
    }
    return job;
  }

  #document(source: Source): core.Document {
    if (this.#open?.source === source) {
      return this.#open.document;
    }
    const last = this.#open;
    this.#open = undefined;
    if (last) {
      last.document.free();
      this.#release(last.source);
    }
    this.#open = { source, document: new this.#glue.Document(this.#job(source)) };
    return this.#open.document;
  }

  #release({ files }: Source): void {
    if (files.reduce((sum, file) => sum + file.bytes.length, 0) > LARGE_BYTES) {
      this.#reset();
    }
  }

  #reset(): void {
    this.#open = undefined;
    this.#glue.__wbg_reset_state();
  }

  #guarded<T>(work: () => T): T {
    listener.panic = undefined;
    try {
      return work();
    } catch (cause) {
      if (typeof cause === "string") {
        throw new Error(cause);
      }
      // A trap unwinds nothing, so the module's stack and heap cannot be trusted.
      this.#reset();
      throw new Error(`huff-fax failed on this file: ${listener.panic ?? (cause as Error).message}`, { cause });
    }
  }
}
