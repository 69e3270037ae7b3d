#include "imageio/pdf/backend/objects.h"

#include <qpdf/Pipeline.hh>
#include <qpdf/QPDF.hh>

namespace qcodec::pdf::plugin {

namespace {

class BoundedString final : public Pipeline {
 public:
  explicit BoundedString(Budget& budget) : Pipeline("data", nullptr), budget_(budget) {}

  void write(const unsigned char* bytes, std::size_t count) override {
    budget_.spend(count, data_.size() + count);
    data_.append(reinterpret_cast<const char*>(bytes), count);
  }
  void finish() override {}

  std::string take() { return std::move(data_); }

 private:
  Budget& budget_;
  std::string data_;
};

// qpdf allocates a predictor's rows before it has any data.
bool has_modest_rows(const Object& parameters) {
  constexpr double kMostSamples = 1 << 20;
  return number_or(entry(parameters, "/Columns"), 1) * number_or(entry(parameters, "/Colors"), 1) <=
         kMostSamples;
}

}  // namespace

Object entry(Object object, const std::string& key) {
  if (object.isStream()) object = object.getDict();
  return object.isDictionary() && object.hasKey(key) ? object.getKey(key) : Object::newNull();
}

std::vector<Object> items(Object object) {
  if (object.isNull()) return {};
  return object.isArray() ? object.getArrayAsVector() : std::vector{object};
}

std::string name_of(Object object) { return object.isName() ? object.getName() : ""; }

std::int64_t integer_or(Object object, std::int64_t absent) {
  return object.isInteger() ? object.getIntValue() : absent;
}

double number_or(Object object, double absent) {
  return object.isNumber() ? object.getNumericValue() : absent;
}

bool is_true(Object object) { return object.isBool() && object.getBoolValue(); }

void forget(const Object& object) {
  if (QPDF* const owner = object.getOwningQPDF(); owner != nullptr && object.isIndirect())
    owner->replaceObject(object.getObjGen(), Object::newNull());
}

std::string read_data(Object stream, Budget& budget) {
  if (!stream.isStream()) return "";
  const std::vector<Object> parameters = items(entry(stream, "/DecodeParms"));
  if (!std::all_of(parameters.begin(), parameters.end(), has_modest_rows)) {
    budget.note("a predictor's rows are too long");
    return "";
  }
  // The stored bytes count too, since one stream may be read for every page.
  const auto stored = std::max<std::int64_t>(0, integer_or(entry(stream, "/Length"), 0));
  budget.spend(std::min<std::uint64_t>(stored, budget.bounds().stream_bytes), 0);
  BoundedString data(budget);
  bool decoded = false;
  stream.pipeStreamData(&data, &decoded, 0, qpdf_dl_specialized);
  return data.take();
}

}  // namespace qcodec::pdf::plugin
