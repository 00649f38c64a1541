import { parentPort } from "node:worker_threads";
import { serve } from "../serve.js";
import { compile } from "./node-compile.js";

const take = serve(compile, (reply) => parentPort?.postMessage(reply));
parentPort?.on("message", take);
