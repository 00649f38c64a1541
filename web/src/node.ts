/** The package's entry in Node. `browser.ts` describes the functions. */

import { createApi } from "./api.js";
import { compile } from "./platform/node-compile.js";
import { spawn } from "./platform/node-spawn.js";

export const { open, convert, info } = createApi(compile, spawn);
