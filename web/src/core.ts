/** The module for all but PDFs and text. */

import { type Compile, type Engine, loader } from "./engine.js";
import * as glue from "./wasm/core.js";

export function coreLoader(compile: Compile): () => Promise<Engine> {
  return loader(glue, new URL("./wasm/core_bg.wasm", import.meta.url), compile);
}
