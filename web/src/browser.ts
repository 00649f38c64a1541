/** The package's entry in a browser. Its types serve for Node too. */

import { createApi } from "./api.js";
import { compile } from "./platform/browser-compile.js";
import { spawn } from "./platform/browser-spawn.js";
import type { Convert, Inspect, Open } from "./types.js";

export type * from "./types.js";

const api = createApi(compile, spawn);

/** Opens any file that the program reads. The pages of a fax or a picture are decoded when they are asked for. */
export const open: Open = api.open;

/** Makes one document from all pages of the inputs, in a worker. */
export const convert: Convert = api.convert;

/** Tells what a fax file is, and whether it can be sent. It reads every page, in a worker. */
export const info: Inspect = api.info;
