/** The public functions, on any platform. */

import { coreLoader } from "./core.js";
import type { Compile, Engine } from "./engine.js";
import { toFax } from "./fax.js";
import type { PageData } from "./host.js";
import { Remote, type Spawn, type Watch } from "./remote.js";
import { type Source, toSource } from "./source.js";
import type { Convert, Fax, Input, Inspect, Open } from "./types.js";

export function createApi(compile: Compile, spawn: Spawn): { open: Open; convert: Convert; info: Inspect } {
  const loadCore = coreLoader(compile);
  const remote = new Remote(spawn);
  return {
    async open(input, options = {}) {
      for (const name of ["pages", "header"].filter((name) => Reflect.get(options, name) !== undefined)) {
        throw new Error(`open has no option "${name}"; convert has`);
      }
      const [source, core] = await Promise.all([toSource([input], options), loadCore()]);
      options.signal?.throwIfAborted();
      if (core.needsRenderer(source)) {
        return render(remote, core, source, options);
      }
      return toFax(core.count(source), (number) => core.page(source, number));
    },

    async convert(inputs, options = {}) {
      const source = await toSource(Array.isArray(inputs) ? inputs : [inputs as Input], options);
      return remote.call(source, "convert", [], options);
    },

    async info(input, options = {}) {
      return JSON.parse(await remote.call(await toSource([input], options), "info", [], options), toCamelCase);
    },
  };
}

/** `page` cannot wait for a worker, so all pages are drawn now, and kept coded. */
async function render(remote: Remote, core: Engine, source: Source, watch: Watch): Promise<Fax> {
  const length = await remote.call(source, "count", [], watch);
  const pages: (PageData | string)[] = [];
  for (let number = 1; number <= length; number++) {
    pages.push(await remote.call(source, "packed", [number], watch));
  }
  return toFax(length, (number) => {
    const page = pages[number - 1] as PageData | string;
    if (typeof page === "string") {
      throw new Error(page);
    }
    return core.unpack(structuredClone(page));
  });
}

function toCamelCase(_key: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    return value;
  }
  const rename = (name: string) => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [rename(name), field]));
}
