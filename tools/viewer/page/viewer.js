// The file that is open, and the commands that concern it as a whole.

import {ask, download, element, enable, expand, field} from './elements.js';
import {formatOfBlob, sourceName} from './formats.js';
import {Job, stopAll, Stopped} from './jobs.js';
import {say} from './messages.js';
import {OpenFile} from './open_file.js';
import {drawWhole} from './pictures.js';
import {askPages, clearPrintout, printPages} from './printing.js';
import {Reading} from './reading.js';
import {Sheet} from './sheet.js';
import {explain, fileWarnings} from './wording.js';

const SAVED_DPI = 300;

/**
 * @param {string} purpose
 * @param {Parameters<typeof explain>[1]} subject
 * @param {(job: Job) => Promise<void>} work
 */
export function runCommand(purpose, subject, work) {
  say('command');
  return new Job(purpose).run(
    work,
    (error) => error instanceof Stopped || say('command', explain(error, subject)),
  );
}

export class Viewer {
  /** @type {Reading | null} */
  reading = null;
  /** @type {OpenFile | null} */
  #opened = null;
  #isSaving = false;
  sheet = new Sheet({
    zoomed: () =>
      void (element('actual').textContent = `${Math.round(100 * this.sheet.zoom) || '<1'}%`),
    drawn: (page) => say('page', page.warnings().join(' ')),
    failed: (error) => this.reading?.fail(error),
  });

  /** @param {File} file */
  open(file) {
    this.#close();
    const opened = (this.#opened = new OpenFile(file, () => this.#describe(opened)));
    document.title = element('name').textContent = element('name').title = file.name;
    element('desk').focus();
    new Job('Opening the file').run(
      async (job) => {
        const pages = await opened.open(job);
        job.signal.throwIfAborted();
        const mayHaveMore = !opened.contents?.format;
        element('count').textContent = `${pages.count}${mayHaveMore ? '+' : ''}`;
        field('number').style.setProperty(
          '--digits',
          String(Math.max(2, String(pages.count).length)),
        );
        element('toggle-find').hidden = !pages.text;
        document.body.classList.add('has-pages');
        this.reading = new Reading(pages, this.sheet);
        this.reading.goTo(0);
      },
      (error) => {
        if (error instanceof Stopped)
          say('page', 'Opening was cancelled.', {label: 'Open it', run: () => this.open(file)});
        else say('page', explain(error, 'file'));
      },
    );
  }

  async saveOriginal() {
    const opened = this.#opened;
    if (!opened?.hasSource || this.#isSaving) return;
    this.#isSaving = true;
    await runCommand('Restoring the original', 'original', async (job) => {
      const {blob, whole} = await opened.source(job);
      const {stem, extension} = sourceName(
        opened.file.name,
        (await job.wait(formatOfBlob(blob))) ?? opened.format,
      );
      const name = `${stem}${whole ? '' : '.salvaged'}${extension}`;
      download(blob, name);
      say(
        'command',
        !whole
          ? `${name} is only what is left of the original, and cannot be checked.`
          : opened.contents?.promise === 'same file'
            ? `${name} is the original, byte for byte: its SHA-256 checksum agrees.`
            : `${name} has the original's pictures and tags, but is packed differently: this .qci does not hold its exact bytes.`,
      );
    });
    this.#isSaving = false;
  }

  async savePage() {
    const {page, orientation} = this.sheet;
    if (!page || !this.#opened || !this.reading) return;
    const name = `${sourceName(this.#opened.file.name).stem}.page${this.reading.number + 1}.png`;
    const shape = page.pels && !page.pels.areSquare ? await ask('shape-dialog') : 'exact';
    if (!shape) return;
    runCommand('Saving the page', 'page', async (job) => {
      download(
        await (page.pels?.png(orientation, shape === 'square', job) ??
          drawWhole(page, orientation, SAVED_DPI, job)),
        name,
      );
    });
  }

  async print() {
    const {reading} = this;
    const numbers = reading ? await askPages(reading.number, reading.pages.count) : [];
    if (reading && numbers.length > 0)
      runCommand('Preparing to print', 'page', (job) => printPages(reading, numbers, job));
  }

  #close() {
    stopAll(false);
    for (const dialog of document.querySelectorAll('dialog')) dialog.close();
    this.#opened?.close();
    this.#opened = this.reading = null;
    this.sheet.show(null);
    this.sheet.setZoom(null);
    clearPrintout();
    say('file');
    say('page');
    say('command');
    expand('toggle-find', false);
    element('info').textContent = element('found').textContent = '';
    element('welcome').hidden = element('levels').hidden = true;
    document.body.classList.remove('has-file', 'has-pages');
  }

  /** @param {OpenFile} opened */
  #describe({contents, damage, hasSource, showsPdf}) {
    if (!contents) return;
    document.body.classList.add('has-file');
    enable('save-original', hasSource);
    element('save-original').title = hasSource
      ? 'Save the file that this .qci was made from'
      : contents.promise
        ? 'This .qci holds only the pages, and not the file that they came from'
        : 'The file is too damaged for that';
    element('info').textContent =
      (contents.description && `file: ${contents.description}`) +
      (damage ? `damage: ${damage.cause}\n` : '');
    say('file', fileWarnings(contents, damage, showsPdf));
  }
}
