/** Serves the static page. */

import { PAGE } from "./paths.js";
import { serveFolder } from "./server.js";

const { origin } = await serveFolder(PAGE, {}, Number(process.env.PORT ?? 8000));
console.log(`The page is at ${origin}/, and its files are in ${PAGE}.`);
