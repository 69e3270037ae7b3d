// A JPEG file: one page, whose bytes are one stream.

#include "imageio/jpeg/format.h"

#include <algorithm>

#include "imageio/base/make_as.h"
#include "imageio/base/uncodable.h"
#include "imageio/jpeg/picture.h"
#include "imageio/jpeg/source.h"

namespace qcodec::jpeg {

namespace {

class JpegFile final : public ImageFile {
 public:
  JpegFile(const ByteSource& file, const Limits& limits) : file_(file), limits_(limits) {
    const Header header = read_header(file, {0, file.size()});
    info_ = page_info(file, header);
    const std::uint64_t credible = 64 * kMostBlocksPerByte * file.size();
    limits.check_page_bytes(std::min<std::uint64_t>(info_.shape.pels(), credible) *
                            header.components.size());
  }

  std::size_t page_count() const override { return 1; }
  PageInfo info(std::size_t /*number*/) const override { return info_; }
  bool is_compressed() const override { return true; }

  PelsAlone pels_alone() const override {
    throw Uncodable("a JPEG's pels would take more room than the JPEG");
  }

  Page page(std::size_t /*number*/, Workers& /*workers*/) const override {
    return decode_picture(bytes(), limits_);
  }

  std::unique_ptr<UndecodedPage> undecoded(std::size_t /*number*/, Format form) const override {
    if (form != PlainJpeg::kForm) return nullptr;
    return as_plain_jpeg(bytes());
  }

  ImportedPage import(std::size_t /*number*/, ImportOptions /*options*/) const override {
    throw Uncodable("JPEG");
  }

  std::vector<SourceStream> streams() const override {
    return {whole_stream(file_, {0, file_.size()}, {}, limits_, 0)};
  }

 private:
  Bytes bytes() const {
    if (file_.size() > limits_.max_recipe_bytes()) limits_.check_page_bytes(file_.size());
    return file_.read(0, file_.size());
  }

  const ByteSource& file_;
  Limits limits_;
  PageInfo info_;
};

// Some have stray bytes before their second marker.
bool recognise(ByteView start) {
  const auto is_marker = [](std::uint8_t first, std::uint8_t second) {
    return first == 0xFF && second >= kBaseline;
  };
  return starts_with(start, "\xFF\xD8\xFF") ||
         (starts_with(start, "\xFF\xD8") &&
          std::adjacent_find(start.begin() + 2, start.end(), is_marker) != start.end());
}

}  // namespace

const SourceFormat kFormat = {.id = Format::jpeg,
                              .name = name(Format::jpeg),
                              .recognise = recognise,
                              .read = make_as<ImageFile, JpegFile>};

}  // namespace qcodec::jpeg
