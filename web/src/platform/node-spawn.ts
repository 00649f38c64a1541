import { Worker } from "node:worker_threads";
import type { Spawn } from "../remote.js";

export const spawn: Spawn = (onReply, onFailure) => {
  // Some of the parent's flags, such as --input-type, would keep the worker from starting.
  const worker = new Worker(new URL("./node-worker.js", import.meta.url), { execArgv: [] });
  worker.on("message", onReply).on("error", onFailure);
  return {
    post: (request) => worker.postMessage(request),
    end: () => void worker.terminate(),
    setBusy: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
  };
};
