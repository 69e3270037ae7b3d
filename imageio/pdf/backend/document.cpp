#include "imageio/pdf/backend/document.h"

#include <algorithm>
#include <new>
#include <qpdf/Pl_Count.hh>
#include <qpdf/Pl_Discard.hh>
#include <set>
#include <string_view>

#include "imageio/pdf/backend/dictionaries.h"

namespace qcodec::pdf::plugin {

namespace {

constexpr const char* kNoMemory = "there is not enough memory to parse it";

// qpdf catches that exception too, and passes on only its words.
bool tells_of_no_memory(const std::string& detail) {
  return detail.find(std::bad_alloc().what()) != std::string::npos;
}

void require_taken(bool taken) {
  if (!taken) throw std::runtime_error("the work was stopped");
}

// At least as many as the text has.
std::uint64_t most_tokens(std::string_view text) {
  std::uint64_t count = 0;
  bool in_word = false;
  for (const char letter : text) {
    const bool is_space = static_cast<unsigned char>(letter) <= ' ';
    const bool is_delimiter = std::string_view("()<>[]{}/").find(letter) != std::string_view::npos;
    if (is_delimiter || (!is_space && !in_word)) ++count;
    in_word = letter == '/' || !(is_space || is_delimiter);
  }
  return count;
}

}  // namespace

void Document::serve(const Request& request, const std::function<void(Document&)>& work) {
  try {
    Document(request).run(work);
  } catch (...) {
    request.report(request.context, Finding::over_limit, kNoMemory);
  }
}

Document::Document(const Request& request)
    : request_(request),
      budget_(request.bounds),
      input_(std::make_shared<Input>(request, budget_)) {}

void Document::run(const std::function<void(Document&)>& work) {
  try {
    open();
    if (pdf_->isEncrypted()) report(Finding::encrypted, "");
    weigh_objects();
    work(*this);
    report_damage();
  } catch (const QPDFExc& error) {
    if (error.getErrorCode() == qpdf_e_password) return report(Finding::needs_password, "");
    report_failure(error.getMessageDetail());
  } catch (const std::exception& error) {
    report_failure(error.what());
  }
  if (!is_within_limits()) report(Finding::over_limit, budget_.excess());
}

// Recovery looks at every stream's data, which must not be charged. So it is a second attempt, in
// which qpdf inflates nothing.
void Document::open() {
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
  } catch (const std::exception& error) {
    if (!is_within_limits() || tells_of_no_memory(error.what())) throw;
    attempt(true);
  }
  pdf_->setAttemptRecovery(true);
  input_->charge_streams(false);
}

// The streams that hold other objects are read on trial, as qpdf will not stop at any size.
void Document::weigh_objects() {
  const auto table = pdf_->getXRefTable();
  budget_.allocate(table.size() * Budget::kTokenBytes);
  std::set<int> holders;
  for (const auto& [id, place] : table) {
    if (place.getType() == 2) holders.insert(place.getObjStreamNumber());
  }
  for (const int number : holders) {
    Object holder = pdf_->getObjectByID(number, 0);
    const StreamData data = read_data(holder, budget_);
    if (!is_within_limits()) budget_.refuse(budget_.excess());
    if (holder.isStream())
      input_->expect_objects(holder.getParsedOffset(), most_tokens(data.bytes));
  }
}

// Parsing an object costs a hundred times its size, so short ones that plainly end without a stream
// are passed over.
std::vector<QPDFObjGen> Document::possible_streams() {
  constexpr std::size_t kShort = 1 << 10;
  std::vector<QPDFObjGen> ids;
  for (const auto& [id, place] : pdf_->getXRefTable()) {
    if (place.getType() != 1) continue;
    const std::string text = input_->bytes_at(place.getOffset(), kShort);
    const bool is_in_place = text.rfind(id.unparse(' ') + " obj", 0) == 0;
    if (!is_in_place || text.find("stream") <= text.find("endobj")) ids.push_back(id);
  }
  return ids;
}

void Document::report(Finding finding, const std::string& detail) const {
  request_.report(request_.context, finding, detail.c_str());
}

void Document::report_failure(const std::string& detail) {
  if (tells_of_no_memory(detail)) budget_.note(kNoMemory);
  if (is_within_limits()) report(Finding::unreadable, detail);
}

// Many sound files miscount their objects, which no reader minds. Recovery starts with a warning
// that names no cause.
void Document::report_damage() {
  std::string damage;
  for (const QPDFExc& warning : pdf_->getWarnings()) {
    const std::string& detail = warning.getMessageDetail();
    if (tells_of_no_memory(detail)) budget_.note(kNoMemory);
    if (damage.empty() && detail.find("reported number of objects") != 0 &&
        detail != "file is damaged")
      damage = detail;
  }
  if (is_within_limits() && !damage.empty()) report(Finding::damaged, damage);
}

void Document::give_stream(const Object& stream, const Placing& placing) {
  if (placing.page == 0 && name_of(entry(stream, "/Subtype")) != "/Image")
    return give(stream, nullptr, nullptr);
  const ImageDescription description(stream, placing, budget_);
  give(stream, &description.image, nullptr);
}

void Document::give_inline_image(const InlineImage& image, const Placing& placing) {
  const ImageDescription description(image.dictionary, placing, budget_);
  const FilterList filters(image.dictionary);
  const InlineEntry within = {image.offset, image.size, image.data_size, filters.entries.data(),
                              filters.entries.size()};
  give(image.stream, &description.image, &within);
}

void Document::give(Object stream, const ImageEntry* image, const InlineEntry* within) {
  const FilterList filters(stream);
  const StreamEntry found = {{stream.getObjectID(), stream.getGeneration()},
                             static_cast<std::uint64_t>(stream.getParsedOffset()),
                             stored_size(stream),
                             filters.entries.data(),
                             filters.entries.size(),
                             image,
                             within};
  require_taken(request_.take_stream(request_.context, &found));
}

void Document::give_page(const PageEntry& page) const {
  require_taken(request_.take_page(request_.context, &page));
}

void Document::give_document(std::uint32_t pages) {
  const Object root = catalog();
  const DocumentEntry document = {pages, integer_or(entry(page_tree(), "/Count"), 0),
                                  !entry(entry(root, "/Outlines"), "/First").isNull(),
                                  !items(entry(entry(root, "/AcroForm"), "/Fields")).empty(),
                                  !entry(entry(root, "/Names"), "/EmbeddedFiles").isNull()};
  require_taken(request_.take_document(request_.context, &document));
}

// qpdf mends a wrong length, but tells the result only by giving the data.
std::uint64_t Document::stored_size(Object stream) {
  constexpr std::size_t kReach = 16;
  const std::uint64_t stated = integer_or(entry(stream, "/Length"), 0);
  if (stated <= request_.file_size &&
      input_->bytes_at(stream.getParsedOffset() + stated, kReach).find("endstream") !=
          std::string::npos) {
    return stated;
  }
  Pl_Discard nowhere;
  Pl_Count counter("length", &nowhere);
  stream.pipeStreamData(&counter, nullptr, 0, qpdf_dl_none);
  return counter.getCount();
}

}  // namespace qcodec::pdf::plugin
