#include <algorithm>

#include "jobs/job.h"

namespace qcodec {

namespace {

void check_raw(const Job& job) {
  const JobOptions& options = job.options;
  const CodingOptions& coding = options.encoding.coding;
  require(job.inputs.size() == 1 && !job.output.empty() && !options.recursive,
          "`raw` takes one input and `output`");
  require(coding.model == ModelId::seven_pel && coding.coder,
          "a bare code string names neither model nor coder: `raw` needs `model` 7pel and `coder`");
  require(options.encoding.protect == 0, "a bare code string has no place for `protect`");
  require(job.action == Action::encode || options.raw_shape, "decoding `raw` needs `size` WxH");
  require(!options.encoding.exact && !options.salvage && options.pages.empty(),
          "`raw` cannot be combined with `exact`, `page` or `salvage`");
}

}  // namespace

void check_job(const Job& job) {
  const JobOptions& options = job.options;
  try {
    options.encoding.validate();
  } catch (const Error& error) {
    throw UsageError(error.cause(), error.remedy());
  }
  require(job.inputs.size() == 1 || std::ranges::count(job.inputs, "-") == 0,
          "standard input must be the only input");
  require(job.output.empty() || has_output(job.action), "this action has no output");
  require(!options.salvage || options.pages.empty(), "`salvage` takes every page, so not `page`");
  require(!options.pdf_pages || (options.pages.empty() && !options.salvage && !options.raw),
          "`pdf_page` cannot be combined with `page`, `salvage` or `raw`");
  require(!options.salvage || !options.format,
          "`salvage` goes by the extension of `output`, not `format`");
  require(!options.update || (options.recursive && !job.output.empty()),
          "`update` needs `recursive`, and `output` for the archive");
  require(options.against.empty() || (options.recursive && job.inputs.size() == 1),
          "`against` needs `recursive`, and one archive");
  if (options.raw) check_raw(job);
}

}  // namespace qcodec
