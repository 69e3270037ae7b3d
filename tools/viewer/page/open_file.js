// A .qci that is open: what it holds, its pages and its source.

import {Decoder} from './decoder.js';
import {formatNamed, formatOfBlob, formatOfStart, hasQciName} from './formats.js';
import {ImagePages} from './image_pages.js';
import {Stopped} from './jobs.js';
import {PdfPages} from './pdf_pages.js';
import {notQci, Refusal} from './wording.js';

/** @import {Contents, Damage, Source} from '../protocol.js' */
/** @import {Job} from './jobs.js' */
/** @import {Pages} from './types.js' */

// A file that has lost its start is known only by searching it, which takes its time.
const MOST_TO_SEARCH = 64 << 20;

export class OpenFile {
  /** @type {Contents | undefined} */
  contents;
  /** @type {Damage | undefined} */
  damage;
  showsPdf = false;
  #decoder;
  #restorer; // A worker of its own, so that reading goes on meanwhile.
  /** @type {PdfPages | undefined} */
  #pdf;
  /** @type {Source | undefined} */
  #source;
  #isClosed = false;

  /**
   * @param {File} file
   * @param {() => void} onNews Hears when `contents` or `damage` has changed.
   */
  constructor(file, onNews) {
    this.file = file;
    this.onNews = () => this.#isClosed || onNews();
    const onDamage = (/** @type {Damage} */ damage) => {
      this.damage = damage;
      this.onNews();
    };
    this.#decoder = new Decoder(file, onDamage);
    this.#restorer = new Decoder(file, onDamage);
  }

  /** The source's. */
  get format() {
    return formatOfStart(this.contents?.sourceStart ?? []) ?? formatNamed(this.contents?.format);
  }

  get hasSource() {
    const {promise, format, sourceStart = []} = this.contents ?? {};
    return promise ? promise !== 'same pels' : Boolean(format) || sourceStart.length > 0;
  }

  /**
   * @param {Job} job
   * @returns {Promise<Pages>}
   */
  async open(job) {
    const {pages} = (this.contents = await this.#readContents(job));
    this.showsPdf = this.format?.name === 'PDF' && this.hasSource;
    this.onNews();
    if (this.showsPdf) {
      try {
        return await this.#openPdf(job);
      } catch (error) {
        // Its scans may outlast the objects that put them on pages.
        if (error instanceof Stopped || !this.damage || pages === 0) throw error;
        this.showsPdf = false;
        this.onNews();
      }
    }
    if (pages > 0 || this.format?.isPicture)
      return new ImagePages(this.#decoder, Math.max(pages, 1));
    if (!this.hasSource) throw new Refusal('Nothing in this file can be read.');
    const kind = this.format ? `a ${this.format.name} file, which` : 'a file of a kind that';
    throw new Refusal(
      `This holds ${kind} the viewer cannot show. Save the original, and open that in another program.`,
    );
  }

  /** @param {Job} job */
  async source(job) {
    if (this.#source) return this.#source;
    try {
      return await this.#restorer.ask('source', {}, job);
    } finally {
      this.#restorer.stop();
    }
  }

  close() {
    this.#isClosed = true;
    this.#decoder.stop();
    this.#restorer.stop();
    this.#pdf?.close();
  }

  /** @param {Job} job */
  async #openPdf(job) {
    this.#pdf = new PdfPages();
    this.#source = await this.#decoder.ask('source', {}, job);
    this.#decoder.stop();
    job.report(0, 'Reading the PDF');
    await this.#pdf.load(this.#source.blob, job);
    return this.#pdf;
  }

  /** @param {Job} job */
  async #readContents(job) {
    const format = await job.wait(formatOfBlob(this.file));
    if (format?.name === '.qci') return this.#decoder.ask('open', {}, job);
    if (this.file.size === 0) throw new Refusal('This file is empty.');
    // A PDF's signature may lie anywhere near the start, and so within a .qci that has lost its own.
    const isNamedSo = hasQciName(this.file.name);
    const mayBeQci = format
      ? format.name === 'PDF' && isNamedSo
      : isNamedSo || this.file.size <= MOST_TO_SEARCH;
    const contents = mayBeQci && (await this.#decoder.ask('open', {}, job));
    if (contents && (contents.format || contents.pages > 0)) return contents;
    throw new Refusal(notQci(format));
  }
}
