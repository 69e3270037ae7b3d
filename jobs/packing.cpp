#include "jobs/packing.h"

#include <type_traits>

#include "codec/fields.h"

namespace qcodec {

namespace {

// Carries each field into or out of `Fields`. A record is taken apart by a structured binding, so
// that no field can be added to it and forgotten here.
template <typename Fields>
class Carrier {
 public:
  explicit Carrier(Fields& fields) : fields_(fields) {}

  void carry(Task& task) {
    auto& [input, output, chosen, size, verdict, reason, remedy, fault, listed, is_unlisted, coding,
           archive, original] = task;
    all(input, output, chosen, size, verdict, reason, remedy, fault, listed, is_unlisted, coding,
        archive, original);
  }

  void carry(Report& report) {
    auto& [input, output, outcome, input_bytes, output_bytes, page_count, document_pages, promise,
           stored, left_out, needs_all, not_best, notices, warnings, missing, failure, description,
           content, is_aside, metadata, is_staged] = report;
    all(input, output, outcome, input_bytes, output_bytes, page_count, document_pages, promise,
        stored, left_out, needs_all, not_best, notices, warnings, missing, failure, content,
        is_aside, metadata, is_staged);
  }

 private:
  template <typename... Parts>
  void all(Parts&... parts) {
    (carry(parts), ...);
  }

  void carry(Content& content) {
    auto& [sha256, size, format, promise, stored, pages, stamp] = content;
    fields_.fixed(sha256, "hash");
    all(size, format, promise, stored, pages, stamp.size, stamp.modified);
  }

  void carry(Metadata& metadata) {
    auto& [mode, owner, group, modified, attributes] = metadata;
    all(mode, owner, group, modified, attributes);
  }

  void carry(ArchiveCoding& coding) {
    auto& [best, matching, group, protect] = coding;
    all(best, matching, group, protect);
  }

  void carry(Failure& failure) { all(failure.kind, failure.message); }
  void carry(Timestamp& time) { all(time.seconds, time.nanoseconds); }
  void carry(Metadata::Attribute& attribute) { all(attribute.first, attribute.second); }

  void carry(EntryPtr& entry) {
    std::string line = entry ? to_text(ManifestChange{Role::current, entry}) : "";
    carry(line);
    if (!Fields::kReading || line.empty()) return;
    line.pop_back();
    entry = std::get<ManifestChange>(parse_line(line)).entry;
  }

  void carry(std::string& text) {
    Bytes bytes(text.begin(), text.end());
    fields_.sized(bytes, "text");
    text.assign(bytes.begin(), bytes.end());
  }

  template <typename Number>
  requires std::is_integral_v<Number> || std::is_enum_v<Number>
  void carry(Number& number) { fields_.number(number, 0, UINT64_MAX, "number"); }

  template <typename Part>
  void carry(std::optional<Part>& part) {
    bool is_there = part.has_value();
    carry(is_there);
    if (is_there) carry(part ? *part : part.emplace(Part{}));
  }

  template <typename Item>
  void carry(std::vector<Item>& items) {
    std::size_t count = items.size();
    carry(count);
    items.resize(count);
    for (Item& item : items) carry(item);
  }

  Fields& fields_;
};

template <typename Record>
Bytes pack(Record record) {
  FieldWriter writer;
  Carrier(writer).carry(record);
  return writer.take();
}

template <typename Record>
Record unpack(ByteView bytes) {
  FieldReader reader(bytes);
  Record record;
  Carrier(reader).carry(record);
  return record;
}

}  // namespace

Bytes packed(const Task& task) { return pack(task); }
Bytes packed(const Report& report) { return pack(report); }

Task unpack_task(ByteView bytes) { return unpack<Task>(bytes); }
Report unpack_report(ByteView bytes) { return unpack<Report>(bytes); }

}  // namespace qcodec
