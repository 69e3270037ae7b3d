#include "imageio/pdf/copy.h"

#include "imageio/pdf/client.h"

namespace qcodec::pdf {

namespace {

class Copier final : public Client {
 public:
  Copier(const ByteSource& file, const Limits& limits, ByteSink& output)
      : Client(file, limits), output_(output) {}

 private:
  void write(const std::uint8_t* bytes, std::size_t size) override { output_.write({bytes, size}); }

  ByteSink& output_;
};

Notices damage_among(const std::vector<Flaw>& flaws) {
  Notices damage;
  for (const Flaw& flaw : flaws) {
    if (flaw.is_fatal()) throw flaw.error();
    if (flaw.finding == plugin::Finding::damaged) damage.push_back(flaw.text());
  }
  return damage;
}

}  // namespace

Notices copy_pages(const ByteSource& file, const PageList& pages, const Limits& limits,
                   ByteSink& output) {
  return damage_among(
      Copier(file, limits, output).ask(&plugin::Functions::copy_pages, pages.data(), pages.size()));
}

void copy_image(const ByteSource& file, plugin::ObjectId image, const Limits& limits,
                ByteSink& output) {
  damage_among(Copier(file, limits, output).ask(&plugin::Functions::copy_image, image));
}

}  // namespace qcodec::pdf
