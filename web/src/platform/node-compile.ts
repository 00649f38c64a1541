import { readFile } from "node:fs/promises";

export async function compile(url: URL): Promise<WebAssembly.Module> {
  return WebAssembly.compile(new Uint8Array(await readFile(url)));
}
