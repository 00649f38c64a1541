/** The caller's side of a worker. One that takes too long or is no longer wanted is ended, and the next call gets another. */

import type { Calls, Reply, Request, Start } from "./calls.js";
import type { Source } from "./source.js";
import type { Progress } from "./types.js";

export interface Thread {
  post(message: Start | Request): void;
  end(): void;
  /** Says whether the process must stay alive for it. */
  setBusy(isBusy: boolean): void;
}

export type Spawn = (onReply: (reply: Reply) => void, onFailure: (error: Error) => void) => Thread;

export interface Watch {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** A longer delay makes a timer fire at once. */
const MAX_DELAY = 2 ** 31 - 1;

export class Remote {
  readonly #spawn: Spawn;
  readonly #start: Start;
  #thread?: Thread;
  /** The source that the thread has. */
  #sent?: Source;
  #running?: { take(reply: Reply): void; fail(error: unknown): void };
  #queue: Promise<unknown> = Promise.resolve();

  constructor(spawn: Spawn, start: Start = { isForScreen: false }) {
    this.#start = start;
    this.#spawn = spawn;
  }

  /** Starts the worker, if it has not been started. It loads its module while the caller fetches a file. */
  start(): Thread {
    if (this.#thread) {
      return this.#thread;
    }
    const thread: Thread = this.#spawn(
      (reply) => this.#thread === thread && this.#running?.take(reply),
      (error) => this.#thread === thread && this.#abandon(error),
    );
    this.#thread = thread;
    thread.post(this.#start);
    return thread;
  }

  call<Name extends keyof Calls>(
    source: Source,
    name: Name,
    args: Parameters<Calls[Name]>,
    watch: Watch = {},
  ): Promise<ReturnType<Calls[Name]>> {
    const { signal } = watch;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      let isRunning = false;
      const abort = () => (isRunning ? this.#abandon(signal?.reason) : reject(signal?.reason));
      signal?.addEventListener("abort", abort);
      this.#queue = this.#queue.then(async () => {
        try {
          signal?.throwIfAborted();
          isRunning = true;
          resolve((await this.#run(source, { name, args }, watch)) as ReturnType<Calls[Name]>);
        } catch (error) {
          reject(error);
        } finally {
          signal?.removeEventListener("abort", abort);
        }
      });
    });
  }

  async #run(source: Source, request: Request, { onProgress }: Watch): Promise<unknown> {
    const thread = this.start();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const allowTime = () => {
      clearTimeout(timer);
      timer = setTimeout(() => this.#abandon(timedOut(source)), Math.min(1000 * source.maxPdfSeconds, MAX_DELAY));
    };
    const progressed = (progress: Progress) => {
      if (timer !== undefined) {
        allowTime();
      }
      try {
        onProgress?.(progress);
      } catch (error) {
        this.#abandon(error);
      }
    };
    thread.setBusy(true);
    try {
      return await new Promise((resolve, fail) => {
        const take = (reply: Reply) => {
          switch (reply.type) {
            case "rendering":
              return allowTime();
            case "progress":
              return progressed(reply.progress);
            case "result":
              return resolve(reply.value);
            case "error":
              return fail(new Error(reply.message));
          }
        };
        this.#running = { take, fail };
        thread.post(source === this.#sent ? request : { ...request, source });
        this.#sent = source;
      });
    } finally {
      clearTimeout(timer);
      this.#running = undefined;
      thread.setBusy(false);
    }
  }

  #abandon(reason: unknown): void {
    this.#thread?.end();
    this.#thread = undefined;
    this.#sent = undefined;
    this.#running?.fail(reason);
  }
}

function timedOut({ files, maxPdfSeconds }: Source): Error {
  const subject = files.length === 1 ? `${files[0]?.name}: the file` : "an input";
  return new Error(`${subject} is over the limit of ${maxPdfSeconds} seconds a PDF page`);
}
