#include <algorithm>

#include "imageio/archive/encode.h"
#include "imageio/archive/qci_pages.h"
#include "imageio/pdf/appearance.h"
#include "imageio/pdf/copy.h"
#include "imageio/streams/filters/chain.h"
#include "imageio/streams/import_strips.h"
#include "imageio/streams/strip_recipe.h"
#include "tools/fuzz/targets.h"

namespace qcodec::fuzz {

namespace {

constexpr std::size_t kMostData = kLimits.max_page_bytes;

bool pdf_file(ByteView input) {
  EncodeOptions options;
  options.limits = kLimits;
  if (input.size() % 2 != 0)
    options.coding.coder = CoderId::q6;  // Then small images are coded too.
  Workers workers;
  MemoryStore file;
  try {
    // This restores the source and compares.
    encode_file(MemorySource(input), file, options, workers);
  } catch (const Error& error) {
    require(error.kind() == ErrorKind::limit, error.what());
    return false;
  }
  require(options.coding.coder || file.size() <= input.size() + 256, "the file grew");
  const Reader reader(file, {kLimits});
  describe(reader);
  attempt([&] {
    const MemorySource source(input);
    MemoryStore copy;
    if (!qcodec::pdf::find_appearance(source, kLimits).pages.empty())
      qcodec::pdf::copy_pages(source, {0}, kLimits, copy);
  });
  return attempt([&] {
    const auto pages = open_pages(reader);
    if (pages->page_count() > 0) pages->page(0, workers);
  });
}

bool filtered(const Filter& filter, ByteView code) {
  // Any bytes serve as forged corrections, and as the data that they claim to be for.
  attempt([&] { apply_filter(filter, code, code.first(code.size() / 8), kMostData); });
  FilterTrace trace;
  if (!attempt([&] { trace = undo_filter(filter, code, kMostData, Wanted::corrections); }))
    return false;
  require(std::ranges::equal(apply_filter(filter, trace.data, trace.corrections, trace.size),
                             code.first(trace.size)),
          "a filter's code did not return");
  return true;
}

bool jbig2_page(const RasterShape& shape, ByteView input, Extent stream) {
  SourcePage source{{}, {}, {stream}};
  source.info.shape = shape;
  source.layout.compression = Compression::jbig2;
  source.layout.rows = shape.height;
  ImportedPage imported;
  if (!attempt([&] {
        imported = import_strips(MemorySource(input), source, kLimits, {.insist = true});
      }))
    return false;
  Strip strip = parse_recipe(imported.recipe, shape, input.size(), kLimits).strips[0];
  const StripGrid grid(source.layout, shape);
  MemoryStore code;
  grid.write(imported.page, 0, strip, code);
  require(std::ranges::equal(code.bytes(), input.subspan(stream.offset, strip.extent.size)),
          "a JBIG2 stream did not return");

  // Corrections that are nearly right get much further than any others.
  if (strip.corrections.empty()) return false;
  strip.corrections[input.back() % strip.corrections.size()] ^= 1 << input.size() % 8;
  attempt([&] { grid.write(imported.page, 0, strip, code); });
  return true;
}

}  // namespace

// Other than a whole PDF, the input is three bytes that choose, and then a stream.
bool pdf(ByteView input) {
  constexpr std::size_t kChoices = 3;
  constexpr int kFilterKinds = static_cast<int>(FilterKind::tiff_predictor) + 1;
  if (starts_with(input, "%PDF-")) return pdf_file(input);
  if (input.size() <= kChoices) return false;
  if (input[0] >= kFilterKinds)
    return jbig2_page({input[1] + 1, input[2] + 1}, input, {kChoices, input.size() - kChoices});
  return filtered({FilterKind{input[0]}, input[1] % 4 + 1, 1 << input[1] / 4 % 5, input[2] + 1},
                  input.subspan(kChoices));
}

}  // namespace qcodec::fuzz
