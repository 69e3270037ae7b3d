#pragma once

// A .qci that is being looked at. At the first sign of damage it is mended in memory, and what
// cannot be mended is salvaged.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "container/reader.h"
#include "container/repair/mended_file.h"
#include "tools/viewer/decoder/carried_pages.h"
#include "tools/viewer/decoder/host.h"
#include "tools/viewer/decoder/remains.h"

namespace qcodec::viewer {

struct Damage {
  MendedFile::Verdict verdict{};
  std::string cause;
};

class OpenFile {
 public:
  explicit OpenFile(std::uint64_t size) : file_(size) {}

  // Call it first.
  Contents open();

  // Throws Uncodable if only the program can read the page.
  Picture page(std::size_t number);

  // Gives the source to the worker. False if it has holes, and so is unchecked.
  bool give_source();

  // Nothing unless some has come to light.
  const std::optional<Damage>& damage() const { return damage_; }

 private:
  template <typename Action>
  auto mending_if_need_be(Action action);
  bool has_new_damage();
  bool is_beyond_repair() const;
  void mend(const Error& fault);

  Contents sound_contents();
  Picture sound_page(std::size_t number);
  Picture carried_page(std::size_t number, const PageInfo& info);
  void give_sound_source();

  const ByteSource& best_bytes() const { return mended_ ? mended_->contents() : file_; }
  const Reader& reader();
  Remains& remains();
  const std::vector<CarriedPage>& carried_pages();

  BrowserFile file_;
  Workers workers_;
  MemoryStore mends_;
  std::optional<MendedFile> mended_;
  std::optional<Damage> damage_;
  std::optional<Reader> reader_;
  std::optional<Remains> remains_;
  std::unique_ptr<ByteSource> outline_;
  std::optional<std::vector<CarriedPage>> carried_pages_;
};

}  // namespace qcodec::viewer
