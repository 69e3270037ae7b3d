// The library reads in small pieces, and each read from a file is a round trip to the browser.

const BLOCK_SIZE = 1 << 20;
const MOST_BLOCKS = 16;

export class Blocks {
  #file;
  /** @type {Map<number, Uint8Array>} The latest comes last. */
  #kept = new Map();

  /** @param {Blob} file */
  constructor(file) {
    this.#file = file;
  }

  /**
   * @param {number} offset
   * @param {Uint8Array} bytes
   * @returns {boolean} False if the file has gone or changed.
   */
  read(offset, bytes) {
    try {
      for (let done = 0; done < bytes.length;) {
        const within = (offset + done) % BLOCK_SIZE;
        const piece = this.#block(offset + done - within).subarray(
          within,
          within + bytes.length - done,
        );
        if (piece.length === 0) return false;
        bytes.set(piece, done);
        done += piece.length;
      }
      return true;
    } catch {
      return false;
    }
  }

  /** @param {number} start */
  #block(start) {
    const block =
      this.#kept.get(start) ??
      new Uint8Array(
        new FileReaderSync().readAsArrayBuffer(this.#file.slice(start, start + BLOCK_SIZE)),
      );
    this.#kept.delete(start);
    this.#kept.set(start, block);
    const [oldest] = this.#kept.keys();
    if (this.#kept.size > MOST_BLOCKS) this.#kept.delete(oldest);
    return block;
  }
}
