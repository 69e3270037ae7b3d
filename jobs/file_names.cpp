#include "jobs/file_names.h"

#include "jobs/manifest/layout.h"

namespace qcodec {

namespace {

Path with_infix(const Path& name, const std::string& infix) {
  return name.stem().native() + infix + name.extension().native();
}

std::string list_text(const std::vector<PageRange>& ranges) {
  std::string text;
  for (const auto& [first, count] : ranges) {
    text.append(text.empty() ? "" : ",").append(std::to_string(first + 1));
    if (count > 1) text.append("-").append(std::to_string(first + count));
  }
  return text;
}

// Whatever is not the whole source is named so that nobody takes it for that.
Path decoded_name(const Path& source, const JobOptions& options) {
  if (options.salvage) {
    const Target* const target = target_of(source);
    const bool fits = target && (target->format == Format::tiff || target->format == Format::png ||
                                 target->format == Format::pnm || target->format == Format::pdf);
    if (fits) return with_infix(source, ".salvaged");
    return source.native() + ".salvaged.tif";
  }
  std::string infix;
  if (options.pdf_pages)
    infix = ".pdf-page" + (options.pdf_pages->empty() ? "s" : list_text(*options.pdf_pages));
  if (!options.pages.empty()) infix = ".page" + list_text(options.pages);
  if (!options.format) return with_infix(source, infix);
  return (source.stem().native() + infix).append(options.format->extension);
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

const Target* target_of(const Path& path) { return find_target(lower_case_extension(path)); }

void throw_unknown_extension(const Path& path) {
  throw UsageError("cannot write " + path.extension().native() + " files",
                   "use" + target_extensions() + " or no extension to restore the source");
}

Path salvaged_source_name(const Path& name) { return with_infix(name.stem(), ".salvaged"); }

std::optional<Path> output_name(const Path& name, Action action, const JobOptions& options) {
  if (action == Action::encode) return layout::record_name(name.native());
  if (action == Action::heatmap) return name.native() + ".heatmap.png";
  const Path source = name.stem();
  if (action == Action::repair) {
    if (!has_qci_extension(name)) return with_infix(name, ".repaired");
    return with_infix(source, ".repaired").native() + name.extension().native();
  }
  if (!has_qci_extension(name) || source == "." || source == "..") return std::nullopt;
  return decoded_name(source, options);
}

}  // namespace qcodec
