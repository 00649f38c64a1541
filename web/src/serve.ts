/** The worker's side: it answers one request at a time, with the smallest module that can. */

import { Calls, type Reply, type Request, type Start } from "./calls.js";
import { coreLoader } from "./core.js";
import { type Compile, type Engine, loader } from "./engine.js";
import type { Source } from "./source.js";
import * as readerGlue from "./wasm/reader.js";
import * as rendererGlue from "./wasm/renderer.js";

type Load = () => Promise<Engine>;

/** Returns the function that takes messages. */
export function serve(compile: Compile, reply: (reply: Reply) => void): (message: Start | Request) => Promise<void> {
  const reader = loader(readerGlue, new URL("./wasm/reader_bg.wasm", import.meta.url), compile);
  const core = coreLoader(compile);
  const renderer = loader(rendererGlue, new URL("./wasm/renderer_bg.wasm", import.meta.url), compile);

  let first = core;
  let source: Source;
  let opened: { module: Load; calls: Calls } | undefined;

  async function open(module: Load) {
    return { module, calls: new Calls(await module(), source, (progress) => reply({ type: "progress", progress })) };
  }

  async function answer(request: Request): Promise<unknown> {
    opened ??= await open((await first()).needsRenderer(source) ? renderer : first);
    const { module, calls } = opened;
    if (module === renderer) {
      reply({ type: "rendering" });
    }
    try {
      return Reflect.apply(calls[request.name], calls, request.args);
    } catch (error) {
      if (module !== reader) {
        throw error;
      }
      opened = await open(core);
      return answer(request);
    }
  }

  return async (message) => {
    if ("isForScreen" in message) {
      first = message.isForScreen ? reader : core;
      // If it fails now, the first request tries again and tells why.
      await first().catch(() => {});
      return;
    }
    if (message.source) {
      [source, opened] = [message.source, undefined];
    }
    try {
      reply({ type: "result", value: await answer(message) });
    } catch (error) {
      reply({ type: "error", message: (error as Error).message });
    }
  };
}
