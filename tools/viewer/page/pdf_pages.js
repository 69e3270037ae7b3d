// A PDF's own pages, drawn by pdf.js. It gets no sandbox, and no layer for links and forms, so
// nothing in a document runs or leads anywhere.

import {
  getDocument,
  GlobalWorkerOptions,
  PasswordResponses,
  PDFWorker,
  PixelsPerInch,
  TextLayer,
  VerbosityLevel,
} from 'pdfjs-dist/legacy/build/pdf.mjs';
import {asset, startWorker} from './assets.js';
import {ask, element, field} from './elements.js';
import {Stopped} from './jobs.js';
import {Refusal} from './wording.js';

/** @import {PDFDocumentProxy, PDFPageProxy} from 'pdfjs-dist' */
/** @import {Job} from './jobs.js' */
/** @import {Page, Pages} from './types.js' */

const ORIENTATIONS = [1, 6, 3, 8]; // For each quarter turn.

// pdf.js finds this limit by trial, which takes as long as decoding a large scan. Only phones and
// tablets need that.
const MOST_CANVAS_BYTES = matchMedia('(any-pointer: coarse)').matches ? -1 : 4 * 2 ** 27;

// Character maps, symbol fonts and image decoders come from the page itself.
class PackedFiles {
  /** @param {{filename: string}} request */
  async fetch({filename}) {
    return new Uint8Array(await asset(filename));
  }
}

/** @param {boolean} again */
async function askPassword(again) {
  element('wrong-password').hidden = !again;
  const given = await ask('password-dialog');
  const {value} = field('password');
  field('password').value = '';
  return given ? value : null;
}

/**
 * @param {PDFPageProxy} proxy
 * @returns {Page}
 */
function pageOf(proxy) {
  const viewport = proxy.getViewport({scale: PixelsPerInch.PDF_TO_CSS_UNITS, rotation: 0});
  const {width, height} = viewport;
  return {
    width,
    height,
    orientation: ORIENTATIONS[proxy.rotate / 90],
    widthInInches: width / PixelsPerInch.CSS,

    async layText(container) {
      container.style.setProperty('--point', String(viewport.scale * proxy.userUnit));
      const layer = new TextLayer({
        textContentSource: proxy.streamTextContent(),
        container,
        viewport,
      });
      await layer.render();
      return layer;
    },

    async draw(canvas, tile, job) {
      job.signal.throwIfAborted();
      const scale = tile.across / width;
      const task = proxy.render({
        canvas,
        viewport: viewport.clone({scale: viewport.scale * scale}),
        transform: [1, 0, 0, tile.down / height / scale, -tile.x, -tile.y],
      });
      try {
        await job.wait(task.promise);
      } catch (error) {
        if (!(error instanceof Stopped))
          throw new Refusal('This page of the PDF has a fault, and cannot be drawn.');
        task.cancel();
        throw error;
      }
    },

    // pdf.js passes over an image that it cannot decode, and keeps null in its place.
    warnings: () =>
      [...proxy.objs].some(([, image]) => image === null)
        ? ['A picture on this page cannot be read, and is left out.']
        : [],

    release: () => void proxy.cleanup(),
  };
}

/** @implements {Pages} */
export class PdfPages {
  count = 0;
  // They start while the PDF is being restored. One parses, and one draws.
  #workers = Promise.all([startWorker('pdf.worker.js'), startWorker('pdf.renderer.js')]);
  /** @type {ReturnType<typeof getDocument> | undefined} */
  #loading;
  /** @type {PDFDocumentProxy | undefined} */
  #document;

  /**
   * @param {Blob} pdf
   * @param {Job} job
   */
  async load(pdf, job) {
    const [[parser, renderer], data] = await job.wait(
      Promise.all([this.#workers, pdf.arrayBuffer()]),
    );
    const verbosity = VerbosityLevel.ERRORS;
    GlobalWorkerOptions.rendererPorts = [renderer];
    const worker = PDFWorker.create({port: parser, verbosity});
    const loading = (this.#loading = getDocument({
      data,
      worker,
      verbosity,
      BinaryDataFactory: PackedFiles,
      useWorkerFetch: false,
      canvasMaxAreaInBytes: MOST_CANVAS_BYTES,
    }));
    loading.onPassword = async (
      /** @type {(password: string) => void} */ give,
      /** @type {number} */ reason,
    ) => {
      const password = await askPassword(reason === PasswordResponses.INCORRECT_PASSWORD);
      if (password === null) job.stop(true);
      else give(password);
    };
    const loaded = loading.promise.catch(() => {
      throw new Refusal(
        'This PDF has a fault, and cannot be shown. Save it, and try a PDF reader.',
      );
    });
    this.#document = await job.wait(loaded);
    this.count = this.#document.numPages;
  }

  /**
   * @param {number} number
   * @param {Job} job
   */
  async page(number, job) {
    return pageOf(
      await job.wait(
        this.#proxy(number).catch(() => {
          throw new Refusal('This page of the PDF is missing, or cannot be read.');
        }),
      ),
    );
  }

  /** @param {number} number */
  async text(number) {
    const content = await this.#proxy(number).then(
      (proxy) => proxy.getTextContent(),
      () => null,
    );
    return content?.items.filter((item) => 'str' in item) ?? [];
  }

  // A worker that is busy gets little time to tidy up.
  async close() {
    await Promise.race([
      this.#loading?.destroy().catch(() => {}),
      new Promise((resolve) => setTimeout(resolve, 500)),
    ]);
    for (const worker of await this.#workers) worker.terminate();
  }

  /** @param {number} number */
  #proxy(number) {
    return /** @type {PDFDocumentProxy} */ (this.#document).getPage(number + 1);
  }
}
