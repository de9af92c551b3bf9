// Gets the files that the reader drops or picks. They are read in the page, and sent nowhere.

/** @typedef {{folder: string, file: File}} OpenedFile */

const MOST_FILES = 20000;

/** Hidden files, and lint's own overlays, are no maps. @param {string} path @returns {boolean} */
const isIgnored = (path) => /(^|\/)\.|\.overlay\.png$/.test(path);

/** @param {OpenedFile[]} files */
function checkCount(files) {
  if (files.length > MOST_FILES) throw new Error(`That is more than ${MOST_FILES} files. Open a smaller folder.`);
}

/** @param {FileList | File[]} list @returns {OpenedFile[]} */
export function pickedFiles(list) {
  const files = [...list]
    .filter((file) => !isIgnored(file.webkitRelativePath || file.name))
    .map((file) => ({ folder: file.webkitRelativePath.slice(0, -file.name.length - 1), file }));
  checkCount(files);
  return files;
}

/** @param {FileSystemEntry} entry @param {string} folder @param {OpenedFile[]} files */
async function addEntry(entry, folder, files) {
  if (isIgnored(entry.name)) return;
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    files.push({ folder, file });
    return checkCount(files);
  }
  const listing = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @returns {Promise<FileSystemEntry[]>} */
  const nextBatch = () => new Promise((resolve, reject) => listing.readEntries(resolve, reject));
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    for (const inner of batch) await addEntry(inner, folder ? `${folder}/${entry.name}` : entry.name, files);
  }
}

/** @param {FileSystemHandle} handle @param {string} folder @param {OpenedFile[]} files */
async function addHandle(handle, folder, files) {
  if (isIgnored(handle.name)) return;
  if (handle instanceof FileSystemFileHandle) {
    files.push({ folder, file: await handle.getFile() });
    return checkCount(files);
  }
  for await (const inner of /** @type {FileSystemDirectoryHandle} */ (handle).values())
    await addHandle(inner, folder ? `${folder}/${handle.name}` : handle.name, files);
}

/** Call it while the drop is being handled. @param {DataTransfer} transfer @returns {Promise<OpenedFile[]>} */
export async function droppedFiles(transfer) {
  /** @type {(DataTransferItem & {getAsFileSystemHandle?: () => Promise<FileSystemHandle | null>})[]} */
  const items = [...transfer.items];
  const dropped = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    // Chromium lists no entries for a page that was opened from a disk. Other browsers have no handles.
    return { entry, handle: entry?.isDirectory ? item.getAsFileSystemHandle?.() : undefined, file: item.getAsFile() };
  });
  /** @type {OpenedFile[]} */
  const files = [];
  for (const { entry, handle, file } of dropped) {
    const folder = await handle;
    if (folder) await addHandle(folder, "", files);
    else if (entry?.isDirectory) await addEntry(entry, "", files);
    else if (file) files.push(...pickedFiles([file]));
  }
  return files;
}
