// A page at one size, as canvases. Only those in view are drawn, and none is large: some phones
// allow a canvas only 4096 pixels a side.

import {make} from './elements.js';

/** @import {Job} from './jobs.js' */
/** @import {Page} from './types.js' */

const SIDE = 1536;

/** @typedef {{left: number, top: number, right: number, bottom: number}} View In shares of the page. */

/**
 * Some browsers count a canvas against their limit until it is collected.
 * @param {HTMLCanvasElement} canvas
 */
export function discard(canvas) {
  canvas.remove();
  canvas.width = canvas.height = 0;
}

export class Tiles {
  element = make('div', {className: 'tiles'});
  /** @type {Map<string, HTMLCanvasElement>} */
  #drawn = new Map();

  /**
   * @param {Page} page
   * @param {number} across In the screen's pixels.
   * @param {number} down
   */
  constructor(page, across, down) {
    this.page = page;
    this.across = across;
    this.down = down;
  }

  /**
   * Stretches them over so many CSS pixels.
   * @param {number} width
   * @param {number} height
   */
  cover(width, height) {
    this.element.style.transform = `scale(${width / this.across}, ${height / this.down})`;
  }

  /**
   * The corner of a tile in view that is not drawn yet.
   * @param {View} view
   */
  missing(view) {
    return this.#corners(view, 0).find((corner) => !this.#drawn.has(String(corner)));
  }

  /**
   * @param {number[]} corner
   * @param {Job} job
   */
  async draw([x, y], job) {
    const {across, down} = this;
    // They overlap by a pixel, so that no seam shows.
    const [width, height] = [Math.min(SIDE + 1, across - x), Math.min(SIDE + 1, down - y)];
    const canvas = make('canvas', {width, height});
    await this.page.draw(canvas, {across, down, x, y, width, height}, job);
    Object.assign(canvas.style, {left: `${x}px`, top: `${y}px`});
    this.#drawn.set(String([x, y]), canvas);
    this.element.append(canvas);
  }

  /** @param {View} view */
  dropFarFrom(view) {
    const near = new Set(this.#corners(view, SIDE / 2).map(String));
    for (const [corner, canvas] of this.#drawn) {
      if (!near.has(corner) && this.#drawn.delete(corner)) discard(canvas);
    }
  }

  remove() {
    this.#drawn.forEach(discard);
    this.element.remove();
  }

  /**
   * @param {View} view
   * @param {number} margin
   */
  #corners({left, top, right, bottom}, margin) {
    const starts = (
      /** @type {number} */ from,
      /** @type {number} */ to,
      /** @type {number} */ size,
    ) => {
      const first = Math.max(0, Math.floor((from * size - margin) / SIDE));
      const end = Math.ceil(Math.min(to * size + margin, size) / SIDE);
      return Array.from({length: end - first}, (_, i) => (first + i) * SIDE);
    };
    return starts(top, bottom, this.down).flatMap((y) =>
      starts(left, right, this.across).map((x) => [x, y]),
    );
  }
}
