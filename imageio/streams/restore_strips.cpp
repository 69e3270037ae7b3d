#include "imageio/streams/restore_strips.h"

#include <algorithm>
#include <map>
#include <memory>

#include "imageio/pnm/file.h"
#include "imageio/streams/strip_recipe.h"
#include "imageio/tiff/directory.h"

namespace qcodec {

namespace {

[[noreturn]] void throw_misfit() { throw_damaged("a strip does not fit its recipe"); }

// Keeps the first `limit` bytes of what is written.
class Prefix final : public ByteSink {
 public:
  Prefix(Bytes& bytes, std::uint64_t limit) : bytes_(bytes), limit_(limit) {}

  void write(ByteView bytes) override {
    append(bytes_, bytes.first(std::min<std::uint64_t>(bytes.size(), limit_ - bytes_.size())));
  }

 private:
  Bytes& bytes_;
  std::uint64_t limit_;
};

// A decoded page whose strips are ready to be written. Compressed ones are encoded at once, so that
// threads share the work. Others wait, as they would take as much memory again as the page.
class PageStrips {
 public:
  PageStrips(const Reader& reader, std::size_t number, Workers& workers, const Limits& limits)
      : page_(reader.decode_page(number, workers)),
        recipe_(read_recipe(reader.recipe(number), page_.info.shape, reader.source().size)),
        grid_(recipe_.layout, page_.info.shape) {
    check_fit(page_, recipe_.layout.samples);
    limits.check_page_bytes(grid_.raw_size());
    const Compression compression = recipe_.layout.compression;
    if (!recipe_.tables &&
        (compression == Compression::none || compression == Compression::decimal)) {
      return;
    }
    codes_.resize(grid_.count());
    workers.for_each(codes_.size(), [&](std::size_t i) { codes_[i] = encode(i); });
    page_.planes.clear();
  }

  const Recipe& recipe() const { return recipe_; }

  // Only for strips that are encoded afresh.
  const Bytes& code(std::size_t index) const { return codes_[index]; }

  void write(std::size_t index, ByteSink& sink) const {
    if (codes_.empty()) {
      grid_.write(page_, index, recipe_.strips[index], sink);
    } else {
      sink.write(codes_[index]);
    }
  }

 private:
  Bytes encode(std::size_t index) const {
    const std::uint64_t size = recipe_.strips[index].extent.size;
    if (recipe_.tables) {
      Bytes code = encode(index, UINT64_MAX);
      if (code.size() <= size || recipe_.layout.compression != Compression::deflate) return code;
      code = Bytes();
      return encode(index, UINT64_MAX, Effort::thorough);
    }
    Bytes code = size > 0 ? encode(index, size) : Bytes();
    if (code.size() != size) throw_misfit();
    return code;
  }

  Bytes encode(std::size_t index, std::uint64_t limit, Effort effort = Effort::usual) const {
    const Strip& strip = recipe_.strips[index];
    Bytes code;
    code.reserve(std::min(strip.extent.size + strip.extent.size / 8, 2 * grid_.raw_size(index)));
    Prefix prefix(code, limit);
    grid_.write(page_, index, strip, prefix, effort);
    return code;
  }

  Page page_;
  Recipe recipe_;
  StripGrid grid_;
  std::vector<Bytes> codes_;
};

// Writes strips at their offsets, which must ascend, and the rest of the source between them.
class Merger final : public ByteSink {
 public:
  Merger(const Reader& reader, ByteSink& output)
      : rest_(reader.rest()), size_(reader.source().size), output_(output) {}

  void write(ByteView bytes) override {
    if (bytes.size() > size_ - position_) throw_misfit();
    output_.write(bytes);
    position_ += bytes.size();
  }

  // Pages may interleave, so a strip waits until no page to come can have one before it.
  void add(const std::shared_ptr<const PageStrips>& page) {
    const std::vector<Strip>& strips = page->recipe().strips;
    if (page->recipe().tables) throw_misfit();
    for (std::size_t i = 0; i < strips.size(); ++i) {
      if (strips[i].extent.size > 0) waiting_.emplace(strips[i].extent.offset, Waiting{page, i});
    }
  }

  void write_until(std::uint64_t end) {
    while (!waiting_.empty() && waiting_.begin()->first < end) {
      const auto strip = waiting_.extract(waiting_.begin());
      write_rest_until(strip.key());
      strip.mapped().page->write(strip.mapped().index, *this);
    }
  }

  void finish() {
    write_until(UINT64_MAX);
    write_rest_until(size_);
    if (rest_position_ != rest_.size()) throw_misfit();
  }

