/** A server of static files on localhost, for trying and testing. */

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

export interface Server {
  origin: string;
  /** Answers by path, which go before the folder's files. */
  routes: Map<string, string | Uint8Array | ((response: ServerResponse) => void)>;
  /** The paths that have been asked for. */
  requests: string[];
  close(): void;
}

export async function serveFolder(folder: string, headers: Record<string, string> = {}, port = 0): Promise<Server> {
  const routes: Server["routes"] = new Map();
  const requests: string[] = [];
  const server = createServer(async (request, response) => {
    // Parsing resolves every `..`, and nothing is decoded after it, so the path stays in the folder.
    const path = new URL(`http://localhost${request.url}`).pathname.replace(/\/$/, "/index.html");
    requests.push(path);
    const body = routes.get(path) ?? (await readFile(join(folder, path)).catch(() => undefined));
    const type = TYPES[extname(path)] ?? "application/octet-stream";
    response.writeHead(body === undefined ? 404 : 200, { "Content-Type": type, ...headers });
    if (typeof body === "function") {
      body(response);
    } else {
      response.end(body);
    }
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { origin, routes, requests, close: () => server.close().closeAllConnections() };
}
