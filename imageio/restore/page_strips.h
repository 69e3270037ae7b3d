#pragma once

#include <vector>

#include "imageio/restore/page_code.h"
#include "imageio/restore/ranges.h"
#include "imageio/streams/strip_recipe.h"

namespace qcodec {

// A decoded page whose strips are ready to be written. Compressed ones are encoded at once, so that
// threads share the work. Others wait, as they would take as much memory again as the page.
class PageStrips final : public Ranges {
 public:
  // Paints no pels if a fax can do without them.
  PageStrips(const PageCode& page, StripRecipe recipe, Workers& workers);

  std::size_t count() const override { return recipe_.strips.size(); }
  Extent extent(std::size_t index) const override { return recipe_.strips[index].extent; }
  void write(std::size_t index, ByteSink& sink, Workers& workers) const override;

 private:
  void encode_pels(const Limits& limits, Workers& workers);
  template <typename Encode>
  void encode_each(const Limits& limits, Workers& workers, Encode encode);

  Page page_;
  StripRecipe recipe_;
  StripGrid grid_;
  std::vector<Bytes> codes_;
};

}  // namespace qcodec
