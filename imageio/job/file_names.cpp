#include "imageio/job/file_names.h"

#include <array>
#include <string_view>
#include <utility>

namespace qcodec {

namespace {

constexpr std::array<std::pair<std::string_view, Target>, 10> kExtensions = {{
    {".tif", {Format::tiff}},
    {".tiff", {Format::tiff}},
    {".png", {Format::png}},
    {".pbm", {Format::pnm, ExportFormat::pbm}},
    {".pgm", {Format::pnm, ExportFormat::pgm}},
    {".pnm", {Format::pnm}},
    {".pdf", {Format::pdf}},
    {".bmp", {Format::bmp}},
    {".jp2", {Format::jpeg2000}},
    {".webp", {Format::webp}},
}};

Path with_infix(const Path& name, const std::string& infix) {
  return name.stem().native() + infix + name.extension().native();
}

// Whatever is not the whole source is named so that nobody takes it for that.
Path decoded_name(const Path& source, const JobOptions& options) {
  if (options.salvage) {
    const std::optional<Target> target = target_of(source);
    if (target && is_native(target->format)) return with_infix(source, ".salvaged");
    return source.native() + ".salvaged.tif";
  }
  if (!options.pages) return source;
  const auto [first, count] = *options.pages;
  std::string infix = ".page" + std::to_string(first + 1);
  if (count > 1) infix.append("-").append(std::to_string(first + count));
  return with_infix(source, infix);
}

}  // namespace

std::string lower_case_extension(const Path& path) {
  std::string extension = path.extension();
  for (char& letter : extension) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return extension;
}

bool has_qci_extension(const Path& path) { return lower_case_extension(path) == ".qci"; }

std::optional<Target> target_of(const Path& path) {
  const std::string extension = lower_case_extension(path);
  for (const auto& [known, target] : kExtensions) {
    if (extension == known) return target;
  }
  return std::nullopt;
}

void throw_unknown_extension(const Path& path) {
  std::string message = "cannot write " + path.extension().native() + " files; use";
  for (const auto& [known, target] : kExtensions) message.append(" ").append(known).append(",");
  throw UsageError(message + " or no extension to restore the source");
}

std::optional<Path> output_name(const Path& name, Action action, const JobOptions& options) {
  if (action == Action::encode) return name.native() + ".qci";
  if (action == Action::heatmap) return name.native() + ".heatmap.png";
  const Path source = name.stem();
  if (!has_qci_extension(name) || source == "." || source == "..") return std::nullopt;
  return decoded_name(source, options);
}

}  // namespace qcodec
