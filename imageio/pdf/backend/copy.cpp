#include "imageio/pdf/backend/copy.h"

#include <qpdf/Pipeline.hh>
#include <qpdf/QPDFAcroFormDocumentHelper.hh>
#include <qpdf/QPDFPageObjectHelper.hh>
#include <qpdf/QPDFWriter.hh>
#include <set>
#include <string>

#include "imageio/pdf/backend/page_tree.h"

namespace qcodec::pdf::plugin {

namespace {

class Output final : public Pipeline {
 public:
  explicit Output(const Request& request) : Pipeline("output", nullptr), request_(request) {}

  void write(const unsigned char* bytes, std::size_t count) override {
    if (!request_.write(request_.context, bytes, count))
      throw std::runtime_error("the output cannot be written");
  }
  void finish() override {}

 private:
  const Request& request_;
};

enum class Encryption { keep, drop };

void write_copy(QPDF& copy, Document& source, Encryption encryption) {
  Output output(source.request());
  QPDFWriter writer(copy);
  writer.setOutputPipeline(&output);
  writer.setStreamDataMode(qpdf_s_preserve);
  writer.setMinimumPDFVersion(source.pdf().getVersionAsPDFVersion());
  if (encryption == Encryption::keep && source.pdf().isEncrypted()) {
    writer.copyEncryptionParameters(source.pdf());
  } else {
    writer.setDeterministicID(true);
  }
  writer.write();
}

void start_copy(QPDF& copy) {
  copy.emptyPDF();
  copy.setSuppressWarnings(true);
}

}  // namespace

void copy_pages(Document& document, const std::vector<std::size_t>& numbers) {
  // qpdf has no bound on the depth of a page tree, so ours is walked first.
  const std::size_t count =
      for_each_page(document.page_tree(), document.budget(), [](const PageNode&) {});
  if (!document.is_within_limits()) return;
  QPDF& source = document.pdf();
  source.pushInheritedAttributesToPage();
  const std::vector<Object> pages = source.getAllPages();
  if (pages.size() != count) throw std::runtime_error("its tree of pages is broken");

  QPDF copy;
  start_copy(copy);
  const bool takes_all = std::set(numbers.begin(), numbers.end()).size() == count;
  for (const std::size_t number : numbers) {
    // Pages may share their resources, and must not bring along each other's scans.
    if (!takes_all) QPDFPageObjectHelper(pages.at(number)).removeUnreferencedResources();
    copy.addPage(pages.at(number), false);
  }

  if (QPDFAcroFormDocumentHelper form(source); form.hasAcroForm()) {
    QPDFAcroFormDocumentHelper new_form(copy);
    for (std::size_t i = 0; i < numbers.size(); ++i)
      new_form.fixCopiedAnnotations(copy.getAllPages().at(i), pages[numbers[i]], form);
  }
  // These bear on how the pages look.
  for (const char* key : {"/OCProperties", "/OutputIntents"}) {
    if (Object value = entry(document.catalog(), key); !value.isNull()) {
      if (!value.isIndirect()) value = source.makeIndirectObject(value);
      copy.getRoot().replaceKey(key, copy.copyForeignObject(value));
    }
  }
  write_copy(copy, document, Encryption::keep);
}

void copy_image(Document& document, ObjectId id) {
  const Object image = document.pdf().getObjectByID(id.number, id.generation);
  const auto side = [&](const char* key, int less) {
    return std::to_string(integer_or(entry(image, key), 1) - less);
  };
  QPDF copy;
  start_copy(copy);
  Object page = Object::parse("<< /Type /Page /Resources << /XObject << >> >> /MediaBox [0 0 " +
                              side("/Width", 0) + ' ' + side("/Height", 0) + "] >>");
  page.getKey("/Resources").getKey("/XObject").replaceKey("/I", copy.copyForeignObject(image));
  // A renderer rounds an image's edges outwards, even where they lie on those of its pels.
  page.replaceKey("/Contents",
                  Object::newStream(&copy, side("/Width", 1) + ".5 0 0 " + side("/Height", 1) +
                                               ".5 .25 .25 cm /I Do"));
  copy.addPage(copy.makeIndirectObject(page), false);
  write_copy(copy, document, Encryption::drop);
}

}  // namespace qcodec::pdf::plugin
