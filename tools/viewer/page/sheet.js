// The page on the desk: its orientation and zoom, and drawing what comes into view.

import {element} from './elements.js';
import {Job} from './jobs.js';
import {upright} from './orientation.js';
import {Tiles} from './tiles.js';

/** @import {Page} from './types.js' */

const MOST_ZOOM = 32;
const MOST_SIDE = 1 << 22; // In CSS pixels. Browsers lay out nothing much larger.

export class Sheet {
  /** @type {Page | null} */
  page = null;
  orientation = 1;
  zoom = 1;
  /** @type {number | null} Null fits the page to the desk. */
  #chosenZoom = null;
  #desk = element('desk');
  #frame = element('sheet');
  #paper = element('paper');
  #toPaper = new DOMMatrix(); // From the frame's pixels to shares of the page.
  /** @type {Tiles | null} */
  #tiles = null;
  /** @type {Tiles | null} Those of an earlier size, which show until the new ones are drawn. */
  #stale = null;
  #isDrawn = false;
  /** @type {Job | null} */
  #drawing = null;
  #listener;

  /** @param {{zoomed(): void, drawn(page: Page): void, failed(error: unknown): void}} listener */
  constructor(listener) {
    this.#listener = listener;
    new ResizeObserver(() => this.#layOut()).observe(this.#desk, {box: 'border-box'});
    this.#desk.addEventListener('scroll', () => this.drawView());
  }

  /**
   * @param {Page | null} page
   * @param {number} orientation
   */
  show(page, orientation = 1) {
    this.#drawing?.stop();
    this.#tiles?.remove();
    this.#stale?.remove();
    this.#drawing = this.#tiles = this.#stale = null;
    this.page?.release();
    this.page = page;
    this.#frame.hidden = !page;
    this.turn(orientation);
  }

  /** @param {number} orientation */
  turn(orientation) {
    this.orientation = orientation;
    this.#layOut();
  }

  /**
   * @param {number | null} zoom
   * @param {{x: number, y: number}} [fixed] The point of the window that stays; else the desk's middle.
   */
  setZoom(zoom, fixed) {
    const [desk, before] = [
      this.#desk.getBoundingClientRect(),
      this.#frame.getBoundingClientRect(),
    ];
    const {x, y} = fixed ?? {x: desk.x + desk.width / 2, y: desk.y + desk.height / 2};
    this.#chosenZoom = zoom;
    this.zoom = zoom ?? this.zoom; // The page may be yet to come.
    this.#layOut(() => {
      const after = this.#frame.getBoundingClientRect();
      this.#desk.scrollBy(
        after.x + ((x - before.x) * after.width) / before.width - x,
        after.y + ((y - before.y) * after.height) / before.height - y,
      );
    });
  }

  /** For when the page itself has changed. */
  redraw() {
    if (this.#tiles)
      this.#replaceTiles(new Tiles(this.#tiles.page, this.#tiles.across, this.#tiles.down));
    this.#layOut();
  }

  drawView() {
    const tiles = this.#tiles;
    if (!tiles || this.#drawing || !tiles.missing(this.#view())) return;
    const drawing = (this.#drawing = new Job('Drawing the page'));
    drawing.run(
      async () => {
        for (let corner; (corner = tiles.missing(this.#view()));) {
          await tiles.draw(corner, drawing);
          tiles.dropFarFrom(this.#view());
        }
        drawing.signal.throwIfAborted();
        this.#stale?.remove();
        this.#drawing = this.#stale = null;
        this.#isDrawn = true;
        this.#listener.drawn(tiles.page);
      },
      (error) => {
        this.#drawing = null;
        this.#listener.failed(error);
      },
    );
  }

  /** @param {Tiles} tiles */
  #replaceTiles(tiles) {
    this.#drawing?.stop();
    this.#drawing = null;
    if (this.#isDrawn) this.#stale = this.#tiles;
    else this.#tiles?.remove();
    this.#isDrawn = false;
    this.#tiles = tiles;
    element('text').before(tiles.element);
  }

  /** @param {Page} page */
  #suitableZoom(page) {
    const {width, height} = upright(this.orientation, page.width, page.height);
    const margins = 2 * parseFloat(getComputedStyle(this.#desk).paddingTop) + 1;
    const room = (/** @type {number} */ side) => Math.max(side - margins, 1);
    const fitting = Math.min(
      room(this.#desk.offsetWidth) / width,
      room(this.#desk.offsetHeight) / height,
      4 * devicePixelRatio,
    );
    if (this.#chosenZoom === null) return fitting;
    return Math.min(
      Math.max(this.#chosenZoom, Math.min(fitting, 0.1)),
      MOST_ZOOM,
      MOST_SIDE / Math.max(width, height),
    );
  }

  #layOut(scroll = () => {}) {
    const {page} = this;
    if (!page) return;
    this.zoom = this.#suitableZoom(page);
    const [across, down] = [page.width, page.height].map((side) =>
      Math.max(1, Math.round(side * this.zoom * devicePixelRatio)),
    );
    const [width, height] = [across / devicePixelRatio, down / devicePixelRatio];
    const frame = upright(this.orientation, width, height);
    Object.assign(this.#frame.style, {width: `${frame.width}px`, height: `${frame.height}px`});
    Object.assign(this.#paper.style, {
      width: `${width}px`,
      height: `${height}px`,
      transform: String(frame.matrix),
    });
    this.#paper.style.setProperty('--zoom', String(this.zoom));
    this.#toPaper = frame.matrix.scale(width, height).inverse();

    if (this.#tiles?.across !== across || this.#tiles.down !== down)
      this.#replaceTiles(new Tiles(page, across, down));
    this.#tiles?.cover(width, height);
    this.#stale?.cover(width, height);
    scroll();
    this.#listener.zoomed();
    this.drawView();
  }

  #view() {
    const [desk, frame] = [this.#desk.getBoundingClientRect(), this.#frame.getBoundingClientRect()];
    const first = this.#toPaper.transformPoint({
      x: desk.left - frame.left,
      y: desk.top - frame.top,
    });
    const last = this.#toPaper.transformPoint({
      x: desk.right - frame.left,
      y: desk.bottom - frame.top,
    });
    return {
      left: Math.min(first.x, last.x),
      top: Math.min(first.y, last.y),
      right: Math.max(first.x, last.x),
      bottom: Math.max(first.y, last.y),
    };
  }
}
