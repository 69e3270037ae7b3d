/* qcodec: lossless compression of bilevel, gray and colour images. This is the C interface.
 *
 * - A function that can fail returns a qcodec_status; qcodec_last_error() then gives the cause.
 * - A handle is returned through the last parameter, which is set to NULL on failure. Each kind has
 *   a _destroy function, which accepts NULL.
 * - A handle that is passed as const may be used by several threads at once.
 * - Wherever options are taken, NULL gives the defaults.
 * - Pages count from 0.
 *
 * Later versions only add: functions, constants, and fields at the end of qcodec_image_info. */

#ifndef QCODEC_QCODEC_H
#define QCODEC_QCODEC_H

/* NOLINTBEGIN(modernize-*): this is C. */

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define QCODEC_API __attribute__((visibility("default")))
#else
#define QCODEC_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The library's version, such as "1.0.0". */
QCODEC_API const char* qcodec_version(void);

/* ---- Errors ---- */

typedef int32_t qcodec_status;
enum {
  QCODEC_OK = 0,
  QCODEC_ERROR_ARGUMENT = 1,    /* The call asks for something that cannot work. */
  QCODEC_ERROR_DAMAGED = 2,     /* The data is broken or cut short. */
  QCODEC_ERROR_UNSUPPORTED = 3, /* The data is sound, but of a kind that cannot be handled. */
  QCODEC_ERROR_LIMIT = 4,       /* A limit set in the options would be exceeded. */
  QCODEC_ERROR_IO = 5,          /* A file cannot be read or written, or exists already. */
  QCODEC_ERROR_MEMORY = 6,
  QCODEC_ERROR_INTERNAL = 7
};

/* The cause of this thread's latest failure, valid until its next one. Never NULL. */
QCODEC_API const char* qcodec_last_error(void);

/* What this thread's latest call to encode in memory, or to decode, restore or convert a document,
 * assumed, filled in or left out: a line for each notice, valid until the next such call. It names
 * pages from 1, as the command line does. Never NULL. */
QCODEC_API const char* qcodec_last_notices(void);

/* ---- Options ---- */

typedef struct qcodec_options qcodec_options;

typedef int32_t qcodec_option;
enum {
  /* Numbers. A switch is 0 or 1. */
  QCODEC_OPTION_THREADS = 1,        /* 0: one for each CPU. Default 1. Never changes the bytes. */
  QCODEC_OPTION_MAX_PAGE_BYTES = 2, /* Of raw pels. Default 2 GiB. */
  QCODEC_OPTION_MAX_PAGES = 3,      /* Default 1,000,000. */
  QCODEC_OPTION_BEST = 4,           /* Smallest files, much more slowly. Default 0. */
  QCODEC_OPTION_MATCHING = 5,       /* Let BEST match glyphs and pages. Default 1. */
  QCODEC_OPTION_EXACT = 6,          /* Changes nothing: the same file is the default. */
  QCODEC_OPTION_VERIFY = 7,         /* Decode again after encoding. Default 1. */
  QCODEC_OPTION_FORCE = 8,          /* Replace an existing output file. Default 0. */
  QCODEC_OPTION_SALVAGE = 9,        /* For qcodec_decode_file: write what is intact. Default 0. */
  QCODEC_OPTION_FIRST_PAGE = 10,    /* For qcodec_decode_file. Once either of these two is set, */
  QCODEC_OPTION_PAGE_COUNT = 11,    /* only those pages are written. Defaults 0 and 1. */
  QCODEC_OPTION_ALL = 12,           /* Take any source, as bytes where it must be. Default 0. */
  QCODEC_OPTION_PELS_ONLY = 13,     /* Keep the pages, and not the source's bytes. Default 0. */
  QCODEC_OPTION_GROUP = 14,         /* With BEST, most pages that learn together. Default 16. */
  QCODEC_OPTION_PROTECT = 15,       /* Parity to add, in per cent, up to 100. Default 0. */
  QCODEC_OPTION_MAX_PELS = 16,      /* In all of a file's pages. Default 2^40. */
  QCODEC_OPTION_DPI = 20,           /* For PDF pages that are drawn. Default 0: their scans'. */

  /* For archives. Switches, 0 by default. */
  QCODEC_OPTION_UPDATE = 30,    /* Code new and changed sources, and keep the earlier versions. */
  QCODEC_OPTION_SETUID = 31,    /* Restore set-user-ID bits and capabilities too. */
  QCODEC_OPTION_RECURSIVE = 32, /* Remove a folder with all in it. */
  QCODEC_OPTION_PURGE = 33,     /* Delete every version of what is removed, for good. */

