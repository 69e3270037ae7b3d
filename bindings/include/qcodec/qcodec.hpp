// qcodec for C++17 and later: the C interface with ownership and exceptions. qcodec.h says what
// each call does.

#pragma once

#include <qcodec/qcodec.h>

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace qcodec {  // NOLINT(modernize-concat-nested-namespaces): this header is C++17.

// Keeps these symbols apart from the library's own, however it is linked.
inline namespace v1 {

class Exception : public std::runtime_error {
 public:
  Exception(qcodec_status status, const std::string& message)
      : std::runtime_error(message), status_(status) {}

  qcodec_status status() const noexcept { return status_; }

 private:
  qcodec_status status_;
};

namespace handles {

struct Destroy {
  void operator()(qcodec_options* handle) const { qcodec_options_destroy(handle); }
  void operator()(qcodec_buffer* handle) const { qcodec_buffer_destroy(handle); }
  void operator()(qcodec_image* handle) const { qcodec_image_destroy(handle); }
  void operator()(qcodec_document* handle) const { qcodec_document_destroy(handle); }
};

template <typename Handle>
using Owner = std::unique_ptr<Handle, Destroy>;

inline void check(qcodec_status status) {
  if (status != QCODEC_OK) throw Exception(status, qcodec_last_error());
}

// Calls a function whose last parameter receives a handle.
template <typename Handle, typename Function, typename... Arguments>
Owner<Handle> make(Function function, Arguments... arguments) {
  Handle* handle = nullptr;
  check(function(arguments..., &handle));
  return Owner<Handle>(handle);
}

// Calls a function whose last parameter receives a buffer.
template <typename Result = std::vector<std::uint8_t>, typename Function, typename... Arguments>
Result fetch(Function function, Arguments... arguments) {
  const Owner<qcodec_buffer> buffer = make<qcodec_buffer>(function, arguments...);
  const std::uint8_t* const data = qcodec_buffer_data(buffer.get());
  return Result(data, data + qcodec_buffer_size(buffer.get()));
}

inline const char* or_null(const std::string& text) {
  return text.empty() ? nullptr : text.c_str();
}

}  // namespace handles

inline const char* version() { return qcodec_version(); }
inline std::string last_notices() { return qcodec_last_notices(); }

class Options {
 public:
  Options& set(qcodec_option option, std::uint64_t value) {
    handles::check(qcodec_options_set(handle_.get(), option, value));
    return *this;
  }

  Options& set_name(qcodec_option option, const std::string& value) {
    handles::check(qcodec_options_set_name(handle_.get(), option, handles::or_null(value)));
    return *this;
  }

  Options& threads(unsigned count) { return set(QCODEC_OPTION_THREADS, count); }
  Options& max_page_bytes(std::uint64_t bytes) { return set(QCODEC_OPTION_MAX_PAGE_BYTES, bytes); }
  Options& max_pages(std::uint64_t count) { return set(QCODEC_OPTION_MAX_PAGES, count); }
  Options& max_pels(std::uint64_t count) { return set(QCODEC_OPTION_MAX_PELS, count); }
  Options& protect(unsigned percent) { return set(QCODEC_OPTION_PROTECT, percent); }
  Options& best(bool on = true) { return set(QCODEC_OPTION_BEST, on); }
  Options& matching(bool on) { return set(QCODEC_OPTION_MATCHING, on); }
  Options& exact(bool on = true) { return set(QCODEC_OPTION_EXACT, on); }
  Options& all(bool on = true) { return set(QCODEC_OPTION_ALL, on); }
  Options& pels_only(bool on = true) { return set(QCODEC_OPTION_PELS_ONLY, on); }
  Options& group(std::size_t pages) { return set(QCODEC_OPTION_GROUP, pages); }
  Options& verify(bool on) { return set(QCODEC_OPTION_VERIFY, on); }
  Options& force(bool on = true) { return set(QCODEC_OPTION_FORCE, on); }
  Options& salvage(bool on = true) { return set(QCODEC_OPTION_SALVAGE, on); }
  Options& update(bool on = true) { return set(QCODEC_OPTION_UPDATE, on); }
  Options& restore_setuid(bool on = true) { return set(QCODEC_OPTION_SETUID, on); }
  Options& recursive(bool on = true) { return set(QCODEC_OPTION_RECURSIVE, on); }
  Options& purge(bool on = true) { return set(QCODEC_OPTION_PURGE, on); }
  Options& model(const std::string& name) { return set_name(QCODEC_OPTION_MODEL, name); }
  Options& coder(const std::string& name) { return set_name(QCODEC_OPTION_CODER, name); }
  Options& pages(std::size_t first, std::size_t count = 1) {
    return set(QCODEC_OPTION_FIRST_PAGE, first).set(QCODEC_OPTION_PAGE_COUNT, count);
  }
  Options& page_list(const std::vector<std::size_t>& list) {
    handles::check(qcodec_options_set_pages(handle_.get(), list.data(), list.size()));
    return *this;
  }
  Options& pdf_pages(const std::vector<std::size_t>& list = {}) {
    handles::check(qcodec_options_set_pdf_pages(handle_.get(), list.data(), list.size()));
    return *this;
  }
  Options& dpi(unsigned value) { return set(QCODEC_OPTION_DPI, value); }
  Options& format(const std::string& name) { return set_name(QCODEC_OPTION_FORMAT, name); }

  const qcodec_options* get() const { return handle_.get(); }

 private:
  handles::Owner<qcodec_options> handle_ = handles::make<qcodec_options>(qcodec_options_create);
};

struct ImageInfo : qcodec_image_info {
  ImageInfo() : qcodec_image_info{} { struct_size = sizeof(qcodec_image_info); }
  ImageInfo(std::uint32_t columns, std::uint32_t rows, qcodec_sample_type sample_type)
      : ImageInfo() {
    width = columns;
    height = rows;
    type = sample_type;
  }

  // How many samples a pel has.
  std::uint32_t channels() const {
    if (colour_space == QCODEC_CMYK) return 4;
    return (colour_space == QCODEC_RGB ? 3U : 1U) + (has_alpha != 0 ? 1U : 0U);
  }
};

// The sample type that a C++ type stands for.
template <typename Sample>
inline constexpr qcodec_sample_type kSampleType = QCODEC_NO_SAMPLES;
template <>
inline constexpr qcodec_sample_type kSampleType<std::uint8_t> = QCODEC_UINT8;
template <>
inline constexpr qcodec_sample_type kSampleType<std::uint16_t> = QCODEC_UINT16;
template <>
inline constexpr qcodec_sample_type kSampleType<std::int8_t> = QCODEC_INT8;
template <>
inline constexpr qcodec_sample_type kSampleType<std::int16_t> = QCODEC_INT16;

class Image {
 public:
  Image(const ImageInfo& info, const void* samples, std::size_t stride, std::size_t size)
      : handle_(handles::make<qcodec_image>(qcodec_image_create, &info, samples, stride, size)) {}

  // From rows without gaps.
  template <typename Sample>
  Image(std::uint32_t width, std::uint32_t height, const std::vector<Sample>& samples)
      : Image({width, height, kSampleType<Sample>}, samples.data(), 0,
              samples.size() * sizeof(Sample)) {}

  explicit Image(handles::Owner<qcodec_image> handle) : handle_(std::move(handle)) {}

  ImageInfo info() const {
    ImageInfo result;
    handles::check(qcodec_image_get_info(get(), &result));
    return result;
  }

  void read(qcodec_sample_type type, void* samples, std::size_t stride, std::size_t size) const {
    handles::check(qcodec_image_read(get(), type, samples, stride, size));
  }

  void read_alpha(qcodec_sample_type type, void* samples, std::size_t stride,
                  std::size_t size) const {
    handles::check(qcodec_image_read_alpha(get(), type, samples, stride, size));
  }

  void read_pels(qcodec_sample_type type, void* samples, std::size_t stride,
                 std::size_t size) const {
    handles::check(qcodec_image_read_pels(get(), type, samples, stride, size));
  }

  // Rows without gaps, with all of each pel's samples.
  template <typename Sample>
  std::vector<Sample> pels() const {
    const ImageInfo shape = info();
    std::vector<Sample> result(std::size_t{shape.width} * shape.height * shape.channels());
    read_pels(kSampleType<Sample>, result.data(), 0, result.size() * sizeof(Sample));
    return result;
  }

  // Rows without gaps, of one plane.
  template <typename Sample>
  std::vector<Sample> samples() const {
    const ImageInfo shape = info();
    std::vector<Sample> result(std::size_t{shape.width} * shape.height);
    read(kSampleType<Sample>, result.data(), 0, result.size() * sizeof(Sample));
    return result;
  }

  std::vector<std::uint16_t> palette() const {
    std::vector<std::uint16_t> values(std::size_t{3} * info().palette_size);
    handles::check(qcodec_image_read_palette(get(), values.data(), values.size()));
    return values;
  }

  void to_shades() { handles::check(qcodec_image_to_shades(handle_.get())); }
  void to_light() { handles::check(qcodec_image_to_light(handle_.get())); }

  const qcodec_image* get() const { return handle_.get(); }

 private:
  handles::Owner<qcodec_image> handle_;
};

inline std::vector<std::uint8_t> encode(const Image& image, const Options& options = {}) {
  const qcodec_image* const handle = image.get();
  return handles::fetch(qcodec_encode_images, &handle, std::size_t{1}, options.get());
}

inline std::vector<std::uint8_t> encode(const std::vector<Image>& images,
                                        const Options& options = {}) {
  std::vector<const qcodec_image*> list;
  list.reserve(images.size());
  for (const Image& image : images) list.push_back(image.get());
  return handles::fetch(qcodec_encode_images, list.data(), list.size(), options.get());
}

inline std::vector<std::uint8_t> encode_source(const void* source, std::size_t size,
                                               const Options& options = {}) {
  return handles::fetch(qcodec_encode_source, source, size, options.get());
}

inline std::vector<std::uint8_t> repair(const void* qci, std::size_t size,
                                        const Options& options = {}) {
  return handles::fetch(qcodec_repair, qci, size, options.get());
}

class Document {
 public:
  // The bytes must outlive the document.
  Document(const void* qci, std::size_t size, const Options& options = {})
      : handle_(handles::make<qcodec_document>(qcodec_document_open, qci, size, options.get())) {}
  explicit Document(const std::vector<std::uint8_t>& qci, const Options& options = {})
      : Document(qci.data(), qci.size(), options) {}
  explicit Document(std::vector<std::uint8_t>&& qci, const Options& options = {}) = delete;

  explicit Document(const std::string& path, const Options& options = {})
      : handle_(handles::make<qcodec_document>(qcodec_document_open_file, path.c_str(),
                                               options.get())) {}

  std::size_t page_count() const {
    std::size_t count = 0;
    handles::check(qcodec_document_page_count(get(), &count));
    return count;
  }

  ImageInfo page_info(std::size_t page) const {
    ImageInfo result;
    handles::check(qcodec_document_page_info(get(), page, &result));
    return result;
  }

  Image decode(std::size_t page) const {
    return Image(handles::make<qcodec_image>(qcodec_document_decode, get(), page));
  }

  ImageInfo page_info_in_colour(std::size_t page) const {
    ImageInfo result;
    handles::check(qcodec_document_page_info_in_colour(get(), page, &result));
    return result;
  }

  Image decode_in_colour(std::size_t page) const {
    return Image(handles::make<qcodec_image>(qcodec_document_decode_in_colour, get(), page));
  }

  std::size_t pdf_page_count() const {
    std::size_t count = 0;
    handles::check(qcodec_document_pdf_page_count(get(), &count));
    return count;
  }

  Image decode_pdf_page(std::size_t page, std::uint32_t dpi = 0) const {
    return Image(handles::make<qcodec_image>(qcodec_document_decode_pdf_page, get(), page, dpi));
  }

  std::vector<std::uint8_t> copy_pdf_pages(const std::vector<std::size_t>& pages = {}) const {
    return handles::fetch(qcodec_document_copy_pdf_pages, get(), pages.data(), pages.size());
  }

  std::vector<std::uint8_t> restore() const {
    return handles::fetch(qcodec_document_restore, get());
  }

  std::vector<std::uint8_t> to_tiff() const {
    return handles::fetch(qcodec_document_to_tiff, get());
  }

  void verify() const { handles::check(qcodec_document_verify(get())); }

  // As JSON.
  std::string describe() const {
    return handles::fetch<std::string>(qcodec_document_describe, get());
  }

  const qcodec_document* get() const { return handle_.get(); }

 private:
  handles::Owner<qcodec_document> handle_;
};

// These three return their report as JSON. An empty `output` gives the usual name.

inline std::string encode_file(const std::string& input, const std::string& output = {},
                               const Options& options = {}) {
  return handles::fetch<std::string>(qcodec_encode_file, input.c_str(), handles::or_null(output),
                                     options.get());
}

inline std::string decode_file(const std::string& input, const std::string& output = {},
                               const Options& options = {}) {
  return handles::fetch<std::string>(qcodec_decode_file, input.c_str(), handles::or_null(output),
                                     options.get());
}

inline std::string repair_file(const std::string& input, const std::string& output = {},
                               const Options& options = {}) {
  return handles::fetch<std::string>(qcodec_repair_file, input.c_str(), handles::or_null(output),
                                     options.get());
}

// Takes each line of JSON of a job on an archive. If it throws, the job stops and throws the same.
using Listener = std::function<void(const std::string& json)>;

namespace handles {

// Calls a function whose last parameters are a listener and its context.
template <typename Function, typename... Arguments>
void listen_to(const Listener& listener, Function function, Arguments... arguments) {
  struct Context {
    const Listener& listener;
    std::exception_ptr thrown;
  } context{listener, nullptr};
  const qcodec_listener pass_on = [](const char* json, void* opaque) {
    Context& own = *static_cast<Context*>(opaque);
    try {
      if (!own.thrown) own.listener(json);
    } catch (...) {
      own.thrown = std::current_exception();
    }
    return own.thrown ? 1 : 0;
  };
  const qcodec_status status = function(arguments..., listener ? pass_on : nullptr, &context);
  if (context.thrown) std::rethrow_exception(context.thrown);
  check(status);
}

}  // namespace handles

// As JSON.
inline std::string estimate_archive(const std::string& source, const Options& options = {}) {
  return handles::fetch<std::string>(qcodec_archive_estimate, source.c_str(), options.get());
}

inline void encode_archive(const std::string& source, const std::string& archive,
                           const Options& options = {}, const Listener& listener = {}) {
  handles::listen_to(listener, qcodec_archive_encode, source.c_str(), archive.c_str(),
                     options.get());
}

inline void verify_archive(const std::string& archive, const Options& options = {},
                           const Listener& listener = {}) {
  handles::listen_to(listener, qcodec_archive_verify, archive.c_str(), nullptr, options.get());
}

// Returns only if the sources may be deleted.
inline void verify_archive_against(const std::string& archive, const std::string& source,
                                   const Options& options = {}, const Listener& listener = {}) {
  handles::listen_to(listener, qcodec_archive_verify, archive.c_str(), source.c_str(),
                     options.get());
}

inline void decode_archive(const std::string& archive, const std::string& output,
                           const Options& options = {}, const Listener& listener = {}) {
  handles::listen_to(listener, qcodec_archive_decode, archive.c_str(), output.c_str(),
                     options.get());
}

inline void list_archive(const std::string& archive, const Listener& listener) {
  handles::listen_to(listener, qcodec_archive_list, archive.c_str());
}

inline void remove_from_archive(const std::string& archive, const std::vector<std::string>& paths,
                                const Options& options = {}, const Listener& listener = {}) {
  std::vector<const char*> list;
  list.reserve(paths.size());
  for (const std::string& path : paths) list.push_back(path.c_str());
  handles::listen_to(listener, qcodec_archive_remove, archive.c_str(), list.data(), list.size(),
                     options.get());
}

}  // namespace v1

}  // namespace qcodec
