// What decoder.cpp asks of the worker.

mergeInto(LibraryManager.library, {
  viewer_read: function(offset, bytes, size) {
    return Module['readFile'](offset, HEAPU8.subarray(bytes, bytes + size));
  },
  viewer_progress: function(share) {
    Module['reportProgress'](share);
  },
});
