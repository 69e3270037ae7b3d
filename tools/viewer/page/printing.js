// The browser prints pictures of the pages, which take the viewer's place on paper.

import {ask, element, field, make} from './elements.js';
import {Stopped} from './jobs.js';
import {upright} from './orientation.js';
import {drawWhole} from './pictures.js';
import {explain, Refusal} from './wording.js';

/** @import {Job} from './jobs.js' */
/** @import {Reading} from './reading.js' */
/** @import {Page} from './types.js' */

// The browser holds all the pictures at once.
const MOST_FINE_PAGES = 20;
const [FINE_DPI, COARSE_DPI] = [300, 200];

// Sizes of paper. A page of any other size is fitted to the printer's.
const [LEAST_INCHES, MOST_INCHES] = [2, 50];

export function clearPrintout() {
  for (const image of element('printout').querySelectorAll('img')) URL.revokeObjectURL(image.src);
  element('printout').replaceChildren();
}

/**
 * @param {number} current
 * @param {number} count
 * @returns {Promise<number[]>}
 */
export async function askPages(current, count) {
  if (count === 1) return [0];
  const [from, to] = [field('print-from'), field('print-to')];
  from.value = '1';
  from.max = to.max = to.value = String(count);
  const choice = await ask('print-dialog');
  if (choice !== 'range') return choice ? [current] : [];
  const [first, last] = [from.valueAsNumber, to.valueAsNumber].sort((a, b) => a - b);
  return Array.from({length: last - first + 1}, (_, i) => first - 1 + i);
}

/**
 * As CSS's @page has it.
 * @param {Page} page
 * @param {number} orientation
 */
function paperSize({width, height, widthInInches}, orientation) {
  const scale = (widthInInches ?? 0) / width;
  const frame = upright(orientation, width, height);
  const sides = [frame.width * scale, frame.height * scale];
  if (sides.every((side) => side >= LEAST_INCHES && side <= MOST_INCHES))
    return sides.map((side) => `${side.toFixed(2)}in`).join(' ');
  return frame.width > frame.height ? 'landscape' : 'portrait';
}

/**
 * @param {Reading} reading
 * @param {number[]} numbers
 * @param {Job} job
 */
export async function printPages(reading, numbers, job) {
  clearPrintout();
  const dpi = numbers.length > MOST_FINE_PAGES ? COARSE_DPI : FINE_DPI;
  /** @type {{size: string, blob: Blob}[]} */
  const leaves = [];
  for (const number of numbers) {
    job.purpose = `Preparing page ${number + 1} for printing`;
    job.report(leaves.length / numbers.length);
    try {
      const page = await reading.pages.page(number, job);
      const orientation = reading.orientationOf(page, number);
      leaves.push({
        size: paperSize(page, orientation),
        blob: await drawWhole(page, orientation, dpi, job),
      });
      if (number !== reading.number) page.release();
    } catch (error) {
      throw error instanceof Stopped
        ? error
        : new Refusal(
            `Nothing was printed, because of page ${number + 1}. ${explain(error, 'page')}`,
          );
    }
  }
  const sizes = [...new Set(leaves.map(({size}) => size))];
  const rules = sizes.map(
    (size, i) => `@page size${i} { size: ${size}; } .size${i} { page: size${i}; }`,
  );
  const images = leaves.map(({blob}) => make('img', {src: URL.createObjectURL(blob)}));
  element('printout').append(
    make('style', {}, ...rules),
    ...images.map((image, i) =>
      make('div', {className: `size${sizes.indexOf(leaves[i].size)}`}, image),
    ),
  );
  await job.wait(
    Promise.all(
      images.map((image) => new Promise((resolve) => (image.onload = image.onerror = resolve))),
    ),
  );
  print();
}
