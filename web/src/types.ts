/** The types of the public API. */

/** The content of a file. */
export type Bytes = Uint8Array | ArrayBuffer | Blob;

/** A file, which is known by its content. Its name, or that of a `File`, stands in messages and marks a `.txt`. */
export type Input = Bytes | { name: string; bytes: Bytes };

/** Degrees clockwise, for all pages, or for some as in `"180:2,4-6"`. */
export type Rotation = 90 | 180 | 270 | `${90 | 180 | 270}:${string}`;

/** How inputs become pages. These are the program's options, in camel case. */
export interface ReadOptions {
  /** Makes each page one that any fax machine takes. */
  fit?: boolean;
  /** Cuts the sheet out of a photo, or sets a crooked scan level. */
  straighten?: boolean;
  binarize?: "threshold" | "document" | "photo";
  contrast?: "lighter" | "normal" | "darker";
  /** A name, or dots per inch as in `300` and `"200x100"`. */
  resolution?: "standard" | "fine" | "superfine" | number | `${number}x${number}`;
  /** Stretches each page until its pixels are square. */
  squarePixels?: boolean;
  /** Where several name the same page, the last counts. */
  rotate?: Rotation | readonly Rotation[];
  /** Takes an input for plain text though it is not named `.txt`. */
  text?: boolean;
  /** The sheet that text is set on, and that each page of a PDF that is written is put on. */
  paper?: "a4" | "letter" | "legal";
  /** Opens an encrypted PDF. */
  password?: string;
  /** Makes damage an error. */
  strict?: boolean;
  maxPixels?: number;
  /** How long the renderer may take to open a file, and for each page. The default is 40. */
  maxPdfSeconds?: number;
  /** What is known of a raw stream. All of it is worked out if it is not given. */
  width?: number;
  height?: number;
  inputCoding?: "mh" | "mr" | "mmr";
  inputBitOrder?: "msb" | "lsb";
  inputByteAlign?: boolean;
  /** Stops the call, which then fails with the signal's reason. */
  signal?: AbortSignal;
}

export interface InfoOptions extends ReadOptions {
  /** The pages to take from each input, from 1, as in `"3,1,5-7,9-"`. */
  pages?: string;
}

export interface ConvertOptions extends InfoOptions {
  /** The default is `"tiff"`. */
  format?: "tiff" | "pdf" | "png" | "pbm" | "g3" | "g4";
  coding?: "mh" | "mr" | "mmr";
  bitOrder?: "msb" | "lsb";
  byteAlign?: boolean;
  /** A line above every page, as in `"Harbour Clinic|{date} {time}|Page {page} of {pages}"`. */
  header?: string;
  /** The moment for the header's `{date}` and `{time}`, which are local. The default is now. */
  date?: Date;
  /** Is told of each page that has been written. */
  onProgress?: (progress: Progress) => void;
}

export interface Progress {
  /** The input's index. */
  input: number;
  /** Its pages so far. */
  done: number;
  /** The pages that it has, if that is known. */
  total: number | null;
}

/** Something that is worth telling about an input. */
export interface Finding {
  /** The input's name. */
  input: string;
  /** Such as `"rows_repaired"`. Later versions may add kinds. */
  kind: string;
  /** With `"damage"`, the result is incomplete or partly a guess. */
  severity: "note" | "omission" | "damage";
  /** The pages of the input that it concerns, from 1. */
  pages: number[];
  text: string;
}

export interface Converted {
  bytes: Uint8Array<ArrayBuffer>;
  /** The number of pages in `bytes`. */
  pages: number;
  findings: Finding[];
}

/** An `ImageData`, or an object with the same fields where there is no such class, as in Node. */
export type Rgba = typeof globalThis extends { ImageData: { prototype: infer Native } }
  ? Native
  : { width: number; height: number; data: Uint8ClampedArray };

/** All that is known of a page besides its pixels. */
export interface PageFacts {
  readonly width: number;
  readonly height: number;
  /** Null if the file does not say. */
  readonly xDpi: number | null;
  readonly yDpi: number | null;
  /** The size to show it at, since fax pixels are not square. Where the file does not say, it is the likely one. */
  readonly inches: { readonly width: number; readonly height: number };
  /** The rows, from 0, that were repaired or lost. Their pixels are a guess. */
  readonly damagedRows: number[];
  /** Text that the sender chose. */
  readonly sender: string | null;
  /** As the file has it, which should be `YYYY:MM:DD HH:MM:SS`. */
  readonly date: string | null;
  readonly findings: Finding[];
}

export interface Page extends PageFacts {
  /** Packed as in PBM: each row starts on a byte, the highest bit is leftmost, and 1 is black. */
  readonly pixels: Uint8Array<ArrayBuffer>;
  /** The same pixels, for a canvas. */
  toImageData(): Rgba;
}

/** The pages of a file. There is nothing to close. */
export interface Fax extends Iterable<Page> {
  /** The number of pages, with those that turn out to be unreadable. */
  readonly length: number;
  /** Decodes a page, counted from 0. It throws if that page cannot be read, and the others still can. */
  page(index: number): Page;
}

/** What `huff-fax info --json` prints, in camel case. */
export interface Info {
  file: string;
  format: string;
  pages: PageInfo[];
  /** How long the data takes at 14,400 bit/s. It is null unless all pages are in a fax coding. */
  secondsAt14400: number | null;
  /** Whether a fax server can send the file as it is, to any machine. */
  sendable: boolean;
  problems: string[];
  mend: string | null;
  warnings: string[];
  findings: Omit<Finding, "input">[];
}

export interface PageInfo {
  width: number;
  height: number;
  coding: string | null;
  bitOrder: "msb" | "lsb" | null;
  xDpi: number | null;
  yDpi: number | null;
  bytes: number;
  secondsAt14400: number | null;
  damagedRows: number[];
  lostRows?: number;
  sender?: string;
  date?: string;
  subaddress?: string;
  make?: string;
  model?: string;
  dcs?: string;
  receiveSeconds?: number;
  receiveParams?: number;
  badLines?: number;
  consecutiveBadLines?: number;
  cleanFaxData?: number;
}

export type Open = (input: Input, options?: ReadOptions) => Promise<Fax>;
export type Convert = (inputs: Input | readonly Input[], options?: ConvertOptions) => Promise<Converted>;
export type Inspect = (input: Input, options?: InfoOptions) => Promise<Info>;
