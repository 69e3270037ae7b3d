#include "jobs/manifest/lines.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

#include "container/checksum.h"
#include "container/options.h"
#include "container/repair/protection.h"
#include "imageio/base/printable.h"
#include "jobs/manifest/layout.h"

namespace qcodec {

namespace {

using Text = std::string_view;

constexpr std::array<Text, 5> kRoles = {"current", "earlier", "coming", "removed", "purged"};
constexpr std::array<Text, 3> kKinds = {"file", "folder", "link"};
constexpr std::array<Text, 3> kPromises = {"same-image", "same-file", "same-pels"};
constexpr Text kStart = "qcodec-manifest";
constexpr Text kAttribute = "xattr:";
constexpr Text kCheck = "\tcrc=";
constexpr Text kHexDigits = "0123456789abcdef";

std::string padded(std::uint64_t value, int base, std::size_t width) {
  char digits[24];
  const Text text(digits, std::to_chars(digits, std::end(digits), value, base).ptr);
  return std::string(width - std::min(width, text.size()), '0').append(text);
}

std::string check_of(Text text) {
  return padded(checksum({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()}), 16, 8);
}

class LineWriter {
 public:
  std::string operator()(const ManifestStart& start) {
    return word(kStart).word(std::to_string(start.version)).finish();
  }

  std::string operator()(const ManifestEnd& end) {
    return word("end").field("sha256", to_hex(end.sha256)).finish();
  }

  std::string operator()(const ArchiveCoding& coding) {
    word("coding").number("best", coding.best).number("matching", coding.matching);
    return number("group", coding.group).number("protect", coding.protect).finish();
  }

  std::string operator()(const ManifestChange& change) {
    const Entry& entry = *change.entry;
    word(kRoles[static_cast<int>(change.role)]).word(kKinds[static_cast<int>(entry.kind)]);
    word("").escape(entry.path.empty() ? Text(".") : entry.path);
    if (entry.version != 1) number("version", entry.version);
    if (entry.is_archive) number("archive", 1);
    if (entry.content) put_content(*entry.content);
    if (!entry.target.empty()) field("target", "").escape(entry.target);
    if (!entry.hard_link.empty()) field("hard-link", "").escape(entry.hard_link);
    if (entry.metadata) put_metadata(*entry.metadata);
    return finish();
  }

 private:
  void put_content(const Content& content) {
    number("size", content.size).field("sha256", to_hex(content.sha256));
    field("format", "").escape(content.format);
    if (content.promise != Promise::same_file) {
      field("promise", kPromises[static_cast<int>(content.promise)]);
    }
    if (content.stored) number("stored", 1);
    if (content.stamp.size == 0) return;
    number("pages", content.pages).number("record-size", content.stamp.size);
    time("record-time", content.stamp.modified);
  }

  void put_metadata(const Metadata& metadata) {
    field("mode", padded(metadata.mode, 8, 4)).number("owner", metadata.owner);
    number("group", metadata.group).time("time", metadata.modified);
    for (const auto& [name, value] : metadata.attributes) {
      word(kAttribute).escape(name, true);
      text_ += '=';
      escape(value, true);
    }
  }

  LineWriter& word(Text text) {
    text_.append(1, text_.empty() ? '#' : '\t').append(text);
    return *this;
  }

  LineWriter& field(Text key, Text value) {
    word(key).text_.append(1, '=').append(value);
    return *this;
  }

  LineWriter& number(Text key, std::uint64_t value) { return field(key, std::to_string(value)); }

  void time(Text key, Timestamp time) {
    field(key, std::to_string(time.seconds) + "." + padded(time.nanoseconds, 10, 9));
  }

  void escape(Text text, bool is_binary = false) {
    for (const std::uint8_t byte : text) {
      if (byte < ' ' || byte == 0x7F || byte == '%' ||
          (is_binary && (byte > 0x7F || byte == '='))) {
        text_ += {'%', kHexDigits[byte >> 4], kHexDigits[byte & 15]};
      } else {
        text_ += static_cast<char>(byte);
      }
    }
  }

  std::string finish() {
    const std::string check = check_of(text_);
    return std::move(text_.append(kCheck).append(check).append(1, '\n'));
  }

