import { serve } from "../serve.js";
import { compile } from "./browser-compile.js";

const take = serve(compile, (reply) => postMessage(reply));
addEventListener("message", (event) => take(event.data));
