/** Importing this defines `<huff-fax-viewer>`. */

import { HuffFaxViewer } from "./viewer/element.js";

export { HuffFaxViewer };

declare global {
  interface HTMLElementTagNameMap {
    "huff-fax-viewer": HuffFaxViewer;
  }
}

// A server that renders the page imports this too, and has no elements.
if (typeof customElements !== "undefined" && !customElements.get("huff-fax-viewer")) {
  customElements.define("huff-fax-viewer", HuffFaxViewer);
}
