// Runs the decoder off the main thread. Each request gets one reply with its `id`, after any number
// of messages of progress.

let file;
let page;
let progress = null;

// The decoder reads the file as it needs it, and that tells how far it has come.
const decoder = createDecoder({
  readFile(offset, bytes) {
    try {
      bytes.set(new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(offset, offset + bytes.length))));
      return true;
    } catch {
      return false;
    }
  },
  reportProgress: (share) => postMessage({id: progress, share}),
});

async function call(name, ...numbers) {
  const module = await decoder;
  return JSON.parse(module.UTF8ToString(module[name](...numbers)));
}

async function takeBytes(size) {
  const module = await decoder;
  const start = module._viewer_bytes() >>> 0;
  return module.HEAPU8.slice(start, start + size);
}

const actions = {
  open(request) {
    file = request.file;
    return call('_viewer_open', file.size);
  },

  async decode({id, number}) {
    progress = id;
    const start = performance.now();
    const about = await call('_viewer_decode', number);
    const milliseconds = performance.now() - start;
    if (about.error) return about;
    page = {...about, rows: await takeBytes(about.size)};
    const window = automaticWindow(page);
    return {...about, milliseconds, window, image: shade(page, window)};
  },

  shade: ({window}) => ({image: shade(page, window)}),

  png: async () => ({blob: await toPng(page)}),

  async source() {
    const about = await call('_viewer_source');
    return about.error ? about : {blob: new Blob([await takeBytes(about.size)])};
  },
};

// Requests are served in turn, and a page that is no longer wanted is not decoded.
let queue = Promise.resolve();
let latestDecode = 0;
onmessage = ({data: request}) => {
  if (request.action === 'decode') latestDecode = request.id;
  queue = queue.then(() => new Promise((resolve) => setTimeout(resolve))).then(async () => {
    const superseded = request.action === 'decode' && request.id !== latestDecode;
    let reply;
    try {
      reply = superseded ? {superseded} : await actions[request.action](request);
    } catch (error) {
      reply = {error: `This browser could not do it: ${error.message ?? error}.`};
    }
    postMessage({id: request.id, reply}, reply.image ? [reply.image.data.buffer] : []);
  });
};
