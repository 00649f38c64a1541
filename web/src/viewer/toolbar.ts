/** The viewer's buttons, its page number, and the line with sender and date. */

import type { PageFacts } from "../types.js";
import { element } from "./dom.js";

/** Each button's label, its key if it has one, and its icon as strokes in a square of 20. */
const BUTTONS = {
  previous: ["Previous page", "P", "M5 12.5l5-5 5 5"],
  next: ["Next page", "N", "M5 7.5l5 5 5-5"],
  smaller: ["Zoom out", "-", "M4.5 10h11"],
  fit: ["Fit to width", "0", ""],
  larger: ["Zoom in", "+", "M4.5 10h11M10 4.5v11"],
  turn: ["Turn clockwise", "R", "M16 10.5a6 6 0 1 1-2-5l2 1.8M16.2 3.2v4.3h-4.3"],
  print: ["Print", "", "M6 7V3h8v4M6 14H3V7h14v7h-3M6 11.5h8V17H6z"],
  save: ["Save as PDF", "", "M10 3v9.5M6 9l4 4 4-4M4 16.5h12"],
} as const;

export type Action = keyof typeof BUTTONS;

export interface ToolbarState {
  /** From 1. */
  page: number;
  pages: number;
  zoom: number;
  /** The whole file is there, and nothing is being saved or printed. */
  canOutput: boolean;
  facts?: PageFacts;
}

export function actionOfKey(key: string): Action | undefined {
  const wanted = key === "=" ? "+" : key.toUpperCase();
  return (Object.keys(BUTTONS) as Action[]).find((action) => wanted !== "" && BUTTONS[action][1] === wanted);
}

export class Toolbar {
  readonly root: HTMLElement;
  readonly #buttons = {} as Record<Action, HTMLButtonElement>;
  readonly #page = element("input", { inputmode: "numeric", autocomplete: "off", "aria-label": "Page number" });
  readonly #pages = element("span", { class: "pages" });
  readonly #origin = element("p", { class: "origin" });
  #shownPage?: number;

  constructor(act: (action: Action) => void, goTo: (page: number) => void) {
    const button = (action: Action) => {
      const [label, key, strokes] = BUTTONS[action];
      const title = key ? `${label} (${key})` : label;
      const made = element("button", { type: "button", class: action, part: action, title, "aria-label": label });
      made.append(strokes && icon(strokes));
      made.addEventListener("click", () => made.ariaDisabled !== "true" && act(action));
      this.#buttons[action] = made;
      return made;
    };
    const group = (label: string, ...parts: Node[]) => element("div", { role: "group", "aria-label": label }, ...parts);
    const controls = element(
      "div",
      { class: "controls" },
      group("Page", button("previous"), button("next"), this.#page, this.#pages),
      group("View", button("smaller"), button("fit"), button("larger"), button("turn")),
      group("Output", button("print"), button("save")),
    );
    this.root = element("div", { class: "toolbar", part: "toolbar" }, controls, this.#origin);

    this.#page.addEventListener("focus", () => this.#page.select());
    this.#page.addEventListener("change", () => {
      const page = Number.parseInt(this.#page.value, 10);
      const fallback = this.#shownPage ?? 1;
      this.#shownPage = undefined;
      goTo(Number.isNaN(page) ? fallback : page);
    });
  }

  update({ page, pages, zoom, canOutput, facts }: ToolbarState): void {
    // What the user is typing stays, unless the page has changed.
    if (page !== this.#shownPage) {
      this.#page.value = page > 0 ? String(page) : "";
      this.#shownPage = page;
    }
    this.#page.disabled = pages === 0;
    this.#pages.textContent = pages > 0 ? `of ${pages}` : "";
    this.#buttons.fit.textContent = `${Math.round(100 * zoom)}%`;
    this.#buttons.fit.ariaLabel = `${this.#buttons.fit.textContent}, fit to width`;
    const limits: Partial<Record<Action, boolean>> = {
      previous: page > 1,
      next: page < pages,
      print: canOutput,
      save: canOutput,
    };
    for (const [action, button] of Object.entries(this.#buttons)) {
      // Unlike `disabled`, this leaves the keyboard's focus where it is.
      button.ariaDisabled = String(pages === 0 || limits[action as Action] === false);
    }
    if (facts || pages === 0) {
      this.#showOrigin(facts);
    }
  }

  #showOrigin(facts?: PageFacts): void {
    const date = facts?.date?.replace(/^(\d{4}):(\d\d):(\d\d)/, "$1-$2-$3");
    const field = (label: string, text?: string | null) =>
      text?.trim() ? [element("span", {}, `${label} `, element("bdi", { class: label.toLowerCase() }, text))] : [];
    const fields = [...field("From", facts?.sender), ...field("Date", date)];
    // Left alone, the text can be selected while the pages scroll.
    if (fields.map((span) => span.textContent).join("") !== this.#origin.textContent) {
      this.#origin.replaceChildren(...fields);
    }
  }
}

function icon(strokes: string): SVGElement {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
  svg.setAttribute("viewBox", "0 0 20 20");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", strokes);
  svg.append(path);
  return svg;
}