  /* Names, as on the command line. Default NULL: chosen for each page. */
  QCODEC_OPTION_MODEL = 100,
  QCODEC_OPTION_CODER = 101,

  /* For qcodec_decode_file, such as "png". Default NULL: by the output's extension. */
  QCODEC_OPTION_FORMAT = 102
};

QCODEC_API qcodec_status qcodec_options_create(qcodec_options** options);
QCODEC_API qcodec_status qcodec_options_set(qcodec_options* options, qcodec_option option,
                                            uint64_t value);
QCODEC_API qcodec_status qcodec_options_set_name(qcodec_options* options, qcodec_option option,
                                                 const char* value);

/* For qcodec_decode_file: only these pages, in this order, in place of FIRST_PAGE and PAGE_COUNT.
 * A count of 0 stands for all pages. */
QCODEC_API qcodec_status qcodec_options_set_pages(qcodec_options* options, const size_t* pages,
                                                  size_t count);

/* Likewise, but a PDF's own pages, as a PDF reader counts them: `qcodec decode --pdf-page`. */
QCODEC_API qcodec_status qcodec_options_set_pdf_pages(qcodec_options* options, const size_t* pages,
                                                      size_t count);

QCODEC_API void qcodec_options_destroy(qcodec_options* options);

/* ---- Buffers: bytes that the library returns ---- */

typedef struct qcodec_buffer qcodec_buffer;

/* A zero follows the bytes, uncounted, so that JSON can be used as a C string. */
QCODEC_API const uint8_t* qcodec_buffer_data(const qcodec_buffer* buffer);
QCODEC_API size_t qcodec_buffer_size(const qcodec_buffer* buffer);
QCODEC_API void qcodec_buffer_destroy(qcodec_buffer* buffer);

/* ---- Images: one page's samples in memory ---- */

typedef struct qcodec_image qcodec_image;

/* Samples of 16 bits are in the machine's byte order, and need no alignment. */
typedef int32_t qcodec_sample_type;
enum {
  QCODEC_NO_SAMPLES = 0, /* Of a page whose samples the call cannot give. */
  QCODEC_BITS = 1,       /* 8 pels a byte, the leftmost in the top bit. Spare bits do not count. */
  QCODEC_UINT8 = 2,
  QCODEC_UINT16 = 3,
  QCODEC_INT8 = 4,
  QCODEC_INT16 = 5
};

enum { QCODEC_MIN_IS_BLACK = 0, QCODEC_MIN_IS_WHITE = 1, QCODEC_PALETTE = 2 };

/* RGB has three colours. CMYK has four, and the more ink, the higher the sample. */
enum { QCODEC_GRAY = 0, QCODEC_RGB = 1, QCODEC_CMYK = 2 };

enum {
  QCODEC_NO_RESOLUTION = 0,
  QCODEC_PER_INCH = 1,
  QCODEC_PER_CENTIMETRE = 2,
  QCODEC_PER_METRE = 3,
  QCODEC_ASPECT_ONLY = 4
};

/* Start from QCODEC_IMAGE_INFO_INIT. To create an image, only the first three fields after
 * struct_size are needed. */
typedef struct qcodec_image_info {
  uint32_t struct_size;
  uint32_t width; /* Width and height are 1 to 2^30. */
  uint32_t height;
  qcodec_sample_type type;
  uint32_t max_sample;      /* 4095 for 12 bits, 2047 if they are signed. 0: all the type holds. */
  int32_t photometric;      /* QCODEC_MIN_IS_BLACK, ... */
  uint32_t orientation;     /* 1 to 8, as in TIFF. 0 stands for 1. Samples are never turned. */
  int32_t resolution_unit;  /* QCODEC_NO_RESOLUTION, ... */
  uint32_t x_resolution[2]; /* Pels per unit: numerator, denominator. */
  uint32_t y_resolution[2];
  uint32_t palette_size; /* Only decoded images have a palette. */
  uint32_t has_alpha;    /* Of new images, only RGB may. */
  int32_t colour_space;  /* QCODEC_GRAY, ... With a palette too, it is QCODEC_GRAY. */
} qcodec_image_info;

#define QCODEC_IMAGE_INFO_INIT \
  { sizeof(qcodec_image_info), 0, 0, 0, 0, 0, 0, 0, {0, 0}, {0, 0}, 0, 0, 0 }

