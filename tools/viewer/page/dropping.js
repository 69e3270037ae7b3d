// The files in what is dropped on the page, which may hold folders.

/** @import {Job} from './jobs.js' */

/** @typedef {{path: string, file: File}} Entry A path with a slash in it comes from a folder. */

/** @param {Iterable<File>} files */
export function entriesOf(files) {
  return [...files].map((file) => ({path: file.webkitRelativePath || file.name, file}));
}

/**
 * @param {FileSystemEntry} entry
 * @returns {AsyncGenerator<Entry>}
 */
async function* walkEntry(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) =>
      /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
    );
    yield {path: entry.fullPath.slice(1), file};
    return;
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const read = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await read(); batch.length > 0; batch = await read()) {
    for (const inner of batch) yield* walkEntry(inner);
  }
}

/**
 * @param {FileSystemHandle | Promise<FileSystemHandle>} promised
 * @param {string} folder
 * @returns {AsyncGenerator<Entry>}
 */
async function* walkHandle(promised, folder = '') {
  const handle = await promised;
  const path = folder + handle.name;
  if (handle instanceof FileSystemFileHandle) yield {path, file: await handle.getFile()};
  if (handle instanceof FileSystemDirectoryHandle) {
    for await (const inner of handle.values()) yield* walkHandle(inner, `${path}/`);
  }
}

/**
 * Chromium lets a page from the disk read a folder only through a handle, which others do not give.
 * @param {DataTransferItem & {getAsFileSystemHandle?(): Promise<FileSystemHandle>}} item
 */
function walk(item) {
  const entry = item.webkitGetAsEntry();
  if (!entry?.isDirectory) return entriesOf([item.getAsFile()].filter((file) => file !== null));
  return item.getAsFileSystemHandle ? walkHandle(item.getAsFileSystemHandle()) : walkEntry(entry);
}

/**
 * @param {DataTransfer} dropped
 * @param {Job} job
 */
export async function droppedEntries(dropped, job) {
  const entries = [];
  // The items last only until the first wait.
  for (const item of [...dropped.items].map(walk)) {
    for await (const entry of item) {
      job.signal.throwIfAborted();
      entries.push(entry);
    }
  }
  return entries;
}
