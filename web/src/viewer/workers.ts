/** The workers that all viewers share. */

import { spawn } from "../platform/browser-spawn.js";
import { Remote } from "../remote.js";

export const forScreen = new Remote(spawn, { isForScreen: true });
/** Saving or printing a long fax must not hold up the pages in view. */
export const forOutput = new Remote(spawn);
