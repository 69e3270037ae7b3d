// What kind of file some bytes are, and what to call a source.

/**
 * @typedef {object} Format
 * @property {string} name As the library has it, if it does.
 * @property {RegExp} start Matches the first bytes, read as Latin-1.
 * @property {string} extension
 * @property {boolean} [holdsFiles]
 * @property {boolean} [isPicture] Which browsers show.
 */

/** @type {Format[]} */
const FORMATS = [
  {name: '.qci', start: /^\x89QCI/, extension: 'qci'},
  {name: 'ZIP', start: /^PK\x03\x04/, extension: 'zip', holdsFiles: true},
  {name: 'tar', start: /^.{257}ustar/s, extension: 'tar', holdsFiles: true},
  {name: 'gzip', start: /^\x1F\x8B/, extension: 'gz', holdsFiles: true},
  {name: '7-Zip', start: /^7z\xBC\xAF/, extension: '7z', holdsFiles: true},
  {name: 'RAR', start: /^Rar!\x1A/, extension: 'rar', holdsFiles: true},
  {name: 'TIFF', start: /^(II[*+]\0|MM\0[*+])/, extension: 'tif'},
  {name: 'PNG', start: /^\x89PNG/, extension: 'png', isPicture: true},
  {name: 'JPEG', start: /^\xFF\xD8\xFF/, extension: 'jpg', isPicture: true},
  {name: 'GIF', start: /^GIF8[79]a/, extension: 'gif', isPicture: true},
  {name: 'WebP', start: /^RIFF.{4}WEBP/s, extension: 'webp', isPicture: true},
  {name: 'AVIF', start: /^.{4}ftypavif/s, extension: 'avif', isPicture: true},
  {name: 'BMP', start: /^BM.{13}\0\0\0/s, extension: 'bmp', isPicture: true},
  {name: 'JPEG 2000', start: /^\0\0\0\x0CjP {2}/, extension: 'jp2'},
  {name: 'JPEG 2000', start: /^\xFF\x4F\xFF\x51/, extension: 'j2k'},
  {name: 'PNM', start: /^P[14]\s/, extension: 'pbm'},
  {name: 'PNM', start: /^P[25]\s/, extension: 'pgm'},
  {name: 'PNM', start: /^P[36]\s/, extension: 'ppm'},
  {name: 'PNM', start: /^P7\s/, extension: 'pam'},
  {name: 'PDF', start: /%PDF-/, extension: 'pdf'},
];

/** @param {Iterable<number>} start */
export function formatOfStart(start) {
  const letters = String.fromCharCode(...start);
  return FORMATS.find((format) => format.start.test(letters));
}

/** @param {Blob} blob */
export async function formatOfBlob(blob) {
  return formatOfStart(new Uint8Array(await blob.slice(0, 1024).arrayBuffer()));
}

export const formatNamed = (/** @type {string | undefined} */ name) =>
  FORMATS.find((format) => format.name === name);

export const hasQciName = (/** @type {string} */ name) => /\.qci$/i.test(name);

// Three digits number the pages of a fax. Other numbers are more likely the end of a date.
const EXTENSION = /\.(\d{3}|(?=\d*[a-z])[a-z\d]{1,8})$/i;

/**
 * A .qci is named after its source, unless someone has renamed it.
 * @param {string} qciName
 * @param {Format} [format] The source's.
 */
export function sourceName(qciName, format) {
  const name =
    (hasQciName(qciName) ? qciName.slice(0, -4) : qciName.replace(EXTENSION, '')) || 'original';
  const [extension = format ? `.${format.extension}` : ''] = name.match(EXTENSION) ?? [];
  return {stem: name.replace(EXTENSION, ''), extension};
}
