// The C interface's documents.

#include "bindings/handles.h"
#include "container/wording.h"
#include "imageio/archive/repair.h"
#include "imageio/base/page_notices.h"
#include "imageio/base/printable.h"
#include "imageio/base/shades.h"
#include "imageio/convert/convert.h"
#include "imageio/convert/pdf_conversion.h"
#include "imageio/convert/qci_file.h"
#include "imageio/os/scratch_file.h"

using namespace qcodec;
using namespace qcodec::c_api;

namespace {

// What the caller is ready for.
enum class Taking : std::uint8_t { one_plane, colour };

// Opening must be quick, so it does not find out whether repairing would work.
QciFile open_document(const ByteSource& file, const Limits& limits) {
  try {
    return {file, limits};
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::damaged || !error.remedy().empty() || file.size() == 0) throw;
    throw Error(error.kind(), error.cause(), "`repair` may be able to mend it");
  }
}

}  // namespace

struct qcodec_document {
  qcodec_document(std::unique_ptr<ByteSource> source, const qcodec_options& options)
      : bytes(std::move(source)),
        qci(open_document(*bytes, options.job.encoding.limits)),
        threads(options.threads) {}

  const PageSource& pages_including(std::size_t page) const {
    const PageSource& pages = qci.pages();
    if (page >= pages.page_count()) {
      refuse("there is no page " + std::to_string(page),
             "the document has " + counted(pages.page_count(), "page") + ", counted from 0");
    }
    return pages;
  }

  void describe(std::size_t page, Taking taking, qcodec_image_info* info) const {
    const PageInfo stated = pages_including(page).info(page);
    std::optional<PageInfo> decoded = qci.decoded_info(page);
    if (decoded && taking == Taking::one_plane && decoded->channels.space == ColourSpace::cmyk)
      decoded = read(page, taking).info;
    const bool has_samples =
        decoded && (taking == Taking::colour || !decoded->channels.is_colour());
    describe_page(has_samples ? *decoded : stated, has_samples, info);
  }

  qcodec_image decode(std::size_t page, Taking taking) const {
    qcodec_image image{read(page, taking), page};
    if (image.page.info.channels.space == ColourSpace::foreign)
      throw Error(ErrorKind::unsupported, page_name(page) + " has colours of an unknown space");
    if (taking == Taking::one_plane && image.page.is_colour())
      throw Error(ErrorKind::unsupported, page_name(page) + " is in colour", "ask for colour");
    PageNotices notices;
    notices.add(page, image.page);
    record_notices(notices.lines());
    return image;
  }

  Page read(std::size_t number, Taking taking) const {
    Workers workers(threads);
    Page page = pages_including(number).page(number, workers);
    if (taking == Taking::one_plane) inks_to_light(page);  // Black ink alone is gray.
    make_alpha_plain(page);
    return page;
  }

  const PdfDocument& pdf_including(const PageList& pages, Workers& workers) const {
    const std::size_t count = count_pdf_pages(qci.pdf(), workers);
    for (const std::size_t page : pages) {
      if (page >= count) {
        refuse("there is no page " + std::to_string(page),
               "the PDF has " + counted(count, "page") + ", counted from 0");
      }
    }
    return qci.pdf();
  }

  qcodec_buffer convert_pdf(const PdfSelection& selection, std::string_view extension,
                            Workers& workers) const {
    MemoryStore output;
    PdfConversion result =
        qcodec::convert_pdf(qci.pdf(), selection, *find_target(extension), output, workers);
    result.notices.insert(result.notices.end(), result.warnings.begin(), result.warnings.end());
    record_notices(result.notices);
    return buffer_of(output.take());
  }

  std::unique_ptr<ByteSource> bytes;
  QciFile qci;
  unsigned threads;
};

const QciFile& c_api::file_of(const qcodec_document& document) { return document.qci; }

qcodec_status qcodec_document_open(const void* qci, size_t size, const qcodec_options* options,
                                   qcodec_document** document) {
  return give(document, [&] {
    return qcodec_document(std::make_unique<MemorySource>(view_of(qci, size)),
                           or_defaults(options));
  });
}

