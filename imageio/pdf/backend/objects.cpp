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

// Of the object's own text, so not of those that it refers to.
std::uint64_t token_count(Object object) {
  if (object.isStream()) object = object.getDict();
  const auto count_of = [](const Object& part) {
    return part.isIndirect() ? 3 : token_count(part);
  };
  std::uint64_t count = 1;
  if (object.isArray()) {
    for (const Object& item : object.getArrayAsVector()) count += count_of(item);
  } else if (object.isDictionary()) {
    for (const auto& [key, value] : object.getDictAsMap()) count += 1 + count_of(value);
  }
  return count;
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

void forget(const Object& object, Budget& budget) {
  QPDF* const owner = object.getOwningQPDF();
  if (owner == nullptr || !object.isIndirect()) return;
  budget.release(token_count(object) * Budget::kTokenBytes);
  owner->replaceObject(object.getObjGen(), Object::newNull());
}

StreamData read_data(Object stream, Budget& budget) {
  if (!stream.isStream()) return {};
  const std::vector<Object> parameters = items(entry(stream, "/DecodeParms"));
  if (!std::all_of(parameters.begin(), parameters.end(), has_modest_rows)) {
    budget.note("a predictor's rows are too long");
    return {};
  }
  // The stored bytes count too, since one stream may be read for every page.
  const auto stored = std::max<std::int64_t>(0, integer_or(entry(stream, "/Length"), 0));
  budget.spend(std::min<std::uint64_t>(stored, budget.bounds().stream_bytes), 0);
  BoundedString data(budget);
  bool decoded = false;
  const bool is_sound = stream.pipeStreamData(&data, &decoded, 0, qpdf_dl_specialized);
  return {data.take(), is_sound && (decoded || entry(stream, "/Filter").isNull())};
}

}  // namespace qcodec::pdf::plugin
