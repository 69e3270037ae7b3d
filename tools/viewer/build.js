// Makes the viewer one file. Takes the folder of the WebAssembly build, and writes the page there.

import {createHash} from 'node:crypto';
import {readdirSync, readFileSync, writeFileSync} from 'node:fs';
import {basename, dirname, join, resolve} from 'node:path';
import {fileURLToPath} from 'node:url';
import {gzipSync} from 'node:zlib';
import {buildSync} from 'esbuild';

const HERE = dirname(fileURLToPath(import.meta.url));
const PDF_JS = join(HERE, 'node_modules/pdfjs-dist');
const built = resolve(process.argv[2]);

// Other fonts that a PDF leaves out are the system's.
const PDF_FILES = [
  'standard_fonts/FoxitSymbol.pfb',
  'standard_fonts/FoxitDingbats.pfb',
  'wasm/jbig2.wasm',
  'wasm/openjpeg.wasm',
  ...readdirSync(join(PDF_JS, 'cmaps'))
    .filter((name) => name.endsWith('.bcmap'))
    .map((name) => `cmaps/${name}`),
];

const LICENCES = {
  'pdf.js': join(PDF_JS, 'LICENSE'),
  'Character maps': join(PDF_JS, 'cmaps/LICENSE'),
  'Symbol fonts': join(PDF_JS, 'standard_fonts/LICENSE_FOXIT'),
  'JBIG2 decoder': join(PDF_JS, 'wasm/LICENSE_JBIG2'),
  'JBIG2 decoder in pdf.js': join(PDF_JS, 'wasm/LICENSE_PDFJS_JBIG2'),
  'OpenJPEG': join(PDF_JS, 'wasm/LICENSE_OPENJPEG'),
  'OpenJPEG in pdf.js': join(PDF_JS, 'wasm/LICENSE_PDFJS_OPENJPEG'),
  'Zstandard': join(built, 'zstd/LICENSE'),
  'Highway': '/usr/share/doc/libhwy-dev/copyright',
  'JSON for Modern C++': '/usr/share/doc/nlohmann-json3-dev/copyright',
  'Emscripten': '/usr/share/doc/emscripten/copyright',
};

/**
 * A page from the disk can start no module as a worker, so each becomes a plain script.
 * @param {string} entry
 */
function bundle(entry) {
  const {outputFiles} = buildSync({
    entryPoints: [resolve(HERE, entry)],
    bundle: true,
    minify: true,
    write: false,
    target: ['chrome110', 'firefox115', 'safari17'],
    alias: {decoder: join(built, 'bin/decoder.js')},
    define: {'import.meta.url': '""'},
  });
  return outputFiles[0].text;
}

/** @param {string} code */
function inline(code) {
  if (/<\/script|<\/style|<!--/i.test(code)) throw new Error('This code would end its element');
  return code;
}

const assets = {
  'decoder.wasm': readFileSync(join(built, 'bin/decoder.wasm')),
  'worker.js': bundle('worker/main.js'),
  'pdf.worker.js': bundle(join(PDF_JS, 'legacy/build/pdf.worker.mjs')),
  'pdf.renderer.js': bundle(join(PDF_JS, 'legacy/build/pdf.renderer.mjs')),
  'licences.txt': Object.entries(LICENCES)
    .map(([part, path]) => `==== ${part} ====\n\n${readFileSync(path, 'utf8')}\n`)
    .join('\n'),
  ...Object.fromEntries(
    PDF_FILES.map((path) => [basename(path), readFileSync(join(PDF_JS, path))]),
  ),
};
const script = inline(bundle('page/main.js'));

/** @type {Record<string, string>} */
const parts = {
  style: inline(bundle('page/style.css')),
  script,
  hash: `sha256-${createHash('sha256').update(script).digest('base64')}`,
  assets: Object.entries(assets)
    .map(
      ([name, contents]) =>
        `<script type="application/gzip" id="asset:${name}">${gzipSync(contents).toString('base64')}</script>`,
    )
    .join('\n'),
};
const page = readFileSync(join(HERE, 'page/viewer.html'), 'utf8').replace(
  /@(\w+)@/g,
  (_, name) => parts[name],
);
writeFileSync(join(built, 'qcodec-viewer.html'), page);
