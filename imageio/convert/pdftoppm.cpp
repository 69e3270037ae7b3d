#include "imageio/convert/pdftoppm.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>
#include <utility>
#include <vector>

#include "imageio/base/printable.h"
#include "imageio/base/shades.h"
#include "imageio/os/program.h"
#include "imageio/pnm/format.h"

namespace qcodec {

namespace {

constexpr const char* kWithoutDrawing = "or write a .pdf, which needs no drawing";

class BoundedStore final : public ByteSink {
 public:
  explicit BoundedStore(const Limits& limits) : limits_(limits) {}

  void write(ByteView bytes) override {
    limits_.check_page_bytes(store.size() + bytes.size());
    store.write(bytes);
  }

  MemoryStore store;

 private:
  const Limits& limits_;
};

std::vector<std::string> arguments_for(const DrawingRequest& request) {
  std::array<char, 32> dpi{};
  std::to_chars(dpi.begin(), dpi.end() - 1, request.dpi, std::chars_format::fixed, 3);
  const std::string page = std::to_string(request.page + 1);
  std::vector<std::string> arguments = {"pdftoppm", "-f", page,       "-l",
                                        page,       "-r", dpi.data(), "-cropbox"};
  if (request.tones != Tones::colour)
    arguments.emplace_back(request.tones == Tones::gray ? "-gray" : "-mono");
  arguments.emplace_back(kProgramInput);
  return arguments;
}

// The first line that has `word`.
std::string line_with(std::string_view text, std::string_view word) {
  constexpr std::size_t kLongest = 120;
  const std::size_t found = text.find(word);
  if (found == std::string_view::npos) return "";
  text.remove_prefix(text.rfind('\n', found) + 1);
  return printable(text.substr(0, std::min(text.find('\n'), kLongest)));
}

[[noreturn]] void throw_failure(const ProgramRun& run, std::chrono::milliseconds time_limit) {
  if (run.end == ProgramRun::End::not_found) {
    throw Error(ErrorKind::unsupported, "it has to be drawn by pdftoppm, which is not installed",
                std::string("install poppler-utils, ") + kWithoutDrawing);
  }
  std::string cause = "pdftoppm failed with exit status " + std::to_string(run.code);
  if (run.end == ProgramRun::End::signalled)
    cause = "pdftoppm was ended by signal " + std::to_string(run.code);
  if (run.end == ProgramRun::End::timed_out)
    cause = "pdftoppm did not finish in " + std::to_string(time_limit.count() / 1000) + " s";
  if (run.succeeded()) cause = "pdftoppm gave no whole image";
  if (const std::string line = line_with(run.errors, ""); !line.empty()) cause += " (" + line + ")";
  throw Error(ErrorKind::unsupported, cause, std::string("try a lower `dpi`, ") + kWithoutDrawing);
}

void make_bilevel_if_it_is(Page& page) {
  const RasterView plane = page.planes[0].view();
  const auto is_pure = [](std::uint8_t sample) { return sample == 0 || sample == 0xFF; };
  if (page.is_colour() || plane.max_sample != 0xFF || !std::ranges::all_of(plane.data(), is_pure))
    return;
  page.info.shape.max_sample = 1;
  page.info.photometric = Photometric::min_is_white;
  page.planes[0] = plane_of(page.info.shape, [&](int x, int y) { return plane.row(y)[x] == 0; });
}

}  // namespace

Drawing draw_with_pdftoppm(const DrawingRequest& request, const Limits& limits) {
  constexpr double kLeastMilliseconds = 30'000;
  constexpr double kPelsPerMillisecond = 1000;  // A fiftieth of its usual pace.
  const double bytes = request.pels * (request.tones == Tones::colour ? 3 : 1);
  if (!(bytes <= static_cast<double>(limits.max_page_bytes))) {
    throw Error(ErrorKind::limit, "it is too large to draw", "lower `dpi`, or raise `max_memory`");
  }
  const auto time_limit = request.time_limit.value_or(std::chrono::milliseconds(
      static_cast<std::int64_t>(kLeastMilliseconds + request.pels / kPelsPerMillisecond)));

  BoundedStore output(limits);
  const ProgramRun run = run_program(arguments_for(request), request.file, output, time_limit);
  if (!run.succeeded() || !pnm::kFormat.recognise(read_start(output.store)))
    throw_failure(run, time_limit);
  Page page;
  try {
    Workers one_thread;
    page = pnm::kFormat.read(output.store, limits)->page(0, one_thread);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::limit) throw;
  }
  if (page.planes.empty() || page.info.bad_rows > 0) throw_failure(run, time_limit);
  make_bilevel_if_it_is(page);
  return {std::move(page), line_with(run.errors, "Error")};
}

}  // namespace qcodec
