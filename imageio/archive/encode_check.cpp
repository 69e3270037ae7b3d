#include "imageio/archive/encode_check.h"

#include <algorithm>

#include "imageio/archive/qci_pages.h"
#include "imageio/archive/restore.h"

namespace qcodec {

namespace {

constexpr std::uint64_t kLargestTrialInMemory = 8 << 20;

void compare_page(const PageSource& result, const PageSource& source, std::size_t number,
                  Workers& workers) {
  // First, because decoding takes memory beyond the page's own.
  const Page page = result.page(number, workers);
  if (page != source.page(number, workers)) throw_damaged(page_name(number) + " differs");
}

// A TIFF's other bytes stay at their offsets. In a PNG, those after the image data move with it.
void compare_bytes(const ByteSource& result, const ByteSource& source,
                   const Alterations& alterations) {
  const bool moves = sniff(source).id == Format::png;
  for (const Extent& gap : gaps_between(alterations.extents, source.size())) {
    std::uint64_t offset =
        gap.offset + (moves && gap.offset > 0 ? result.size() - source.size() : 0);
    source.stream(gap.offset, gap.size, [&](ByteView piece) {
      if (!std::ranges::equal(piece, result.read(offset, piece.size()))) {
        throw_damaged("the metadata differs");
      }
      offset += piece.size();
    });
  }
}

void check_same_image(const Reader& reader, const ByteSource& source, const PageSource& pages,
                      const Alterations& alterations, const EncodeOptions& options,
                      Workers& workers) {
  const std::unique_ptr<ByteStore> trial =
      options.make_scratch && source.size() > kLargestTrialInMemory
          ? options.make_scratch()
          : std::make_unique<MemoryStore>();
  restore(reader, *trial, workers);
  compare_bytes(*trial, source, alterations);
  const auto restored = open_image(*trial, options.limits);
  workers.for_each(alterations.pages.size(), [&](std::size_t i) {
    compare_page(*restored, pages, alterations.pages[i], workers);
  });
}

}  // namespace

void check_restoration(const ByteSource& qci, const ByteSource& source, const PageSource& pages,
                       const Alterations& alterations, const EncodeOptions& options,
                       Workers& workers) {
  try {
    const Reader reader(qci, {options.limits, options.coding.target});
    if (reader.source().promise == Promise::same_file) {
      verify(reader, workers);
      return;
    }
    reader.check_sections();
    if (can_restore(reader)) {
      check_same_image(reader, source, pages, alterations, options, workers);
      return;
    }
    const auto decoded = open_pages(reader);
    workers.for_each(pages.page_count(),
                     [&](std::size_t number) { compare_page(*decoded, pages, number, workers); });
  } catch (const Error& error) {
    throw error.within("the check after encoding failed");
  }
}

}  // namespace qcodec
