/* A .qci as a libtiff handle. In a program that reads TIFF, call qcodec_tiff_open in place of
 * TIFFOpen, and link both libraries. */

#ifndef QCODEC_TIFF_H
#define QCODEC_TIFF_H

/* NOLINTBEGIN(modernize-*): this is C. */

#include <qcodec/qcodec.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

/* Takes any other file, and any mode but reading, to TIFFOpen. A .qci is decoded at once into a
 * TIFF in memory: its source, with every tag, if that was a TIFF. Failures go to libtiff's error
 * handler, and give NULL. Close the result with TIFFClose. */
static inline TIFF* qcodec_tiff_open(const char* name, const char* mode);

/* The same for an open document, which need not outlive the result. `name` is for messages. */
static inline TIFF* qcodec_tiff_open_document(const qcodec_document* document, const char* name,
                                              const char* mode);

/* ---- The rest of this file is not part of the interface. ---- */

typedef struct {
  qcodec_buffer* bytes;
  toff_t position;
} qcodec_tiff_file_;

static inline toff_t qcodec_tiff_size_(thandle_t handle) {
  return qcodec_buffer_size(((qcodec_tiff_file_*)handle)->bytes);
}

static inline tmsize_t qcodec_tiff_read_(thandle_t handle, void* to, tmsize_t wanted) {
  qcodec_tiff_file_* const file = (qcodec_tiff_file_*)handle;
  const toff_t size = qcodec_tiff_size_(handle);
  if (wanted <= 0 || file->position >= size) return 0;
  if ((toff_t)wanted > size - file->position) wanted = (tmsize_t)(size - file->position);
  memcpy(to, qcodec_buffer_data(file->bytes) + file->position, (size_t)wanted);
  file->position += (toff_t)wanted;
  return wanted;
}

static inline tmsize_t qcodec_tiff_write_(thandle_t handle, void* from, tmsize_t size) {
  (void)handle, (void)from, (void)size;
  return -1;
}

static inline toff_t qcodec_tiff_seek_(thandle_t handle, toff_t offset, int whence) {
  qcodec_tiff_file_* const file = (qcodec_tiff_file_*)handle;
  if (whence == SEEK_CUR) offset += file->position;
  if (whence == SEEK_END) offset += qcodec_tiff_size_(handle);
  return file->position = offset;
}

static inline int qcodec_tiff_close_(thandle_t handle) {
  qcodec_buffer_destroy(((qcodec_tiff_file_*)handle)->bytes);
  free(handle);
  return 0;
}

static inline int qcodec_tiff_is_reading_(const char* mode) {
  return mode[0] == 'r' && mode[1] != '+';
}

static inline TIFF* qcodec_tiff_open_document(const qcodec_document* document, const char* name,
                                              const char* mode) {
  qcodec_tiff_file_* const file = (qcodec_tiff_file_*)calloc(1, sizeof *file);
  TIFF* tiff = NULL;
  if (!file) {
    TIFFError(name, "%s", "out of memory");
    return NULL;
  }
  if (!qcodec_tiff_is_reading_(mode)) {
    TIFFError(name, "%s", "a .qci can only be read");
  } else if (qcodec_document_to_tiff(document, &file->bytes) != QCODEC_OK) {
    TIFFError(name, "%s", qcodec_last_error());
  } else {
    tiff = TIFFClientOpen(name, mode, file, qcodec_tiff_read_, qcodec_tiff_write_,
                          qcodec_tiff_seek_, qcodec_tiff_close_, qcodec_tiff_size_, NULL, NULL);
  }
  if (!tiff) qcodec_tiff_close_(file);
  return tiff;
}

static inline TIFF* qcodec_tiff_open(const char* name, const char* mode) {
  FILE* const stream = qcodec_tiff_is_reading_(mode) ? fopen(name, "rb") : NULL;
  char signature[4] = {0};
  qcodec_document* document = NULL;
  TIFF* tiff = NULL;
  if (stream) {
    if (fread(signature, sizeof signature, 1, stream) != 1) signature[0] = 0;
    fclose(stream);
  }
  if (memcmp(signature, "\211QCI", sizeof signature) != 0) return TIFFOpen(name, mode);
  if (qcodec_document_open_file(name, NULL, &document) == QCODEC_OK) {
    tiff = qcodec_tiff_open_document(document, name, mode);
  } else {
    TIFFError("qcodec_tiff_open", "%s", qcodec_last_error());
  }
  qcodec_document_destroy(document);
  return tiff;
}

/* NOLINTEND(modernize-*) */

#endif
