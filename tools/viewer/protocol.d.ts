// What passes between the page, the worker and decoder/exports.cpp.

export interface Contents {
  pages: number;
  description: string;
  /** The first bytes of a source that is held whole. */
  sourceStart: number[];
  format?: string;
  /** Missing if the index is lost. */
  promise?: 'same file' | 'same image' | 'same pels';
}

export interface Resolution {
  x: number;
  y: number;
  /** Otherwise only their ratio counts. */
  perMetre: boolean;
}

/** The samples that are shown as black and as white. */
export interface Levels {
  black: number;
  white: number;
}

export interface PictureInfo {
  form: 'rows' | 'jpegs' | 'source';
  width: number;
  height: number;
  /** As in TIFF. */
  orientation: number;
  resolution: Resolution | null;
  /** 1, 8 or 16. The page's samples, from `least` to `least + range`, are spread over it. */
  depth: number;
  least: number;
  range: number;
  /** Gray, gray and alpha, RGB, or RGBA. */
  channels: number;
  /** Of JPEGs: whether 0 is white, and where each lies. */
  negative: boolean;
  places: [number, number][];
  /** Rows that were bad in the source, are lost, and were decoded from damaged code. */
  badRows: number;
  lostRows: number;
  doubtfulRows: number;
  /** Whether its bytes may have some, in rows that are not known. */
  hasHoles: boolean;
  notices: string[];
}

export interface Picture extends PictureInfo {
  /** As PNG has them. */
  rows: Uint8Array;
}

/** A part of a page that is scaled to `across` by `down` pixels, and not turned. */
export interface Tile {
  across: number;
  down: number;
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Source {
  blob: Blob;
  /** Otherwise it is what a damaged file has left, with zeros in the holes. */
  whole: boolean;
}

export interface Actions {
  open(request: object): Contents;
  page(request: {number: number}): PictureInfo & {levels: Levels | null};
  tile(request: {number: number; tile: Tile; levels: Levels | null}): ImageData;
  png(request: {number: number; orientation: number; square: boolean}): Blob;
  source(request: object): Source;
}

export type Stage = 'decoding' | 'restoring' | 'mending';

export interface Failure {
  /** A `foreign` page is one that only the program can read. */
  kind: 'invalid' | 'damaged' | 'unsupported' | 'limit' | 'io' | 'foreign' | 'browser';
  cause: string;
}

export interface Damage {
  kind: 'mended' | 'undecided' | 'beyond repair';
  cause: string;
}

export interface Reply {
  result?: unknown;
  failure?: Failure;
  damage?: Damage;
}

/** A worker gets this first, and then one request at a time. */
export interface Start {
  module: WebAssembly.Module;
  file: File;
}

export interface Progress {
  stage: Stage;
  /** 0 if it is unknown. */
  share: number;
}
