#include "imageio/archive/encode.h"

#include "container/repair/parity.h"
#include "imageio/archive/assembly.h"
#include "imageio/archive/formats.h"
#include "imageio/base/uncodable.h"
#include "imageio/restore/restore.h"
#include "models/bytes/model.h"

namespace qcodec {

namespace {

// A model or coder that is asked for by name is used, with no fallback.
bool insists(const EncodeOptions& options) { return options.coding.model || options.coding.coder; }

// Runs `compare(reader)` on what was written, if the options ask for that.
template <typename Compare>
void check(const ByteSource& qci, const EncodeOptions& options, Compare compare) {
  try {
    if (options.verify) compare(Reader(qci, {options.limits, options.coding.target}));
  } catch (const Error& error) {
    throw error.within("the check after encoding failed");
  }
}

// One file on its way to a .qci, by whichever promise.
class Encoding {
 public:
  Encoding(const ByteSource& source, ByteStore& output, const EncodeOptions& options,
           Workers& workers)
      : source_(source), output_(output), options_(options), workers_(workers) {}

  EncodeReport as_bytes() const {
    const bool by_model = options_.coding.model == ModelId::bytes;
    Assembly qci = start();
    qci.add_no_pages();
    qci.finish_with_rest(by_model ? Packing{options_.coding.coder.value_or(kDefaultByteCoder)}
                                  : packing_for(options_));
    if (!by_model && qci.exceeds_stored()) qci.store();
    check_same_file();
    return qci.report();
  }

  EncodeReport as_same_file() const {
    const auto file = open_image(source_, options_.limits);
    check_pels(*file, options_.limits);
    std::optional<EncodeReport> report = try_same_file(*file, options_.verify);
    if (!report) report = try_same_file(*file, false);
    return with_notices(std::move(*report), *file);
  }

  EncodeReport as_same_pels() const {
    const auto file = open_image(source_, options_.limits);
    try {
      const PelsAlone kept = file->pels_alone();
      EncodeReport report = encode_pels(kept.pages ? *kept.pages : *file, sniff(source_).id);
      report.warnings = kept.losses;
      return with_notices(std::move(report), *file);
    } catch (const Uncodable& error) {
      if (error.kind() == ErrorKind::limit) throw;
      throw Error(error.kind(), "not every page has pels that can be coded (" + error.cause() + ")",
                  "encode without `pels_only`");
    }
  }

  EncodeReport encode_pels(const PageSource& pages, Format format) const {
    if (pages.page_count() == 0) throw Error(ErrorKind::invalid_argument, "there are no pages");
    check_pels(pages, options_.limits);
    Assembly qci(source_, format, output_, options_, workers_);
    qci.add_pels(pages);
    qci.finish_without_rest();
    check(output_, options_, [&](const Reader& reader) { verify_pels(reader, pages, workers_); });
    return qci.report();
  }

 private:
  Assembly start() const { return {source_, sniff(source_).id, output_, options_, workers_}; }

  void check_same_file() const {
    check(output_, options_,
          [&](const Reader& reader) { verify_source(reader, source_, workers_); });
  }

  // Nothing if a recipe was a guess, and wrong.
  std::optional<EncodeReport> try_same_file(const ImageFile& file, bool may_guess) const {
    Assembly qci = start();
    qci.add_pages(
        file,
        {.insist = insists(options_), .checked = may_guess, .as_changes = !options_.coding.best});
    if (!qci.has_coded_pages() && file.is_compressed()) {
      qci.store();
    } else {
      qci.finish_with_rest(packing_for(options_, sniff(source_).id), &file);
      if (!insists(options_) && qci.exceeds_stored()) qci.store();
    }
    try {
      check_same_file();
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::damaged && qci.rests_on_guess()) return std::nullopt;
      throw;
    }
    return qci.report();
  }

  static EncodeReport with_notices(EncodeReport report, const ImageFile& file) {
    const Notices notices = file.notices();
    report.notices.insert(report.notices.begin(), notices.begin(), notices.end());
    report.document_pages = file.document_pages();
    return report;
  }

  const ByteSource& source_;
  ByteStore& output_;
  const EncodeOptions& options_;
  Workers& workers_;
};

EncodeReport encode_as_asked(const Encoding& encoding, const EncodeOptions& options) {
  if (options.coding.model == ModelId::bytes) return encoding.as_bytes();

  std::string cause;
  const auto attempt = [&](auto way) -> std::optional<EncodeReport> {
    try {
      return (encoding.*way)();
    } catch (const Error& error) {
      if (!options.all || error.kind() == ErrorKind::io) throw;
      cause = error.cause();
      return std::nullopt;
    }
  };
  if (auto report = options.pels_only ? attempt(&Encoding::as_same_pels) : std::nullopt)
    return *report;
  if (auto report = attempt(&Encoding::as_same_file)) return *report;
  EncodeReport report = encoding.as_bytes();
  report.notices.push_back("taken as bytes (" + cause + ")");
  return report;
}

}  // namespace

void EncodeOptions::validate() const {
  coding.validate();
  if (protect < 0 || protect > kMostProtection) {
    throw Error(ErrorKind::invalid_argument, "`protect` takes 1 to 100 per cent");
  }
  if (pels_only && (exact || coding.model == ModelId::bytes)) {
    throw Error(ErrorKind::invalid_argument,
                "`pels_only` cannot be combined with `exact` or `model` bytes");
  }
}

EncodeReport encode_file(const ByteSource& source, ByteStore& output, const EncodeOptions& options,
                         Workers& workers) {
  options.validate();
  EncodeReport report = encode_as_asked(Encoding(source, output, options, workers), options);
  if (options.protect > 0) add_parity(output, options.protect);
  return report;
}

EncodeReport encode_pages(const PageSource& pages, ByteStore& output, const EncodeOptions& options,
                          Workers& workers) {
  options.validate();
  EncodeReport report =
      Encoding(MemorySource({}), output, options, workers).encode_pels(pages, Format::pels);
  if (options.protect > 0) add_parity(output, options.protect);
  return report;
}

}  // namespace qcodec
