/** Making a fax, and showing it as it will arrive. */

import { type ConvertOptions, convert, info, type Progress } from "../dist/browser.js";
import { element } from "../dist/viewer/dom.js";
import { Task } from "./task.js";
import { withControls } from "./wording.js";

const SAMPLE_HEADER = "Harbour Clinic 555 0100|{date} {time}|Page {page} of {pages}";
/** How long typing must pause before the fax is made again. */
const PAUSE_MILLISECONDS = 400;

export class SendTask extends Task {
  readonly #form = this.find<HTMLFormElement>("form");
  readonly #files: File[] = [];
  /** The address of the TIFF that is shown. */
  #tiff = "";
  /** The page to go back to when the fax has been made again. */
  #page = 1;

  constructor() {
    super("send-task", ["cover.txt", "referral.pdf"]);
    this.#form.addEventListener("submit", (event) => event.preventDefault());
    this.#form.addEventListener("input", (event) => this.#make(event instanceof InputEvent ? PAUSE_MILLISECONDS : 0));
    this.saveButton.addEventListener("click", () => element("a", { href: this.#tiff, download: "fax.tif" }).click());
  }

  take(files: File[]): void {
    this.#edit(() => this.#files.push(...files));
  }

  protected override takeSample(files: File[]): void {
    this.find<HTMLInputElement>("[name=header]").value ||= SAMPLE_HEADER;
    this.take(files);
  }

  protected reword(message: string): string {
    return withControls(message);
  }

  #edit(change: () => void): void {
    change();
    this.root.classList.toggle("filled", this.#files.length > 0);
    this.find(".files").replaceChildren(...this.#files.map((file, index) => this.#row(file, index)));
    void this.#make(0);
  }

  #row(file: File, index: number): HTMLElement {
    const files = this.#files;
    const button = (sign: string, label: string, isPossible: boolean, change: () => void) => {
      const made = element("button", { type: "button", title: label, "aria-label": `${label}: ${file.name}` }, sign);
      made.disabled = !isPossible;
      made.addEventListener("click", () => {
        this.#edit(change);
        // The button is gone, and the keyboard must not lose its place.
        const row = this.find(".files").children[files.indexOf(file)];
        const fallback = this.find(files.length > 0 ? ".panel .choose" : ".welcome .choose");
        (row?.querySelector<HTMLElement>("button:enabled") ?? fallback).focus();
      });
      return made;
    };
    const moveTo = (to: number) => () => files.splice(to, 0, ...files.splice(index, 1));
    return element(
      "li",
      {},
      element("bdi", {}, file.name),
      button("↑", "Move up", index > 0, moveTo(index - 1)),
      button("↓", "Move down", index < files.length - 1, moveTo(index + 1)),
      button("✕", "Remove", true, () => files.splice(index, 1)),
    );
  }

  #options(): ConvertOptions {
    const form = new FormData(this.#form);
    const text = (name: string) => (form.get(name) as string) || undefined;
    return {
      fit: true,
      resolution: text("resolution") as ConvertOptions["resolution"],
      contrast: text("contrast") as ConvertOptions["contrast"],
      straighten: form.has("straighten"),
      header: text("header"),
      password: text("password"),
    };
  }

  async #make(delay: number): Promise<void> {
    const signal = this.restart();
    this.#page = this.viewer.page || this.#page;
    this.find(".failure").textContent = "";
    if (this.#files.length === 0) {
      this.#page = 1;
      this.viewer.src = "";
      return;
    }
    this.#setBusy(true);
    try {
      await new Promise((resolve) => setTimeout(resolve, delay));
      const onProgress = (progress: Progress) => this.#showProgress(progress);
      const { bytes, findings } = await convert(this.#files, { ...this.#options(), signal, onProgress });
      const tiff = new File([bytes], "fax.tif", { type: "image/tiff" });
      const facts = await info(tiff, { signal });
      await this.viewer.show(tiff);
      signal.throwIfAborted();
      this.viewer.page = this.#page;
      this.showFacts(facts, tiff.size);
      this.showFindings([...findings, ...facts.findings]);
      URL.revokeObjectURL(this.#tiff);
      this.#tiff = URL.createObjectURL(tiff);
      this.saveButton.disabled = false;
    } catch (error) {
      if (signal.aborted) {
        return;
      }
      const { message } = error as Error;
      this.viewer.src = "";
      this.find(".failure").textContent = this.reword(message);
      if (/needs a password/.test(message)) {
        this.find(".password").hidden = false;
        this.find(".password").scrollIntoView({ block: "nearest" });
      }
    }
    this.#setBusy(false);
  }

  #setBusy(isBusy: boolean): void {
    this.root.classList.toggle("stale", isBusy);
    this.progress.hidden = !isBusy;
    this.find(".step").textContent = isBusy ? "Making the fax…" : "";
  }

  #showProgress({ input, done, total }: Progress): void {
    this.progress.value = (input + done / (total ?? done + 1)) / this.#files.length;
    this.find(".step").textContent = `${this.#files[input]?.name}: page ${done}${total ? ` of ${total}` : ""}`;
  }
}
