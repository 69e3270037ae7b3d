// What went wrong, for someone who only wants to read. The library's own words go under Info.

import {failureOf} from '../failure.js';

/** @import {Contents, Damage, PictureInfo} from '../protocol.js' */
/** @import {Format} from './formats.js' */

/** An error whose message is for the reader as it stands. */
export class Refusal extends Error {}

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** @param {Format} [format] What it is instead. */
export function notQci(format) {
  if (!format) return 'This is not a .qci file.';
  const advice = format.holdsFiles
    ? 'Unpack it first, and open the .qci files in it.'
    : 'It needs no restoring: open it as you usually would.';
  return `This is a ${format.name} file, not a .qci. ${advice}`;
}

/**
 * @param {unknown} error
 * @param {'file' | 'page' | 'original'} subject
 */
export function explain(error, subject) {
  if (error instanceof Refusal) return error.message;
  const {kind, cause} = failureOf(error);
  const what = subject === 'original' ? 'The original' : `This ${subject}`;
  switch (kind) {
    case 'damaged':
      return subject === 'original'
        ? 'The original cannot be restored, because this file is damaged. Look for another copy.'
        : `Nothing can be read of this ${subject}, because of damage.`;
    case 'limit':
      return `${what} is too large for the viewer. The program qcodec can open it.`;
    case 'io':
      return 'The file can no longer be read. It may have been moved or changed: open it again.';
    case 'foreign':
      return `The viewer cannot show this kind of ${subject}. Save the original, and open that in another program.`;
    case 'browser':
      return `This browser could not do it (${cause}). A newer one may.`;
    default:
      return cause.includes('needs a newer qcodec')
        ? 'This file was written by a newer qcodec, and needs a newer viewer.'
        : `${what} cannot be read: ${cause}.`;
  }
}

/**
 * @param {Damage} damage
 * @param {Contents} contents
 * @param {boolean} showsPdf
 */
function damageWarning({kind}, {pages, promise, format}, showsPdf) {
  if (kind === 'mended') {
    return (
      'This file is damaged, but the viewer has mended all of it, so nothing is lost. ' +
      'The file itself is unchanged: "qcodec repair" writes a sound copy.'
    );
  }
  return [
    promise ? 'This file is damaged.' : 'The end of this file is missing or damaged.',
    showsPdf &&
      'What is left of the PDF is shown, but pages, or parts of them, may be missing or blank.',
    !promise && !format && pages > 0 && `Any pages after page ${pages} are lost.`,
    kind === 'undecided'
      ? '"qcodec repair" may be able to mend it.'
      : 'It cannot be repaired, so look for another copy.',
  ]
    .filter(Boolean)
    .join(' ');
}

/**
 * @param {Contents} contents
 * @param {Damage | undefined} damage
 * @param {boolean} showsPdf
 */
export function fileWarnings(contents, damage, showsPdf) {
  return [
    damage && damageWarning(damage, contents, showsPdf),
    contents.format === 'PDF' &&
      !showsPdf &&
      'These are only the scanned pictures out of a PDF. Its pages may have had more on them, and there may have been other pages.',
  ]
    .filter(Boolean)
    .join(' ');
}

/** @param {PictureInfo} picture */
export function pictureWarnings({height, lostRows, doubtfulRows, hasHoles, badRows, notices}) {
  const share = (/** @type {number} */ rows) =>
    rows === height
      ? 'All'
      : `About ${Math.min(Math.max(Math.round((100 * rows) / height), 1), 99)}%`;
  return [
    lostRows > 0 && `${share(lostRows)} of this page is lost, and is shown white.`,
    doubtfulRows > 0 &&
      `${share(doubtfulRows)} of this page comes from a damaged part, and may be wrong.`,
    hasHoles && 'Parts of this page may be missing or wrong.',
    badRows > 0 && `${counted(badRows, 'line')} of this page had faults in the original already.`,
    ...notices.map((notice) => `Note: ${notice}.`),
  ].filter((text) => text !== false);
}