qcodec_status qcodec_document_open_file(const char* path, const qcodec_options* options,
                                        qcodec_document** document) {
  return give(document, [&] {
    const Path name = &required(path, "path");
    try {
      return qcodec_document(std::make_unique<FileSource>(name), or_defaults(options));
    } catch (const Error& error) {
      throw error.within(printable(path));
    }
  });
}

qcodec_status qcodec_document_page_count(const qcodec_document* document, size_t* count) {
  return guarded(
      [&] { required(count, "count") = required(document, "document").qci.pages().page_count(); });
}

qcodec_status qcodec_document_page_info(const qcodec_document* document, size_t page,
                                        qcodec_image_info* info) {
  return guarded([&] { required(document, "document").describe(page, Taking::one_plane, info); });
}

qcodec_status qcodec_document_decode(const qcodec_document* document, size_t page,
                                     qcodec_image** image) {
  return give(image,
              [&] { return required(document, "document").decode(page, Taking::one_plane); });
}

qcodec_status qcodec_document_page_info_in_colour(const qcodec_document* document, size_t page,
                                                  qcodec_image_info* info) {
  return guarded([&] { required(document, "document").describe(page, Taking::colour, info); });
}

qcodec_status qcodec_document_decode_in_colour(const qcodec_document* document, size_t page,
                                               qcodec_image** image) {
  return give(image, [&] { return required(document, "document").decode(page, Taking::colour); });
}

qcodec_status qcodec_document_pdf_page_count(const qcodec_document* document, size_t* count) {
  return guarded([&] {
    Workers workers(required(document, "document").threads);
    required(count, "count") = count_pdf_pages(document->qci.pdf(), workers);
  });
}

qcodec_status qcodec_document_decode_pdf_page(const qcodec_document* document, size_t page,
                                              uint32_t dpi, qcodec_image** image) {
  return give(image, [&] {
    if (dpi > kMostDrawingDpi) refuse("`dpi` takes up to " + std::to_string(kMostDrawingDpi));
    Workers workers(required(document, "document").threads);
    PageNotices notices;
    qcodec_image result{read_pdf_page(document->pdf_including({page}, workers), page,
                                      static_cast<int>(dpi), workers),
                        page};
    notices.add(page, result.page);
    record_notices(notices.lines());
    return result;
  });
}

qcodec_status qcodec_document_copy_pdf_pages(const qcodec_document* document, const size_t* pages,
                                             size_t count, qcodec_buffer** pdf) {
  return give(pdf, [&] {
    Workers workers(required(document, "document").threads);
    const PageList list =
        count == 0 ? PageList() : PageList(&required(pages, "pages"), pages + count);
    document->pdf_including(list, workers);
    return document->convert_pdf({PdfSelection::Unit::pages, list}, ".pdf", workers);
  });
}

qcodec_status qcodec_document_restore(const qcodec_document* document, qcodec_buffer** source) {
  return give(source, [&] {
    Workers workers(required(document, "document").threads);
    MemoryStore output;
    record_notices(document->qci.restore(output, workers));
    return buffer_of(output.take());
  });
}

qcodec_status qcodec_document_to_tiff(const qcodec_document* document, qcodec_buffer** tiff) {
  return give(tiff, [&] {
    const QciFile& qci = required(document, "document").qci;
    Workers workers(document->threads);
    if (qci.is_pdf()) return document->convert_pdf({}, ".tif", workers);
    MemoryStore output;
    record_notices(qci.source_format().id == Format::tiff
                       ? qci.restore(output, workers)
                       : convert(qci.pages(), {}, *find_target(".tif"), output, workers));
    return buffer_of(output.take());
  });
}

qcodec_status qcodec_document_verify(const qcodec_document* document) {
  return guarded([&] {
    Workers workers(required(document, "document").threads);
    ScratchFile scratch;
    verify_and_advise(*document->bytes, scratch, document->qci.reader().limits(), workers);
  });
}

qcodec_status qcodec_document_describe(const qcodec_document* document, qcodec_buffer** json) {
  return give(json, [&] {
    Workers workers(required(document, "document").threads);
    return buffer_of(to_json(document->qci.describe_fully(workers)));
  });
}

void qcodec_document_destroy(qcodec_document* document) { delete document; }
