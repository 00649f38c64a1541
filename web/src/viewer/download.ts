/** Fetching the file for a viewer. */

import type { NamedBytes } from "../source.js";

/** Enough for the first page of nearly any fax. */
const HEAD_BYTES = 256 << 10;

/** `onHead` gets the start of a long TIFF, while the rest is still coming. */
export async function download(url: URL, signal: AbortSignal, onHead: (head: NamedBytes) => void): Promise<NamedBytes> {
  const name = fileName(url);
  const response = await fetch(url, { signal }).catch((cause) => {
    throw new Error(`${name} could not be fetched`, { cause });
  });
  if (!response.ok || !response.body) {
    throw new Error(`${name} could not be fetched: the server answered ${response.status}`);
  }
  const reader = response.body.getReader();
  const chunks: Uint8Array[] = [];
  let length = 0;
  let head: Uint8Array | undefined;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value);
    length += next.value.length;
    if (!head && length > HEAD_BYTES) {
      head = joined(chunks, HEAD_BYTES);
      if (["II", "MM"].includes(String.fromCharCode(...head.subarray(0, 2)))) {
        onHead({ name, bytes: head });
      }
    }
  }
  return { name, bytes: joined(chunks, length) };
}

function joined(chunks: Uint8Array[], length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let at = 0;
  for (const chunk of chunks) {
    const part = chunk.subarray(0, length - at);
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

function fileName(url: URL): string {
  const last = (url.protocol.startsWith("http") && url.pathname.split("/").pop()) || "fax";
  try {
    return decodeURIComponent(last);
  } catch {
    return last;
  }
}
