/** The program's messages, with this page's controls in place of its flags. */

import { withoutCommands } from "../dist/viewer/wording.js";

const CONTROLS: [flags: RegExp, control: string][] = [
  [/--contrast darker/, "the contrast Darker"],
  [/--contrast lighter/, "the contrast Lighter"],
  [/--straighten/, "Straighten"],
  [/--fit --resolution fine/, "the resolution Fine"],
  [/give it with --password-file.*/, "type it in the field above"],
  [/: huff-fax encode .* --text -o out\.tif$/, ", give it a name that ends in .txt"],
];

/** Advice that no control can follow is left out. */
export function withControls(message: string): string {
  return withoutCommands(CONTROLS.reduce((text, [flags, control]) => text.replace(flags, control), message));
}
