// Whole pages as PNGs, upright, for printing, and for saving a page that has no pels of its own.

import {make} from './elements.js';
import {upright} from './orientation.js';
import {discard} from './tiles.js';

/** @import {Job} from './jobs.js' */
/** @import {Page} from './types.js' */

const MOST_SIDE = 4096;

/**
 * @param {Page} page
 * @param {number} orientation
 * @param {number} dpi It gets less if it is very large, or has no such detail.
 * @param {Job} job
 * @returns {Promise<Blob>}
 */
export async function drawWhole(page, orientation, dpi, job) {
  const zoom = Math.min(
    (dpi * (page.widthInInches ?? Infinity)) / page.width,
    page.finestZoom ?? Infinity,
    MOST_SIDE / Math.max(page.width, page.height),
  );
  const [width, height] = [page.width, page.height].map((side) =>
    Math.max(1, Math.round(side * zoom)),
  );
  const frame = upright(orientation, width, height);
  const [plain, turned] = [
    make('canvas', {width, height}),
    make('canvas', {width: frame.width, height: frame.height}),
  ];
  try {
    await page.draw(plain, {across: width, down: height, x: 0, y: 0, width, height}, job);
    const context = turned.getContext('2d');
    context?.setTransform(frame.matrix);
    context?.drawImage(plain, 0, 0);
    const blob = await job.wait(new Promise((resolve) => turned.toBlob(resolve)));
    if (!context || !blob) throw new Error('it has too little memory');
    return blob;
  } finally {
    [plain, turned].forEach(discard);
  }
}
