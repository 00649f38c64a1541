import type { Spawn } from "../remote.js";

export const spawn: Spawn = (onReply, onFailure) => {
  const worker = startWorker();
  worker.onmessage = (event) => onReply(event.data);
  worker.onerror = (event) =>
    onFailure(new Error(`huff-fax's worker failed: ${event.message ?? "it cannot be loaded"}`));
  return { post: (request) => worker.postMessage(request), end: () => worker.terminate(), setBusy: () => {} };
};

function startWorker(): Worker {
  const here = import.meta.url;
  if (new URL(here).origin === globalThis.origin) {
    // Bundlers know a worker by this very form.
    return new Worker(new URL("./browser-worker.js", import.meta.url), { type: "module" });
  }
  // A worker's script must be of the page's origin, but it may import one from a CDN.
  const script = `import ${JSON.stringify(new URL("./browser-worker.js", here))};`;
  return new Worker(URL.createObjectURL(new Blob([script], { type: "text/javascript" })), { type: "module" });
}
