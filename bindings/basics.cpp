// The C interface's errors, options and buffers.

#include <cstdio>
#include <new>

#include "bindings/handles.h"
#include "imageio/convert/pdf_conversion.h"
#include "jobs/option_values.h"

namespace qcodec::c_api {

namespace {

// A fixed array, so that recording a lack of memory needs none.
thread_local char last_error[1024];

thread_local std::string last_notices;

qcodec_status record(qcodec_status status, const char* message) {
  std::snprintf(last_error, sizeof last_error, "%s", message);
  return status;
}

void set_number(qcodec_options& options, qcodec_option option, std::uint64_t value) {
  const auto within = [&](const std::string& setting, std::uint64_t least, std::uint64_t most) {
    if (value >= least && value <= most) return value;
    refuse("`" + setting + "` takes " + std::to_string(least) +
           (most == UINT64_MAX ? " or more" : " to " + std::to_string(most)) + ", not " +
           std::to_string(value));
  };
  const auto as_switch = [&](const char* setting) { return within(setting, 0, 1) == 1; };
  const auto as_count = [&](const char* setting) { return within(setting, 1, UINT64_MAX); };
  JobOptions& job = options.job;
  EncodeOptions& encoding = job.encoding;
  CodingOptions& coding = encoding.coding;
  Limits& limits = encoding.limits;
  const PageRange pages = job.pages.empty() ? PageRange{0, 1} : job.pages.front();
  // clang-format off
  switch (option) {
    case QCODEC_OPTION_THREADS:        options.threads = within("threads", 0, kMostThreads); break;
    case QCODEC_OPTION_MAX_PAGE_BYTES: limits.max_page_bytes = as_count("max_memory"); break;
    case QCODEC_OPTION_MAX_PAGES:      limits.max_pages = as_count("max_pages"); break;
    case QCODEC_OPTION_BEST:           coding.best = as_switch("best");
                                       job.keep_best = false; break;
    case QCODEC_OPTION_MATCHING:       coding.matching = as_switch("matching"); break;
    case QCODEC_OPTION_EXACT:          encoding.exact = as_switch("exact"); break;
    case QCODEC_OPTION_VERIFY:         encoding.verify = as_switch("verify"); break;
    case QCODEC_OPTION_FORCE:          job.force = as_switch("force"); break;
    case QCODEC_OPTION_SALVAGE:        job.salvage = as_switch("salvage"); break;
    case QCODEC_OPTION_FIRST_PAGE:     job.pages = {{value, pages.count}}; break;
    case QCODEC_OPTION_PAGE_COUNT:     job.pages = {{pages.first, as_count("page_count")}}; break;
    case QCODEC_OPTION_ALL:            encoding.all = as_switch("all"); break;
    case QCODEC_OPTION_PELS_ONLY:      encoding.pels_only = as_switch("pels_only"); break;
    case QCODEC_OPTION_GROUP:          coding.group = within("group", 1, kMaxGroupOption); break;
    case QCODEC_OPTION_PROTECT:        encoding.protect = within("protect", 0, kMostProtection);
                                       job.keep_protection = false; break;
    case QCODEC_OPTION_MAX_PELS:       limits.max_pels = as_count("max_pels"); break;
    case QCODEC_OPTION_DPI:            job.dpi = within("dpi", 0, kMostDrawingDpi); break;
    case QCODEC_OPTION_UPDATE:         options.update = as_switch("update"); break;
    case QCODEC_OPTION_SETUID:         job.privileges = as_switch("setuid") ? Privileges::restore
                                                                            : Privileges::withhold;
                                       break;
    case QCODEC_OPTION_RECURSIVE:      options.recursive = as_switch("recursive"); break;
    case QCODEC_OPTION_PURGE:          options.purge = as_switch("purge"); break;
    default: refuse("there is no option " + std::to_string(option) + " that takes a number");
  }
  // clang-format on
}

void set_name(JobOptions& job, qcodec_option option, const char* value) {
  CodingOptions& coding = job.encoding.coding;
  if (option == QCODEC_OPTION_MODEL) {
    coding.model = value ? std::optional(parse_model(value)) : std::nullopt;
  } else if (option == QCODEC_OPTION_CODER) {
    coding.coder = value ? std::optional(parse_coder(value)) : std::nullopt;
  } else if (option == QCODEC_OPTION_FORMAT) {
    job.format = value ? parse_format(value) : nullptr;
  } else {
    refuse("there is no option " + std::to_string(option) + " that takes a name");
  }
}

std::vector<PageRange> ranges_of(const std::size_t* pages, std::size_t count) {
  std::vector<PageRange> ranges;
  if (count == 0) return ranges;
  for (const std::size_t page : std::span(&required(pages, "pages"), count)) {
    if (ranges.empty() || page != ranges.back().first + ranges.back().count) {
      ranges.push_back({page, 0});
    }
    ++ranges.back().count;
  }
  return ranges;
}

}  // namespace

qcodec_status status_of(ErrorKind kind) {
  constexpr qcodec_status kStatuses[] = {QCODEC_ERROR_ARGUMENT, QCODEC_ERROR_DAMAGED,
                                         QCODEC_ERROR_UNSUPPORTED, QCODEC_ERROR_LIMIT,
                                         QCODEC_ERROR_IO};
  return kStatuses[static_cast<std::size_t>(kind)];
}

qcodec_status record_failure() noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return record(status_of(error.kind()), message_of(error, spell_setting).c_str());
  } catch (const std::bad_alloc&) {
    return record(QCODEC_ERROR_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return record(QCODEC_ERROR_INTERNAL, error.what());
  }
}

