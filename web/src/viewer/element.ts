/** The element itself: it loads a file, and joins the toolbar to the stack of pages. */

import { type NamedBytes, sourceOf, toSource } from "../source.js";
import type { Input } from "../types.js";
import { element, styleSheet } from "./dom.js";
import { download } from "./download.js";
import { print, type Shown, save } from "./output.js";
import { Stack, type Turn } from "./stack.js";
import { STYLE } from "./style.js";
import { type Action, actionOfKey, Toolbar } from "./toolbar.js";
import { withoutCommands } from "./wording.js";
import { forScreen } from "./workers.js";

const ZOOMS = [0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 12];

const Base = (globalThis.HTMLElement ?? class {}) as typeof HTMLElement;

/**
 * Shows a fax, or any other file that huff-fax reads.
 *
 * It fires `load` when the first page is shown and all are counted, and an `ErrorEvent` named `error` if none can be.
 */
export class HuffFaxViewer extends Base {
  static readonly observedAttributes = ["src"];

  readonly #stack = new Stack(() => this.#update());
  readonly #toolbar = new Toolbar(
    (action) => this.#act(action),
    (page) => this.#stack.goTo(page - 1),
  );
  readonly #status = element("p", { class: "status", role: "status" });
  readonly #alert = element("p", { class: "alert", role: "alert" });
  readonly #refresh = () => this.#stack.refresh();
  /** Ends all work on the present file. */
  #loading = new AbortController();
  #file?: NamedBytes;
  #isBusy = false;

  constructor() {
    super();
    const shadow = this.attachShadow({ mode: "open" });
    shadow.adoptedStyleSheets = [styleSheet(STYLE)];
    shadow.append(this.#toolbar.root, this.#alert, this.#stack.root, this.#status);
    shadow.addEventListener("keydown", (event) => this.#press(event as KeyboardEvent));
    this.#update();
  }

  /** The address of the file. */
  get src(): string {
    return this.getAttribute("src") ?? "";
  }

  set src(url: string) {
    this.setAttribute("src", url);
  }

  /** The number of pages, which is 0 until a file is shown. */
  get length(): number {
    return this.#stack.sheets.length;
  }

  /** The number of the page that is being read, from 1. Setting it scrolls there. */
  get page(): number {
    return this.length > 0 ? this.#stack.current + 1 : 0;
  }

  set page(page: number) {
    this.#stack.goTo(Math.trunc(page) - 1 || 0);
  }

  /** 1 fits the pages to the width. It is kept between 0.25 and 12. */
  get zoom(): number {
    return this.#stack.zoom;
  }

  set zoom(zoom: number) {
    this.#stack.setZoom(Math.max(Math.min(...ZOOMS), Math.min(Math.max(...ZOOMS), zoom || 1)));
  }

  /** How far the pages are turned clockwise, in degrees. Printing and saving follow it. */
  get turn(): number {
    return this.#stack.turn;
  }

  set turn(degrees: number) {
    this.#stack.setTurn((90 * (Math.round(degrees / 90) & 3)) as Turn);
  }

  /** Shows a file that is at hand, in place of `src`. The promise is kept after `load` or `error`, and never fails. */
  show(input: Input): Promise<void> {
    return this.#load(async () => (await toSource([input])).files[0] as NamedBytes);
  }

  /** Opens the browser's dialogue to print all pages. */
  print(): Promise<void> {
    return this.#output("Preparing to print", print);
  }

  /** Downloads all pages as a PDF. */
  save(): Promise<void> {
    return this.#output("Saving", async (shown, onPage) => {
      this.#alert.textContent = (await save(shown, onPage)).map(withoutCommands).join("\n");
    });
  }

  connectedCallback(): void {
    // A pinch changes how many of the screen's pixels a page covers.
    visualViewport?.addEventListener("resize", this.#refresh);
    if (this.length > 0) {
      // An element that is moved forgets how far it was scrolled.
      this.#stack.goTo(this.#stack.current);
    }
    // A property that was set before the element was defined hides its accessor.
    for (const name of ["src", "zoom", "turn"].filter((name) => Object.hasOwn(this, name))) {
      const value: unknown = Reflect.get(this, name);
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
  }

  disconnectedCallback(): void {
    visualViewport?.removeEventListener("resize", this.#refresh);
  }

  attributeChangedCallback(_name: string, _old: string | null, src: string | null): void {
    if (src) {
      void this.#load((signal) => this.#fetch(new URL(src, document.baseURI), signal));
    } else {
      this.#clear();
    }
  }

  #clear(): AbortSignal {
    this.#loading.abort();
    this.#loading = new AbortController();
    this.#file = undefined;
    this.#alert.textContent = this.#status.textContent = "";
    this.#stack.clear();
    return this.#loading.signal;
  }

  async #load(get: (signal: AbortSignal) => Promise<NamedBytes>): Promise<void> {
    const signal = this.#clear();
    this.#status.textContent = "Loading…";
    try {
      forScreen.start();
      const file = await get(signal);
      const source = sourceOf([file]);
      const count = await forScreen.call(source, "count", [], { signal });
      signal.throwIfAborted();
      await this.#stack.show(source, count, signal);
      if (count === 1 && this.#stack.sheets[0]?.error) {
        throw new Error(this.#stack.sheets[0].error);
      }
      this.#file = file;
      this.#status.textContent = "";
      this.#update();
      this.dispatchEvent(new Event("load"));
    } catch (error) {
      if (!signal.aborted) {
        const { message } = error as Error;
        this.#clear();
        this.#alert.textContent = `This file cannot be shown.\n${withoutCommands(message)}`;
        this.dispatchEvent(new ErrorEvent("error", { message, error }));
      }
    }
  }

  async #fetch(url: URL, signal: AbortSignal): Promise<NamedBytes> {
    let preview: Promise<void> | undefined;
    const file = await download(url, signal, (head) => {
      // Whatever fails here fails again for the whole file, and is told then.
      preview = this.#preview(head, signal).catch(() => {});
    });
    await preview;
    return file;
  }

  async #preview(head: NamedBytes, signal: AbortSignal): Promise<void> {
    const source = sourceOf([head], { strict: true });
    // If the first page is not whole in the head, it comes with the rest.
    if ((await forScreen.call(source, "has", [1], { signal })) && !signal.aborted) {
      await this.#stack.show(source, 1, signal);
    }
  }

  async #output(doing: string, work: (shown: Shown, onPage: (done: number) => void) => Promise<void>): Promise<void> {
    if (!this.#file || this.#isBusy) {
      return;
    }
    const { signal } = this.#loading;
    const { sheets, turn } = this.#stack;
    const shown = { file: this.#file, pages: sheets.length, turn, signal };
    const onPage = (done: number) => {
      this.#status.textContent = `${doing}: ${done} of ${shown.pages}`;
    };
    this.#isBusy = true;
    this.#alert.textContent = "";
    this.#update();
    onPage(0);
    try {
      await work(shown, onPage);
    } catch (error) {
      if (!signal.aborted) {
        this.#alert.textContent = `${doing} failed.\n${withoutCommands((error as Error).message)}`;
      }
    }
    if (!signal.aborted) {
      this.#status.textContent = "";
    }
    this.#isBusy = false;
    this.#update();
  }

  #press(event: KeyboardEvent): void {
    const action = actionOfKey(event.key);
    if (action === "turn" && this.hasAttribute("no-turn")) {
      return;
    }
    const isTyping = event.target instanceof HTMLInputElement;
    if (action && !isTyping && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      this.#act(action);
    }
  }

  #act(action: Action): void {
    const actions: Record<Action, () => unknown> = {
      previous: () => this.#stack.goTo(this.#stack.current - 1),
      next: () => this.#stack.goTo(this.#stack.current + 1),
      smaller: () => this.#stack.setZoom(ZOOMS.findLast((zoom) => zoom < this.zoom) ?? this.zoom),
      larger: () => this.#stack.setZoom(ZOOMS.find((zoom) => zoom > this.zoom) ?? this.zoom),
      fit: () => this.#stack.setZoom(1),
      turn: () => this.#stack.setTurn(((this.turn + 90) % 360) as Turn),
      print: () => this.print(),
      save: () => this.save(),
    };
    actions[action]();
  }

  #update(): void {
    const { sheets, current, zoom } = this.#stack;
    const canOutput = this.#file !== undefined && !this.#isBusy;
    this.#toolbar.update({ page: this.page, pages: sheets.length, zoom, canOutput, facts: sheets[current]?.facts });
  }
}
