#pragma once

// Restores the sources that are made of strips.

#include <vector>

#include "container/reader.h"
#include "imageio/streams/strip_recipe.h"

namespace qcodec {

// A decoded page whose strips are ready to be written. Compressed ones are encoded at once, so that
// threads share the work. Others wait, as they would take as much memory again as the page.
class PageStrips {
 public:
  // Paints no pels if a fax can do without them.
  PageStrips(const Reader& qci, std::size_t number, StripRecipe recipe, Workers& workers);

  const std::vector<Strip>& strips() const { return recipe_.strips; }
  void write(std::size_t index, ByteSink& sink) const;

 private:
  void encode_pels(const Limits& limits, Workers& workers);
  template <typename Encode>
  void encode_each(const Limits& limits, Workers& workers, Encode encode);

  Page page_;
  StripRecipe recipe_;
  StripGrid grid_;
  std::vector<Bytes> codes_;
};

struct PageStart {
  std::uint64_t offset = 0;  // Of its first strip.
  std::size_t number = 0;
  RasterShape shape;
};

// The coded pages from `first` on, in the order of the source's bytes.
std::vector<PageStart> find_starts(const Reader& qci, Workers& workers, std::size_t first = 0);

// Merges the pages' strips with the rest, from front to back. The caller has written the source's
// first `written` bytes, which hold all that comes before page `first`.
void restore_strips(const Reader& qci, ByteSink& output, Workers& workers, std::size_t first = 0,
                    std::uint64_t written = 0);

}  // namespace qcodec
