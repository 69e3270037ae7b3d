import type {Levels, Tile} from '../protocol.js';
import type {Job} from './jobs.js';

/** A page of a PDF or of an image file. */
export interface Page {
  /** In CSS pixels at 100%, before it is turned. */
  width: number;
  height: number;
  /** As in TIFF. */
  orientation: number;
  /** Null if its size on paper is unknown. */
  widthInInches: number | null;
  /** The zoom beyond which it has no more detail, if there is one. */
  finestZoom?: number;
  /** Only of deep gray: those that it is shown with. */
  levels?(): Levels;
  /** Only if it has pels of its own. */
  pels?: {areSquare: boolean; png(orientation: number, square: boolean, job: Job): Promise<Blob>};
  /** Only if it may have text. */
  layText?(container: HTMLElement): Promise<{textDivs: HTMLElement[]}>;

  /** The canvas has the tile's size. */
  draw(canvas: HTMLCanvasElement, tile: Tile, job: Job): Promise<void>;
  /** What its reader should know, as far as drawing has shown. */
  warnings(): string[];
  release(): void;
}

export interface Pages {
  count: number;
  /** The reader's choice for deep gray, which holds for every page. */
  levels?: Levels | null;
  /** Only of a PDF: the runs of a page's text, as `layText` has them. */
  text?(number: number): Promise<{str: string; hasEOL: boolean}[]>;

  page(number: number, job: Job): Promise<Page>;
}
