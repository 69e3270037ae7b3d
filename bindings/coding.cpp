// The C interface's encoding in memory, and its work on files.

#include <span>

#include "bindings/handles.h"
#include "imageio/archive/repair.h"
#include "imageio/base/printable.h"

namespace qcodec::c_api {

namespace {

class ImagePages final : public PageSource {
 public:
  ImagePages(const qcodec_image* const* images, std::size_t count) {
    if (count == 0) refuse("there are no images to encode");
    images_ = {&required(images, "images"), count};
    for (const qcodec_image* image : images_) required(image, "an image");
  }

  std::size_t page_count() const override { return images_.size(); }
  PageInfo info(std::size_t number) const override { return images_[number]->page.info; }
  Page page(std::size_t number, Workers& /*workers*/) const override {
    return images_[number]->page;
  }

 private:
  std::span<const qcodec_image* const> images_;
};

template <typename Encode, typename Input>
qcodec_buffer encode_in_memory(Encode encode, const Input& input, const qcodec_options& options) {
  options.job.encoding.validate();
  Workers workers(options.threads);
  MemoryStore output;
  record_notices(encode(input, output, options.job.encoding, workers).notices);
  return buffer_of(output.take());
}

qcodec_status run_on_file(Action action, const char* input, const char* output,
                          const qcodec_options& options, qcodec_buffer** json) {
  qcodec_buffer* unwanted = nullptr;
  const qcodec_status status = give(json ? json : &unwanted, [&] {
    const Job job{action, {&required(input, "input")}, output ? output : "", options.job};
    Workers workers(options.threads);
    const Report report = run_task(action, plan_job(job).tasks.front(), job.options, workers);
    if (report.failure && report.outcome != Outcome::salvaged) {
      throw Error(report.failure->kind, printable(report.input + ": " + report.failure->message));
    }
    return buffer_of(to_json(report));
  });
  qcodec_buffer_destroy(unwanted);
  return status;
}

}  // namespace

}  // namespace qcodec::c_api

using namespace qcodec;
using namespace qcodec::c_api;

qcodec_status qcodec_encode_images(const qcodec_image* const* images, size_t count,
                                   const qcodec_options* options, qcodec_buffer** qci) {
  return give(qci, [&] {
    return encode_in_memory(encode_pages, ImagePages(images, count), or_defaults(options));
  });
}

qcodec_status qcodec_encode_source(const void* source, size_t size, const qcodec_options* options,
                                   qcodec_buffer** qci) {
  return give(qci, [&] {
    return encode_in_memory(encode_file, MemorySource(view_of(source, size)), or_defaults(options));
  });
}

qcodec_status qcodec_repair(const void* qci, size_t size, const qcodec_options* options,
                            qcodec_buffer** repaired) {
  return give(repaired, [&] {
    const EncodeOptions& asked = or_defaults(options).job.encoding;
    const MemorySource file(view_of(qci, size));
    Workers workers(or_defaults(options).threads);
    MemoryStore scratch;
    MemoryStore output;
    Repair(file, scratch, asked.limits, workers).write(output, asked.protect);
    return buffer_of(output.take());
  });
}

qcodec_status qcodec_encode_file(const char* input, const char* output,
                                 const qcodec_options* options, qcodec_buffer** report) {
  return run_on_file(Action::encode, input, output, or_defaults(options), report);
}

qcodec_status qcodec_decode_file(const char* input, const char* output,
                                 const qcodec_options* options, qcodec_buffer** report) {
  return run_on_file(Action::decode, input, output, or_defaults(options), report);
}

qcodec_status qcodec_repair_file(const char* input, const char* output,
                                 const qcodec_options* options, qcodec_buffer** report) {
  return run_on_file(Action::repair, input, output, or_defaults(options), report);
}
