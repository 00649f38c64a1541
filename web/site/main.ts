/** The page: it shows the task that the address names, and gives it the files that are dropped. */

import "../dist/viewer.js";
import { ReadTask } from "./read.js";
import { SendTask } from "./send.js";

const tasks = { read: new ReadTask(), send: new SendTask() };
const current = () => (location.hash === "#send" ? "send" : "read");

function showTask(): void {
  for (const [name, task] of Object.entries(tasks)) {
    task.root.hidden = name !== current();
    (document.querySelector(`nav a[href="#${name}"]`) as Element).ariaCurrent = task.root.hidden ? null : "page";
  }
}

addEventListener("hashchange", showTask);
showTask();

const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files") ?? false;

addEventListener("dragover", (event) => {
  if (hasFiles(event)) {
    event.preventDefault();
    document.body.classList.add("dragging");
  }
});
addEventListener("dragleave", (event) => {
  if (!event.relatedTarget) {
    document.body.classList.remove("dragging");
  }
});
addEventListener("drop", (event) => {
  document.body.classList.remove("dragging");
  if (hasFiles(event)) {
    event.preventDefault();
    tasks[current()].take([...(event.dataTransfer?.files ?? [])]);
  }
});