const qcodec_options& or_defaults(const qcodec_options* options) {
  static const qcodec_options defaults;
  return options ? *options : defaults;
}

ByteView view_of(const void* data, std::size_t size) {
  if (data == nullptr && size > 0) refuse("the data is NULL");
  return {static_cast<const std::uint8_t*>(data), size};
}

void record_notices(const Notices& notices) {
  last_notices.clear();
  for (const std::string& notice : notices) last_notices += spelled(notice, spell_setting) + '\n';
}

qcodec_buffer buffer_of(Bytes bytes) {
  bytes.push_back(0);
  return {std::move(bytes)};
}

qcodec_buffer buffer_of(const std::string& text) {
  return buffer_of(Bytes(text.begin(), text.end()));
}

}  // namespace qcodec::c_api

using namespace qcodec::c_api;

const char* qcodec_version() { return QCODEC_VERSION; }

const char* qcodec_last_error() { return last_error; }

const char* qcodec_last_notices() { return last_notices.c_str(); }

qcodec_status qcodec_options_create(qcodec_options** options) {
  return give(options, [] { return qcodec_options(); });
}

qcodec_status qcodec_options_set(qcodec_options* options, qcodec_option option, uint64_t value) {
  return guarded([&] { set_number(required(options, "options"), option, value); });
}

qcodec_status qcodec_options_set_name(qcodec_options* options, qcodec_option option,
                                      const char* value) {
  return guarded([&] { set_name(required(options, "options").job, option, value); });
}

qcodec_status qcodec_options_set_pages(qcodec_options* options, const size_t* pages, size_t count) {
  return guarded([&] { required(options, "options").job.pages = ranges_of(pages, count); });
}

qcodec_status qcodec_options_set_pdf_pages(qcodec_options* options, const size_t* pages,
                                           size_t count) {
  return guarded([&] { required(options, "options").job.pdf_pages = ranges_of(pages, count); });
}

void qcodec_options_destroy(qcodec_options* options) { delete options; }

const uint8_t* qcodec_buffer_data(const qcodec_buffer* buffer) {
  return buffer ? buffer->bytes.data() : nullptr;
}

size_t qcodec_buffer_size(const qcodec_buffer* buffer) {
  return buffer ? buffer->bytes.size() - 1 : 0;
}

void qcodec_buffer_destroy(qcodec_buffer* buffer) { delete buffer; }
