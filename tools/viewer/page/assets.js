// The files that build.js has packed into the page.

import {element} from './elements.js';

/** @param {string} text */
function fromBase64(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; ++i) bytes[i] = letters.charCodeAt(i);
  return bytes;
}

/** @param {string} name */
export async function asset(name) {
  const packed = new Blob([fromBase64(element(`asset:${name}`).textContent)]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

/** @type {Map<string, Promise<string>>} */
const addresses = new Map();

/** @param {string} name */
export async function startWorker(name) {
  const address =
    addresses.get(name) ??
    asset(name).then((code) => URL.createObjectURL(new Blob([code], {type: 'text/javascript'})));
  addresses.set(name, address);
  return new Worker(await address);
}
