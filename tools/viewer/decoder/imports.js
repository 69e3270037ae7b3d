// What host.cpp asks of the worker. Only this library code sees the module's memory, so the module
// need export no view of it.

mergeInto(LibraryManager.library, {
  viewer_read: function (offset, bytes, size) {
    return Module['host']['read'](offset, HEAPU8.subarray(bytes, bytes + size));
  },
  viewer_give: function (bytes, size) {
    Module['host']['give'](HEAPU8.slice(bytes, bytes + size));
  },
  viewer_take_back: function () {
    Module['host']['takeBack']();
  },
  viewer_reply: function (json, size) {
    Module['host']['reply'](HEAPU8.slice(json, json + size));
  },
  viewer_report: function (stage, share) {
    Module['host']['report'](stage, share);
  },
});
