// Finds a PDF's streams with qpdf. Nothing in the file is run, and nothing outside it is opened.

#include <memory>
#include <optional>
#include <qpdf/Pl_Count.hh>
#include <qpdf/Pl_Discard.hh>
#include <qpdf/QPDF.hh>
#include <set>

#include "codec/compiler.h"
#include "imageio/pdf/backend/dictionaries.h"
#include "imageio/pdf/backend/input.h"

namespace qcodec::pdf::plugin {

namespace {

class Surveyor {
 public:
  explicit Surveyor(const Survey& survey)
      : survey_(survey), budget_(survey.bounds), input_(std::make_shared<Input>(survey, budget_)) {}

  void run() {
    try {
      open();
      if (pdf_->isEncrypted()) return report(Finding::encrypted, "");
      list_streams();
      if (is_within_limits()) report_damage();
    } catch (const QPDFExc& error) {
      if (error.getErrorCode() == qpdf_e_password) return report(Finding::encrypted, "");
      if (is_within_limits()) report(Finding::unreadable, error.getMessageDetail());
    } catch (const std::exception& error) {
      if (is_within_limits()) report(Finding::unreadable, error.what());
    }
    if (!is_within_limits()) report(Finding::over_limit, budget_.excess());
  }

 private:
  bool is_within_limits() const { return budget_.excess().empty(); }

  void report(Finding finding, const std::string& detail) const {
    survey_.report(survey_.context, finding, detail.c_str());
  }

  // Many sound files miscount their objects, which no reader minds. Recovery starts with a warning
  // that names no cause.
  void report_damage() {
    for (const QPDFExc& warning : pdf_->getWarnings()) {
      const std::string& detail = warning.getMessageDetail();
      if (detail.find("reported number of objects") != 0 && detail != "file is damaged")
        return report(Finding::damaged, detail);
    }
  }

  // Recovery looks at every stream's data, which must not be charged. So it is a second attempt,
  // in which qpdf inflates nothing.
  void open() {
    const auto attempt = [&](bool recover) {
      pdf_ = std::make_unique<QPDF>();
      pdf_->setSuppressWarnings(true);
      pdf_->setAttemptRecovery(recover);
      pdf_->setIgnoreXRefStreams(recover);
      input_->charge_streams(!recover);
      pdf_->processInputSource(input_);
    };
    try {
      attempt(false);
    } catch (const std::exception&) {
      if (!is_within_limits()) throw;
      attempt(true);
    }
    pdf_->setAttemptRecovery(true);
    input_->charge_streams(false);
  }

  // The objects that can be streams. Those that hold other objects are read on trial, as qpdf will
  // not stop at any size.
  std::vector<QPDFObjGen> check_objects() {
    const auto table = pdf_->getXRefTable();
    if (table.size() > survey_.bounds.objects) budget_.refuse("it has too many objects");
    std::vector<QPDFObjGen> loose;
    std::set<int> holders;
    for (const auto& [id, place] : table) {
      if (place.getType() == 1) loose.push_back(id);
      if (place.getType() == 2) holders.insert(place.getObjStreamNumber());
    }
    for (const int holder : holders) {
      read_data(pdf_->getObjectByID(holder, 0), budget_);
      if (!is_within_limits()) budget_.refuse(budget_.excess());
    }
    return loose;
  }

  void list_streams() {
    const std::vector<QPDFObjGen> objects = check_objects();
    try {
      const Object tree = entry(entry(pdf_->getTrailer(), "/Root"), "/Pages");
      for_each_drawn_image(tree, budget_, [&](const Object& image, const Placing& placing) {
        for (const Object& part : {image, entry(image, "/SMask"), entry(image, "/Mask")})
          list(part, placing);
      });
    } catch (const std::exception&) {
      // Images are worth coding even if it is not known where they are drawn.
      if (is_within_limits()) throw;
    }
    for (const QPDFObjGen& id : objects) list(pdf_->getObjectByObjGen(id), {});
  }

  void list(Object stream, const Placing& placing) {
    if (!stream.isStream() || !listed_.insert(stream.getObjGen()).second) return;
    const FilterList filters(stream);
    std::optional<ImageDescription> description;
    if (placing.page > 0 || name_of(entry(stream, "/Subtype")) == "/Image")
      description.emplace(stream, placing, budget_);
    const StreamEntry found = {static_cast<std::uint64_t>(stream.getParsedOffset()),
                               stored_size(stream), filters.entries.data(), filters.entries.size(),
                               description ? &description->image : nullptr};
    if (!survey_.take(survey_.context, &found)) throw std::runtime_error("the survey was stopped");
    if (description) forget(stream);
  }

  // qpdf mends a wrong length, but tells the result only by giving the data.
  std::uint64_t stored_size(Object stream) {
    constexpr std::size_t kReach = 16;
    const std::uint64_t stated = integer_or(entry(stream, "/Length"), 0);
    if (stated <= survey_.file_size &&
        input_->bytes_at(stream.getParsedOffset() + stated, kReach).find("endstream") !=
            std::string::npos) {
      return stated;
    }
    Pl_Discard nowhere;
    Pl_Count counter("length", &nowhere);
    stream.pipeStreamData(&counter, nullptr, 0, qpdf_dl_none);
    return counter.getCount();
  }

  const Survey& survey_;
  Budget budget_;
  std::shared_ptr<Input> input_;
  std::unique_ptr<QPDF> pdf_;
  std::set<QPDFObjGen> listed_;
};

void run_survey(const Survey* survey) {
  try {
    Surveyor(*survey).run();
  } catch (...) {
    survey->report(survey->context, Finding::unreadable, "out of memory");
  }
}

}  // namespace

extern "C" QCODEC_EXPORT const Functions qcodec_qpdf_plugin_1 = {run_survey};

}  // namespace qcodec::pdf::plugin