  std::string text_;
};

[[noreturn]] void throw_malformed() { throw_damaged("it is malformed"); }

// Takes what comes before `mark`, and the mark, from `text`.
Text take_until(Text& text, char mark) {
  const Text part = text.substr(0, text.find(mark));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

template <typename Number>
Number to_number(Text text, int base = 10, Number most = std::numeric_limits<Number>::max()) {
  Number value{};
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  if (error != std::errc() || stop != text.data() + text.size() || value > most) throw_malformed();
  return value;
}

bool to_flag(Text text) { return to_number<unsigned>(text, 10, 1) == 1; }

template <typename Enum, std::size_t kCount>
Enum to_enum(Text text, const std::array<Text, kCount>& names) {
  const auto found = std::find(names.begin(), names.end(), text);
  if (found == names.end()) throw_malformed();
  return static_cast<Enum>(found - names.begin());
}

// Without a branch on each digit, which would be guessed wrongly half of the time.
std::uint8_t hex_byte(Text digits) {
  static constexpr auto kValues = [] {
    std::array<std::int16_t, 256> values{};
    values.fill(-256);
    for (std::int16_t i = 0; i < 16; ++i) values[kHexDigits[i]] = i;
    return values;
  }();
  const int byte =
      digits.size() == 2 ? 16 * kValues[digits[0] & 0xFF] + kValues[digits[1] & 0xFF] : -1;
  if (byte < 0) throw_malformed();
  return byte;
}

Sha256 to_hash(Text text) {
  Sha256 hash;
  if (text.size() != 2 * hash.size()) throw_malformed();
  for (std::size_t i = 0; i < hash.size(); ++i) hash[i] = hex_byte(text.substr(2 * i, 2));
  return hash;
}

Timestamp to_time(Text text) {
  const auto seconds = to_number<std::int64_t>(take_until(text, '.'));
  return {seconds, to_number<std::uint32_t>(text, 10, 999'999'999)};
}

std::string unescaped(Text text) {
  std::string result;
  for (std::size_t mark = 0; (mark = text.find('%')) != Text::npos; text.remove_prefix(mark + 3)) {
    result.append(text.substr(0, mark)) += static_cast<char>(hex_byte(text.substr(mark + 1, 2)));
  }
  return result.append(text);
}

// For what the system takes as a C string.
std::string to_name(Text text) {
  std::string name = unescaped(text);
  if (name.empty() || name.find('\0') != std::string::npos) throw_malformed();
  return name;
}

template <typename Part>
Part& made(std::optional<Part>& part) {
  return part ? *part : part.emplace(Part{});
}

void add_attribute(Metadata& metadata, Text key, Text value) {
  metadata.attributes.emplace_back(to_name(key.substr(kAttribute.size())), unescaped(value));
}

void set_field(Entry& entry, Text key, Text value) {
  auto& content = entry.content;
  auto& metadata = entry.metadata;
  // clang-format off
  if      (key == "size")        made(content).size = to_number<std::uint64_t>(value);
  else if (key == "sha256")      made(content).sha256 = to_hash(value);
  else if (key == "format")      made(content).format = unescaped(value);
  else if (key == "promise")     made(content).promise = to_enum<Promise>(value, kPromises);
  else if (key == "stored")      made(content).stored = to_flag(value);
  else if (key == "pages")       made(content).pages = to_number<std::uint32_t>(value);
  else if (key == "record-size") made(content).stamp.size = to_number<std::uint64_t>(value);
  else if (key == "record-time") made(content).stamp.modified = to_time(value);
  else if (key == "mode")        made(metadata).mode = to_number<std::uint32_t>(value, 8, 07777);
  else if (key == "owner")       made(metadata).owner = to_number<std::uint32_t>(value);
  else if (key == "group")       made(metadata).group = to_number<std::uint32_t>(value);
  else if (key == "time")        made(metadata).modified = to_time(value);
  else if (key == "version")     entry.version = to_number<std::uint32_t>(value, 10, 1'000'000'000);
  else if (key == "archive")     entry.is_archive = to_flag(value);
  else if (key == "target")      entry.target = to_name(value);
  else if (key == "hard-link")   entry.hard_link = to_name(value);
  else if (key.starts_with(kAttribute)) add_attribute(made(metadata), key, value);
  else throw_malformed();
  // clang-format on
}

ManifestChange parse_change(Role role, Text text) {
  auto entry = std::make_shared<Entry>();
  entry->kind = to_enum<Entry::Kind>(take_until(text, '\t'), kKinds);
  const Text path = take_until(text, '\t');
  if (path != "." || !entry->is_folder()) {
    entry->path = unescaped(path);
    if (!layout::is_plain_path(entry->path)) throw_damaged("its path leads out of the tree");
  }
  while (!text.empty()) {
    Text value = take_until(text, '\t');
    const Text key = take_until(value, '=');
    set_field(*entry, key, value);
  }
  const bool is_link = entry->kind == Entry::Kind::link;
  if (is_link == entry->target.empty() || entry->version == 0 ||
      (!is_link && entry->is_folder() == entry->content.has_value())) {
    throw_malformed();
  }
  return {role, std::move(entry)};
}

// For lines whose fields all come, in a fixed order.
Text take_field(Text& text, Text key) {
  Text value = take_until(text, '\t');
  if (take_until(value, '=') != key) throw_malformed();
  return value;
}

ArchiveCoding parse_coding(Text text) {
  const ArchiveCoding coding = {
      to_flag(take_field(text, "best")), to_flag(take_field(text, "matching")),
      to_number<std::uint16_t>(take_field(text, "group"), 10, kMaxGroupOption),
      to_number<std::uint8_t>(take_field(text, "protect"), 10, kMostProtection)};
  if (coding.group == 0) throw_malformed();
  return coding;
}

}  // namespace

std::string to_text(const ManifestLine& line) { return std::visit(LineWriter(), line); }

ManifestLine parse_line(std::string_view text) {
  const std::size_t end = text.rfind(kCheck);
  if (end == Text::npos || !text.starts_with('#') ||
      text.substr(end + kCheck.size()) != check_of(text.substr(0, end))) {
    throw_damaged("its checksum is wrong");
  }
  text = text.substr(1, end - 1);
  const Text word = take_until(text, '\t');
  if (word == kStart) return ManifestStart{to_number<std::uint32_t>(take_until(text, '\t'))};
  if (word == "end") return ManifestEnd{to_hash(take_field(text, "sha256"))};
  if (word == "coding") return parse_coding(text);
  return parse_change(to_enum<Role>(word, kRoles), text);
}

std::string sum_line(const Entry& entry) {
  if (!entry.content || entry.content->promise != Promise::same_file) return "";
  std::string name = entry.path == "-" ? "./" : "";  // Otherwise it means standard input.
  bool is_escaped = false;
  for (const char letter : entry.path) {
    const std::size_t special = Text("\\\n\r").find(letter);
    if (special == Text::npos) {
      name += letter;
    } else {
      name += {'\\', "\\nr"[special]};
      is_escaped = true;
    }
  }
  return (is_escaped ? "\\" : "") + to_hex(entry.content->sha256) + "  " + name + "\n";
}

}  // namespace qcodec
