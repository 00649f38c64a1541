/** Reading a fax that has been received. */

import { info } from "../dist/browser.js";
import { withoutCommands } from "../dist/viewer/wording.js";
import { Task } from "./task.js";

export class ReadTask extends Task {
  constructor() {
    super("read-task", ["received.tif"]);
    this.saveButton.addEventListener("click", () => this.viewer.save());
  }

  take([file, ...others]: File[]): void {
    if (file) {
      void this.#read(file, others.length > 0);
    }
  }

  protected reword(message: string): string {
    return withoutCommands(message);
  }

  async #read(file: File, hasOthers: boolean): Promise<void> {
    const signal = this.restart();
    this.root.classList.add("filled");
    this.find(".name").textContent = hasOthers ? `${file.name} (only the first file was opened)` : file.name;
    this.progress.hidden = false;
    this.viewer.turn = 0;
    await this.viewer.show(file);
    try {
      signal.throwIfAborted();
      // The viewer tells why a file cannot be shown.
      if (this.viewer.length > 0) {
        this.saveButton.disabled = false;
        const facts = await info(file, { signal });
        this.showFacts(facts, file.size);
        this.showFindings(facts.findings);
      }
    } catch (error) {
      if (signal.aborted) {
        return;
      }
      this.showFindings([{ kind: "error", severity: "note", pages: [], text: (error as Error).message }]);
    }
    this.progress.hidden = true;
  }
}
