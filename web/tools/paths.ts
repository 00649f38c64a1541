import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder `web/`. This file runs from `web/build/tools/`. */
export const WEB = fileURLToPath(new URL("../..", import.meta.url));
/** The static page, with the package in its folder `dist/`. */
export const PAGE = join(WEB, "build/page");
export const SAMPLES = join(WEB, "../samples");
