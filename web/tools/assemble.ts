/** Puts all that the static page needs beside its scripts. */

import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PAGE, WEB } from "./paths.js";

rmSync(join(PAGE, "dist"), { recursive: true, force: true });
cpSync(join(WEB, "dist"), join(PAGE, "dist"), { recursive: true, filter: (path) => !path.endsWith(".d.ts") });
cpSync(join(WEB, "site/static"), PAGE, { recursive: true });