/* Below, rows start `stride` bytes apart in a buffer of `size` bytes. A stride of 0 means no gaps.
 * Nothing between the rows is read or written. */

/* Copies the samples. One above max_sample is refused, never masked. QCODEC_UINT8 with a max_sample
 * of 1 gives a bilevel image. In colour, each pel has its samples together, with any alpha last. */
QCODEC_API qcodec_status qcodec_image_create(const qcodec_image_info* info, const void* samples,
                                             size_t stride, size_t size, qcodec_image** image);

QCODEC_API qcodec_status qcodec_image_get_info(const qcodec_image* image, qcodec_image_info* info);

/* `type` must be the image's own, but QCODEC_BITS may also be read as QCODEC_UINT8, 0 or 1.
 * qcodec_image_read gives one plane, so it refuses a colour image. */
QCODEC_API qcodec_status qcodec_image_read(const qcodec_image* image, qcodec_sample_type type,
                                           void* samples, size_t stride, size_t size);
QCODEC_API qcodec_status qcodec_image_read_alpha(const qcodec_image* image, qcodec_sample_type type,
                                                 void* samples, size_t stride, size_t size);

/* Of any image: each pel's colours, and then its alpha if it has one. Bits that share a pel can be
 * read only as QCODEC_UINT8. */
QCODEC_API qcodec_status qcodec_image_read_pels(const qcodec_image* image, qcodec_sample_type type,
                                                void* samples, size_t stride, size_t size);

/* Writes red, green and blue, 0 to 65535, for each of palette_size entries. `count` is the room at
 * `values`, at least three times palette_size. */
QCODEC_API qcodec_status qcodec_image_read_palette(const qcodec_image* image, uint16_t* values,
                                                   size_t count);

/* Makes the image QCODEC_MIN_IS_BLACK, by inverting it or looking up its palette. Fails, and leaves
 * it as it is, if colour or alpha would be lost. */
QCODEC_API qcodec_status qcodec_image_to_shades(qcodec_image* image);

/* Makes the image QCODEC_MIN_IS_BLACK, and gray or RGB, and keeps its alpha. CMYK is converted
 * without a profile. */
QCODEC_API qcodec_status qcodec_image_to_light(qcodec_image* image);

QCODEC_API void qcodec_image_destroy(qcodec_image* image);

/* ---- Encoding in memory ---- */

/* A .qci with a page for each image. */
QCODEC_API qcodec_status qcodec_encode_images(const qcodec_image* const* images, size_t count,
                                              const qcodec_options* options, qcodec_buffer** qci);

/* A .qci from the bytes of an image file. */
QCODEC_API qcodec_status qcodec_encode_source(const void* source, size_t size,
                                              const qcodec_options* options, qcodec_buffer** qci);

/* ---- Repairing in memory ---- */

/* Like `qcodec repair`: the .qci as it was first written, which is proved by verifying it. With
 * QCODEC_OPTION_PROTECT it gets that much parity instead of its own. Damage that cannot be mended
 * gives QCODEC_ERROR_DAMAGED. */
QCODEC_API qcodec_status qcodec_repair(const void* qci, size_t size, const qcodec_options* options,
                                       qcodec_buffer** repaired);

/* ---- Documents: a .qci open for reading ---- */

typedef struct qcodec_document qcodec_document;

/* The bytes are not copied, and must outlive the document. The options are copied. */
QCODEC_API qcodec_status qcodec_document_open(const void* qci, size_t size,
                                              const qcodec_options* options,
                                              qcodec_document** document);
QCODEC_API qcodec_status qcodec_document_open_file(const char* path, const qcodec_options* options,
                                                   qcodec_document** document);

QCODEC_API qcodec_status qcodec_document_page_count(const qcodec_document* document, size_t* count);

/* These two are for programs that take one plane. A colour page has QCODEC_NO_SAMPLES, and decoding
 * it fails. Decoding reads only that page. Its samples are as the source has them. */
QCODEC_API qcodec_status qcodec_document_page_info(const qcodec_document* document, size_t page,
                                                   qcodec_image_info* info);
QCODEC_API qcodec_status qcodec_document_decode(const qcodec_document* document, size_t page,
                                                qcodec_image** image);

/* The same for programs that take colour as well. */
QCODEC_API qcodec_status qcodec_document_page_info_in_colour(const qcodec_document* document,
                                                             size_t page, qcodec_image_info* info);
QCODEC_API qcodec_status qcodec_document_decode_in_colour(const qcodec_document* document,
                                                          size_t page, qcodec_image** image);

