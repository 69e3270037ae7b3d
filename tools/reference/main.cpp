// qci-reference IN.qci OUT.pnm
// qci-reference --restore IN.qci OUT
//
// A second decoder, written from docs/format alone to show that those pages are enough. It is plain
// and slow on purpose, and shares only the trained tables with the library.

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "tools/reference/pnm.h"
#include "tools/reference/restoring/restoring.h"

namespace reference {
namespace {

namespace fs = std::filesystem;

Bytes read_file(const fs::path& path) {
  std::ifstream in(path, std::ios::binary);
  Bytes bytes;
  for (char c = 0; in.get(c);) bytes.push_back(c);
  if (!in.eof()) fail(std::string("cannot read it: ") + std::strerror(errno));
  return bytes;
}

// A file that gets its name only once it is whole.
class Output {
 public:
  explicit Output(const fs::path& path) : path_(path), draft_(path.string() + ".draft") {
    if (fs::exists(path_) && !fs::is_regular_file(fs::symlink_status(path_)))
      fail_to_write("it is not a plain file");
    if (fs::exists(fs::symlink_status(draft_))) fail_to_write(draft_.string() + " is in the way");
    stream_.open(draft_, std::ios::binary);
    if (!stream_) fail_to_write(std::strerror(errno));
  }

  ~Output() {
    std::error_code ignored;
    fs::remove(draft_, ignored);
  }

  std::ostream& stream() { return stream_; }

  void commit() {
    stream_.close();
    if (!stream_) fail_to_write(std::strerror(errno));
    fs::rename(draft_, path_);
  }

 private:
  [[noreturn]] void fail_to_write(const std::string& cause) const {
    fail("cannot write " + path_.string() + ": " + cause);
  }

  fs::path path_;
  fs::path draft_;
  std::ofstream stream_;
};

// As on qcodec's command line, pages count from 1.
std::string page_name(Int index) { return "page " + std::to_string(index + 1); }

void require_pels(const Container& container) {
  const std::string limit = " stored as bytes, which only --restore gives back";
  if (container.stored_source || container.pages.empty()) fail("the source is" + limit);
  for (Int i = 0; i < std::ssize(container.pages); ++i) {
    if (container.pages[i].planes.empty()) fail(page_name(i) + " is" + limit);
  }
}

// Returns notes for the user.
std::vector<std::string> write_pages(const Container& container, std::ostream& out) {
  PageDecoder decoder;
  std::vector<std::string> notes;
  for (Int i = 0; i < std::ssize(container.pages); ++i) {
    const Page& page = container.pages[i];
    const std::string obstacle = write_page(page, decoder.decode(page), out);
    if (obstacle.empty()) continue;
    notes.push_back(page_name(i) + " has " + obstacle +
                    ", so each plane is written as it is, as PGM");
  }
  return notes;
}

std::vector<std::string> decode_file(const fs::path& in, const fs::path& out, bool restores) {
  const Bytes file = read_file(in);
  const Container container = read_container(file);
  if (!restores) require_pels(container);
  if (fs::exists(out) && fs::equivalent(in, out)) fail("it is also the output");

  Output output(out);
  std::vector<std::string> notes;
  const Source& source = container.source;
  if (restores || (source.format == Format::pnm && source.promise == Promise::same_file)) {
    write_bytes(restore(container), output.stream());
  } else {
    notes = write_pages(container, output.stream());
  }
  output.commit();
  return notes;
}

}  // namespace
}  // namespace reference

int main(int argc, char** argv) {
  const bool restores = argc > 1 && std::string_view(argv[1]) == "--restore";
  if (argc != (restores ? 4 : 3)) {
    std::cerr << "usage: qci-reference IN.qci OUT.pnm, or qci-reference --restore IN.qci OUT\n";
    return 2;
  }
  const char* in = argv[argc - 2];
  const char* out = argv[argc - 1];
  const auto say = [&](const std::string& line) {
    std::cerr << "qci-reference: " << in << ": " << line << '\n';
  };
  try {
    for (const std::string& note : reference::decode_file(in, out, restores)) say(note);
    return 0;
  } catch (const std::bad_alloc&) {
    say("there is not enough memory");
  } catch (const std::exception& error) {
    say(error.what());
  }
  return 1;
}
