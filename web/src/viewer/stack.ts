/** The scrolling stack of sheets. It has the worker draw those that are in view, the nearest first. */

import type { Source } from "../source.js";
import { element } from "./dom.js";
import { Sheet } from "./sheet.js";
import { forScreen } from "./workers.js";

export type Turn = 0 | 90 | 180 | 270;

/** A page counts as in view this far before it is, so that it is there when it comes. */
const MARGIN = "200px";
/** The current page is the one at this part of the height. */
const READING_LINE = 1 / 3;
/** The pixels across for a viewer that is hidden, and so has no width. */
const LEAST_ACROSS = 64;

export class Stack {
  readonly root = element("div", { class: "stack", tabindex: "0", role: "region", "aria-label": "Pages" });
  sheets: Sheet[] = [];
  /** The index of the page that is being read. */
  current = 0;
  zoom = 1;
  turn: Turn = 0;

  readonly #onChange: () => void;
  readonly #inView = new Set<Sheet>();
  readonly #byRoot = new WeakMap<Element, Sheet>();
  readonly #views: IntersectionObserver;
  #open?: { source: Source; signal: AbortSignal };
  #isDrawing = false;
  /** Where `goTo` left the stack. The last pages may not reach the reading line, and are current all the same. */
  #restingTop?: number;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
    const margins = { rootMargin: MARGIN, scrollMargin: MARGIN };
    this.#views = new IntersectionObserver((entries) => this.#see(entries), margins);
    new ResizeObserver(() => this.refresh()).observe(this.root);
    this.root.addEventListener("scroll", () => this.#follow(), { passive: true });
  }

  clear(): void {
    this.#views.disconnect();
    this.#inView.clear();
    for (const sheet of this.sheets) {
      sheet.release();
    }
    this.root.replaceChildren();
    [this.sheets, this.current, this.#open] = [[], 0, undefined];
    this.#onChange();
  }

  /** Shows `count` pages of a source. Those that are there already keep their pixels until they are drawn again. */
  async show(source: Source, count: number, signal: AbortSignal): Promise<void> {
    const first = this.sheets[0] ?? this.#add();
    await this.#draw(first, source, signal);
    // The other pages are most likely of the same shape.
    const { width, height } = first.facts?.inches ?? { width: 8.5, height: 11 };
    this.root.style.setProperty("--shape", String(width / height));
    while (this.sheets.length < count) {
      this.#add();
    }
    this.#open = { source, signal };
    this.#onChange();
    void this.refresh();
  }

  goTo(index: number): void {
    this.current = Math.max(0, Math.min(this.sheets.length - 1, index));
    this.root.scrollTop = this.sheets[this.current]?.root.offsetTop ?? 0;
    this.#restingTop = this.root.scrollTop;
    this.#onChange();
  }

  /** Keeps the point at the reading line where it is. */
  setZoom(zoom: number): void {
    const { root } = this;
    const sheet = this.sheets[this.current]?.root;
    const line = root.scrollTop > 0 ? READING_LINE * root.clientHeight : 0;
    const down = sheet ? (root.scrollTop + line - sheet.offsetTop) / sheet.offsetHeight : 0;
    const across = (root.scrollLeft + root.clientWidth / 2) / root.scrollWidth;
    this.zoom = zoom;
    root.style.setProperty("--zoom", String(zoom));
    root.scrollTop = sheet ? sheet.offsetTop + down * sheet.offsetHeight - line : 0;
    root.scrollLeft = across * root.scrollWidth - root.clientWidth / 2;
    this.#restingTop = root.scrollTop;
    this.#onChange();
    void this.refresh();
  }

  setTurn(turn: Turn): void {
    this.turn = turn;
    this.root.dataset.turn = String(turn);
    this.goTo(this.current);
    void this.refresh();
  }

  /** Draws the pages in view that have no pixels, or pixels for another size. */
  async refresh(): Promise<void> {
    if (this.#isDrawing) {
      return;
    }
    this.#isDrawing = true;
    for (let sheet = this.#next(); sheet && this.#open; sheet = this.#next()) {
      const { source, signal } = this.#open;
      // Only a signal fails this, and then the stack has been cleared.
      await this.#draw(sheet, source, signal).catch(() => {});
      if (!this.#inView.has(sheet) && !sheet.error) {
        sheet.release();
      }
    }
    this.#isDrawing = false;
  }

  #add(): Sheet {
    const sheet = new Sheet(this.sheets.length + 1);
    this.sheets.push(sheet);
    this.#byRoot.set(sheet.root, sheet);
    this.root.append(sheet.root);
    this.#views.observe(sheet.root);
    return sheet;
  }

  #next(): Sheet | undefined {
    const distance = (sheet: Sheet) => Math.abs(sheet.number - 1 - this.current);
    const stale = [...this.#inView].filter((sheet) => !sheet.error && sheet.drawnFor !== this.#wish(sheet).join());
    return stale.sort((a, b) => distance(a) - distance(b))[0];
  }

  /** The pixels of the screen across a sheet, also after a pinch, and whether it lies on its side. */
  #wish(sheet: Sheet): [across: number, isSideways: boolean] {
    const across = sheet.root.clientWidth * devicePixelRatio * (visualViewport?.scale ?? 1);
    return [Math.max(LEAST_ACROSS, Math.round(across)), this.turn % 180 !== 0];
  }

  async #draw(sheet: Sheet, source: Source, signal: AbortSignal): Promise<void> {
    const wish = this.#wish(sheet);
    try {
      const view = await forScreen.call(source, "view", [sheet.number, ...wish], { signal });
      signal.throwIfAborted();
      this.#keepingPlace(() => sheet.show(view));
      sheet.drawnFor = wish.join();
    } catch (error) {
      signal.throwIfAborted();
      this.#keepingPlace(() => sheet.fail((error as Error).message));
    }
    this.#onChange();
  }

  /** A page gets its true shape when it is drawn, which must not move the one that is being read. */
  #keepingPlace(change: () => void): void {
    const sheet = this.sheets[this.current]?.root;
    const [before, top] = [sheet?.offsetTop ?? 0, this.root.scrollTop];
    change();
    const shift = (sheet?.offsetTop ?? 0) - before;
    if (shift !== 0) {
      this.root.scrollTop = top + shift;
    }
    if (top === this.#restingTop) {
      this.#restingTop = this.root.scrollTop;
    }
  }

  #see(entries: IntersectionObserverEntry[]): void {
    for (const { target, isIntersecting } of entries) {
      const sheet = this.#byRoot.get(target) as Sheet;
      if (isIntersecting) {
        this.#inView.add(sheet);
      } else if (this.#inView.delete(sheet) && !sheet.error) {
        sheet.release();
      }
    }
    void this.refresh();
  }

  #follow(): void {
    const { scrollTop, scrollHeight, clientHeight } = this.root;
    if (scrollTop === this.#restingTop) {
      return;
    }
    this.#restingTop = undefined;
    const isAtEnd = scrollTop > 0 && scrollTop + clientHeight >= scrollHeight - 1;
    const line = isAtEnd ? scrollHeight : scrollTop + Math.min(scrollTop, READING_LINE * clientHeight);
    const index = this.sheets.findLastIndex((sheet) => sheet.root.offsetTop <= line);
    this.current = Math.max(0, index);
    this.#onChange();
  }
}