/* The pages above are a PDF's images. These three concern its own pages, and fail for any other
 * source. A page that is one plain image gives that image, upright and perhaps in colour. Any other
 * is drawn by the program pdftoppm at `dpi`, or with 0 at its scan's, and the notices say so. */
QCODEC_API qcodec_status qcodec_document_pdf_page_count(const qcodec_document* document,
                                                        size_t* count);
QCODEC_API qcodec_status qcodec_document_decode_pdf_page(const qcodec_document* document,
                                                         size_t page, uint32_t dpi,
                                                         qcodec_image** image);

/* A PDF of those pages, text and all. A count of 0 stands for all pages. */
QCODEC_API qcodec_status qcodec_document_copy_pdf_pages(const qcodec_document* document,
                                                        const size_t* pages, size_t count,
                                                        qcodec_buffer** pdf);

/* The source file, checked against its hash. A .qci made from images gives a TIFF. */
QCODEC_API qcodec_status qcodec_document_restore(const qcodec_document* document,
                                                 qcodec_buffer** source);

/* The source if that is a TIFF, and otherwise all pages as one. <qcodec/tiff.h> opens it. */
QCODEC_API qcodec_status qcodec_document_to_tiff(const qcodec_document* document,
                                                 qcodec_buffer** tiff);

/* Decodes everything and checks every checksum and hash. An error says if repairing can help. */
QCODEC_API qcodec_status qcodec_document_verify(const qcodec_document* document);

/* The promise, the source and the pages, as `qcodec info --json` gives them. */
QCODEC_API qcodec_status qcodec_document_describe(const qcodec_document* document,
                                                  qcodec_buffer** json);

QCODEC_API void qcodec_document_destroy(qcodec_document* document);

/* ---- Files ---- */

/* Like `qcodec encode`, `decode` and `repair` on one file: the output appears whole or not at all,
 * and its extension chooses the format to decode to. A NULL `output` gives the usual name. Unless
 * `report` is NULL it receives what --json prints, including what salvaging found `missing`. */
QCODEC_API qcodec_status qcodec_encode_file(const char* input, const char* output,
                                            const qcodec_options* options, qcodec_buffer** report);
QCODEC_API qcodec_status qcodec_decode_file(const char* input, const char* output,
                                            const qcodec_options* options, qcodec_buffer** report);
QCODEC_API qcodec_status qcodec_repair_file(const char* input, const char* output,
                                            const qcodec_options* options, qcodec_buffer** report);

/* ---- Archives: folders of .qci files under a manifest ---- */

/* Takes each line that --json would print, and for all but listing then that of --json-summary.
 * Calls come one at a time, from any thread. Any result but 0 stops the job, which can be run
 * again.
 *
 * Below, the listener may be NULL. A file that fails stops no other, but the function then returns
 * its error. qcodec_last_notices() gives the warnings that concern no one file. */
typedef int (*qcodec_listener)(const char* json, void* context);

/* Like `qcodec estimate --json`. */
QCODEC_API qcodec_status qcodec_archive_estimate(const char* source, const qcodec_options* options,
                                                 qcodec_buffer** json);

/* Like `qcodec encode -r --all`. It waits while another run has the archive. An update has the
 * archive's BEST and PROTECT unless those have been set, if only to 0. */
QCODEC_API qcodec_status qcodec_archive_encode(const char* source, const char* archive,
                                               const qcodec_options* options,
                                               qcodec_listener listener, void* context);

/* Like `qcodec verify -r`. Unless `against` is NULL, QCODEC_OK means that the sources in that
 * folder may be deleted. */
QCODEC_API qcodec_status qcodec_archive_verify(const char* archive, const char* against,
                                               const qcodec_options* options,
                                               qcodec_listener listener, void* context);

/* Like `qcodec decode -r`, `qcodec list` and `qcodec remove`. */
QCODEC_API qcodec_status qcodec_archive_decode(const char* archive, const char* output,
                                               const qcodec_options* options,
                                               qcodec_listener listener, void* context);
QCODEC_API qcodec_status qcodec_archive_list(const char* archive, qcodec_listener listener,
                                             void* context);
QCODEC_API qcodec_status qcodec_archive_remove(const char* archive, const char* const* paths,
                                               size_t count, const qcodec_options* options,
                                               qcodec_listener listener, void* context);

#ifdef __cplusplus
}
#endif

/* NOLINTEND(modernize-*) */

#endif