 private:
  struct Waiting {
    std::shared_ptr<const PageStrips> page;
    std::size_t index;
  };

  void write_rest_until(std::uint64_t offset) {
    if (offset < position_) throw_misfit();
    const std::uint64_t count = offset - position_;
    rest_.stream(rest_position_, count, [&](ByteView piece) { write(piece); });
    rest_position_ += count;
  }

  const ByteSource& rest_;
  std::uint64_t size_;
  ByteSink& output_;
  std::uint64_t position_ = 0;
  std::uint64_t rest_position_ = 0;
  std::multimap<std::uint64_t, Waiting> waiting_;
};

class Overwriter final : public ByteSink {
 public:
  Overwriter(ByteStore& output, Extent place) : output_(output), left_(place) {}

  void write(ByteView bytes) override {
    if (bytes.size() > left_.size) throw_misfit();
    output_.write_at(left_.offset, bytes);
    left_ = {left_.offset + bytes.size(), left_.size - bytes.size()};
  }

 private:
  ByteStore& output_;
  Extent left_;
};

struct PageStart {
  std::uint64_t offset;
  std::size_t number;

  auto operator<=>(const PageStart&) const = default;  // NOLINT(modernize-use-nullptr)
};

// The coded pages from `first` on, in the order of their first strips.
std::vector<PageStart> find_starts(const Reader& reader, std::size_t first) {
  std::vector<PageStart> starts;
  for (std::size_t number = first; number < reader.page_count(); ++number) {
    const PageSummary page = reader.summary(number);
    if (page.planes.empty()) continue;
    const Recipe recipe = read_recipe(reader.recipe(number), page.info.shape, reader.source().size);
    std::uint64_t offset = UINT64_MAX;
    for (const Strip& strip : recipe.strips) offset = std::min(offset, strip.extent.offset);
    starts.push_back({offset, number});
  }
  std::ranges::sort(starts);
  return starts;
}

void place_afresh(const PageStrips& page, const StripTables& tables, ByteStore& output) {
  const Recipe& recipe = page.recipe();
  const tiff::Dialect dialect{recipe.layout.samples.little_endian};
  const auto add_entry = [&](Bytes& entries, const StripTable& table, std::uint64_t value) {
    if (value > table.max_value()) {
      throw Error(ErrorKind::unsupported, "a strip has outgrown the TIFF's tables");
    }
    dialect.put(entries, value, table.entry_size);
  };
  Bytes offsets;
  Bytes sizes;
  for (std::size_t i = 0; i < recipe.strips.size(); ++i) {
    const Bytes& code = page.code(i);
    const Extent place = recipe.strips[i].extent;
    const bool fits = code.size() <= place.size;
    add_entry(offsets, tables.offsets, fits ? place.offset : output.size());
    add_entry(sizes, tables.sizes, code.size());
    if (fits) {
      output.write_at(place.offset, code);
    } else {
      output.write(code);
    }
  }
  output.write_at(tables.offsets.offset, offsets);
  output.write_at(tables.sizes.offset, sizes);
}

}  // namespace

void merge_strips(const Reader& reader, ByteSink& output, Workers& workers, const Limits& limits) {
  Merger merger(reader, output);
  // A first page without a recipe starts the file in Netpbm's own form.
  const bool usual_pnm = !reader.summary(0).planes.empty() && reader.recipe(0).empty();
  if (usual_pnm) write_pnm(reader.decode_page(0, workers), merger);

  const std::vector<PageStart> starts = find_starts(reader, usual_pnm ? 1 : 0);
  workers.in_order(
      starts.size(),
      [&](std::size_t i) {
        return std::make_shared<const PageStrips>(reader, starts[i].number, workers, limits);
      },
      [&](std::size_t i, const std::shared_ptr<const PageStrips>& page) {
        merger.add(page);
        if (i + 1 < starts.size()) merger.write_until(starts[i + 1].offset);
      });
  merger.finish();
}

void place_strips(const Reader& reader, ByteStore& output, Workers& workers, const Limits& limits) {
  const std::vector<PageStart> starts = find_starts(reader, 0);
  workers.in_order(
      starts.size(),
      [&](std::size_t i) { return PageStrips(reader, starts[i].number, workers, limits); },
      [&](std::size_t, const PageStrips& page) {
        const Recipe& recipe = page.recipe();
        if (recipe.tables) {
          place_afresh(page, *recipe.tables, output);
          return;
        }
        for (std::size_t i = 0; i < recipe.strips.size(); ++i) {
          Overwriter place(output, recipe.strips[i].extent);
          page.write(i, place);
        }
      });
}

}  // namespace qcodec
