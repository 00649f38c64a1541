/** What both tasks have: ways to choose files, a viewer, and lists of facts and findings. */

import type { Finding, Info } from "../dist/browser.js";
import { element } from "../dist/viewer/dom.js";
import type { HuffFaxViewer } from "../dist/viewer.js";

const SEVERITIES = { damage: "Damage", omission: "Left out", note: "Note" };

export abstract class Task {
  readonly root: HTMLElement;
  protected readonly viewer: HuffFaxViewer;
  protected readonly progress: HTMLProgressElement;
  protected readonly saveButton: HTMLButtonElement;
  #running = new AbortController();

  constructor(id: string, samples: string[]) {
    this.root = document.getElementById(id) as HTMLElement;
    this.viewer = this.find("huff-fax-viewer");
    this.progress = this.find("progress");
    this.saveButton = this.find(".save");

    const picker = this.find<HTMLInputElement>(".picker");
    picker.addEventListener("change", () => {
      this.take([...(picker.files ?? [])]);
      picker.value = "";
    });
    for (const button of this.root.querySelectorAll(".choose")) {
      button.addEventListener("click", () => picker.click());
    }
    this.find(".warnings").addEventListener("click", () => this.find(".findings").scrollIntoView({ block: "nearest" }));
    this.find(".sample").addEventListener("click", async () => {
      try {
        this.takeSample(await Promise.all(samples.map(fetchSample)));
      } catch {
        this.find(".problem").textContent = "The sample could not be fetched.";
      }
    });
  }

  abstract take(files: File[]): void;

  /** A message of the program, as this task tells it. */
  protected abstract reword(message: string): string;

  protected takeSample(files: File[]): void {
    this.take(files);
  }

  protected find<T extends Element = HTMLElement>(selector: string): T {
    return this.root.querySelector(selector) as T;
  }

  /** Ends the work under way, and takes its results off the page. Returns the signal for the next work. */
  protected restart(): AbortSignal {
    this.#running.abort();
    this.#running = new AbortController();
    this.saveButton.disabled = true;
    this.progress.removeAttribute("value");
    this.find(".problem").textContent = "";
    this.find(".facts").replaceChildren();
    this.showFindings([]);
    return this.#running.signal;
  }

  protected showFacts({ pages, secondsAt14400 }: Info, bytes: number): void {
    const distinct = (texts: string[]) => [...new Set(texts)].slice(0, 3).join(", ");
    const dpi = ({ xDpi, yDpi }: Info["pages"][number]) =>
      xDpi && yDpi ? `${Math.round(xDpi)} × ${Math.round(yDpi)} dpi` : "not stated";
    const facts = [
      ["Pages", String(pages.length)],
      ["Resolution", distinct(pages.map(dpi))],
      ["Size", `${Math.ceil(bytes / 1000).toLocaleString("en")} kB`],
      ["Time at 14,400 bit/s", secondsAt14400 === null ? "not known" : duration(secondsAt14400)],
    ] as const;
    this.find(".facts").replaceChildren(
      ...facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]),
    );
  }

  /** The gravest come first. */
  protected showFindings(findings: (Omit<Finding, "input"> & { input?: string })[]): void {
    const items = Object.entries(SEVERITIES).flatMap(([severity, word]) =>
      findings
        .filter((finding) => finding.severity === severity)
        .map(({ input, text }) =>
          element("li", { class: severity }, element("b", {}, input ? `${word}: ${input}` : word), this.reword(text)),
        ),
    );
    this.find(".findings").replaceChildren(...items);
    // The list may be scrolled out of sight, and the button for saving never is.
    const count = findings.filter(({ severity }) => severity !== "note").length;
    this.find(".warnings").hidden = count === 0;
    this.find(".warnings").textContent = count === 1 ? "See 1 warning" : `See ${count} warnings`;
  }
}

function duration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds));
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

async function fetchSample(name: string): Promise<File> {
  const response = await fetch(`samples/${name}`);
  if (!response.ok) {
    throw new Error(response.statusText);
  }
  return new File([await response.blob()], name);
}
