// The module qcodec._native, which _native.pyi describes. Images and files go through the public
// C++ interface. A job's tasks, which only qcodec.cluster needs, come from the layer below it.
// File names cross as bytes.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <qcodec/qcodec.hpp>

#include "bindings/flag_spelling.h"
#include "bindings/handles.h"
#include "imageio/base/printable.h"
#include "imageio/restore/outline.h"
#include "jobs/option_values.h"
#include "jobs/packing.h"
#include "jobs/progress_bar.h"

namespace qcodec {

namespace {

namespace py = pybind11;

using WithoutGil = py::call_guard<py::gil_scoped_release>;

template <typename Work>
auto without_gil(Work work) {
  const py::gil_scoped_release release;
  return work();
}

py::bytes to_bytes(const Bytes& bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

ByteView view_of(const py::bytes& bytes) {
  const std::string_view text = bytes;
  return c_api::view_of(text.data(), text.size());
}

// Holds on to an object's contiguous bytes, so that they can be used without the GIL.
class Memory {
 public:
  explicit Memory(const py::buffer& owner, int flags = PyBUF_SIMPLE) {
    if (PyObject_GetBuffer(owner.ptr(), &view_, flags) != 0) throw py::error_already_set();
  }
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;
  ~Memory() { PyBuffer_Release(&view_); }

  void* data() const { return view_.buf; }
  std::size_t size() const { return view_.len; }

 private:
  Py_buffer view_{};
};

void set_python_error(qcodec_status status, std::string_view message) {
  const py::object error =
      py::module_::import("qcodec._errors")
          .attr("from_status")(status, py::bytes(message.data(), message.size()));
  PyErr_SetObject(py::type::handle_of(error).ptr(), error.ptr());
}

// Only the cluster job, which has a command line, calls the layer that throws Error.
void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Exception& error) {
    set_python_error(error.status(), error.what());
  } catch (const Error& error) {
    set_python_error(c_api::status_of(error.kind()), message_of(error, spell_as_flag));
  }
}

using Fraction = std::array<std::uint32_t, 2>;

template <std::uint32_t (qcodec_image_info::*kField)[2]>
void def_fraction(py::class_<ImageInfo>& info_class, const char* name) {
  info_class.def_property(
      name, [](const ImageInfo& info) { return std::to_array(info.*kField); },
      [](ImageInfo& info, const Fraction& value) { std::ranges::copy(value, info.*kField); });
}

void define_images(py::module_& module) {
  py::class_<ImageInfo> info_class(module, "ImageInfo");
  info_class.def(py::init<std::uint32_t, std::uint32_t, qcodec_sample_type>())
      .def_readonly("width", &ImageInfo::width)
      .def_readonly("height", &ImageInfo::height)
      .def_readonly("type", &ImageInfo::type)
      .def_readwrite("max_sample", &ImageInfo::max_sample)
      .def_readonly("photometric", &ImageInfo::photometric)
      .def_readonly("orientation", &ImageInfo::orientation)
      .def_readwrite("resolution_unit", &ImageInfo::resolution_unit)
      .def_readwrite("has_alpha", &ImageInfo::has_alpha)
      .def_readwrite("colour_space", &ImageInfo::colour_space)
      .def("channels", &ImageInfo::channels);
  def_fraction<&qcodec_image_info::x_resolution>(info_class, "x_resolution");
  def_fraction<&qcodec_image_info::y_resolution>(info_class, "y_resolution");

  py::class_<Image>(module, "Image")
      .def(py::init([](const ImageInfo& info, const py::buffer& samples) {
        const Memory memory(samples);
        return without_gil([&] { return Image(info, memory.data(), 0, memory.size()); });
      }))
      .def("info", &Image::info)
      .def("palette", &Image::palette)
      .def("to_shades", &Image::to_shades, WithoutGil())
      .def("to_light", &Image::to_light, WithoutGil())
      .def("read_pels", [](const Image& image, int type, const py::buffer& samples) {
        const Memory memory(samples, PyBUF_WRITABLE);
        without_gil([&] { image.read_pels(type, memory.data(), 0, memory.size()); });
      });

  module.def("encode", [](const std::vector<const Image*>& images, const Options& options) {
    std::vector<const qcodec_image*> list(images.size());
    std::ranges::transform(images, list.begin(), &Image::get);
    return to_bytes(without_gil([&] {
      return handles::fetch(qcodec_encode_images, list.data(), list.size(), options.get());
    }));
  });
}

void define_documents(py::module_& module) {
  py::class_<ByteSource>(module, "Outline")
      .def("size", &ByteSource::size)
      .def("read", [](const ByteSource& source, std::uint64_t offset, std::size_t count) {
        return to_bytes(source.read(offset, count));
      });

  py::class_<Document>(module, "Document")
      .def(py::init<const std::string&, const Options&>(), WithoutGil())
      .def_static(
          "from_bytes",
          [](const py::bytes& qci, const Options& options) {
            const std::string_view bytes = qci;
            return Document(bytes.data(), bytes.size(), options);
          },
          py::keep_alive<0, 1>())
      .def("page_count", &Document::page_count, WithoutGil())
      .def(
          "page_info",
          [](const Document& document, std::size_t page, bool colour) {
            return colour ? document.page_info_in_colour(page) : document.page_info(page);
          },
          WithoutGil())
      .def(
          "decode",
          [](const Document& document, std::size_t page, bool colour) {
            return colour ? document.decode_in_colour(page) : document.decode(page);
          },
          WithoutGil())
      .def("pdf_page_count", &Document::pdf_page_count, WithoutGil())
      .def("decode_pdf_page", &Document::decode_pdf_page, WithoutGil())
      .def("copy_pdf_pages",
           [](const Document& document, const PageList& pages) {
             return to_bytes(without_gil([&] { return document.copy_pdf_pages(pages); }));
           })
      .def(
          "palette",
          [](const Document& document, std::size_t page) {
            return c_api::file_of(*document.get()).pages().info(page).palette;
          },
          WithoutGil())
      .def(
          "outline",
          [](const Document& document) {
            return outline(c_api::file_of(*document.get()).reader());
          },
          py::keep_alive<0, 1>())
      .def("verify", &Document::verify, WithoutGil())
      .def("describe", &Document::describe, WithoutGil())
      .def("restore", [](const Document& document) {
        return to_bytes(without_gil([&] { return document.restore(); }));
      });
}

void define_files(py::module_& module) {
  using FileFunction = std::string(const std::string&, const std::string&, const Options&);
  module.def("encode_file", static_cast<FileFunction*>(encode_file), WithoutGil());
  module.def("decode_file", decode_file, WithoutGil());
  module.def("repair_file", repair_file, WithoutGil());
  module.def("repair", [](const py::buffer& qci, const Options& options) {
    const Memory memory(qci);
    return to_bytes(without_gil([&] { return repair(memory.data(), memory.size(), options); }));
  });
  module.def("last_notices", &last_notices);
  module.def("encode_source", [](const py::buffer& source, const Options& options) {
    const Memory memory(source);
    return to_bytes(
        without_gil([&] { return encode_source(memory.data(), memory.size(), options); }));
  });
}

// `function` takes a listener last. Ctrl-C stops the job as its next line comes.
template <typename... Arguments, typename Function>
void def_job(py::module_& module, const char* name, Function function) {
  module.def(name, [function](const Arguments&... arguments, const py::function& on_line) {
    const py::gil_scoped_release release;
    function(arguments..., [&](const std::string& json) {
      const py::gil_scoped_acquire acquire;
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      on_line(json);
    });
  });
}

void define_archives(py::module_& module) {
  using Name = std::string;
  module.def("estimate_archive", v1::estimate_archive, WithoutGil());
  def_job<Name, Name, Options>(module, "encode_archive", encode_archive);
  def_job<Name, Options>(module, "verify_archive", verify_archive);
  def_job<Name, Name, Options>(module, "verify_archive_against", verify_archive_against);
  def_job<Name, Name, Options>(module, "decode_archive", decode_archive);
  def_job<Name>(module, "list_archive", v1::list_archive);
  def_job<Name, std::vector<Name>, Options>(module, "remove_from_archive", remove_from_archive);
}

// Tasks and reports travel between machines.
void define_travellers(py::module_& module) {
  using TaskState = std::pair<py::bytes, py::bytes>;  // The input is there for Dask's logs.
  py::class_<Task>(module, "Task")
      .def_readonly("size", &Task::size)
      .def("refuse",
           [](Task& task, const std::string& reason, const std::string& remedy) {
             task.refuse({ErrorKind::io, reason, remedy});
           })
      .def(
          py::pickle([](const Task& task) { return TaskState(task.input, to_bytes(packed(task))); },
                     [](const TaskState& state) { return unpack_task(view_of(state.second)); }));

  py::class_<Report>(module, "Report")
      .def_property_readonly(
          "json",
          [](const Report& report) { return report.is_aside ? "" : to_json(report) + "\n"; })
      .def_property_readonly("text", result_text)
      .def_property_readonly("notices", notice_text)
      .def_property_readonly("failure", failure_text)
      .def(py::pickle([](const Report& report) { return to_bytes(packed(report)); },
                      [](const py::bytes& state) { return unpack_report(view_of(state)); }));

  py::class_<Totals>(module, "Totals")
      .def(py::init(&start_totals))
      .def_readonly("failures", &Totals::failures)
      .def("add", &Totals::add)
      .def("summary", [](const Totals& totals,
                         double seconds) { return summary_text(totals, seconds, spell_as_flag); })
      .def("conclusion", conclusion_text)
      .def("json", summary_json);
}

// As the texts of --page and --pdf-page, or none, because outputs are named after their ranges.
using PageTexts = std::pair<std::optional<std::string>, std::optional<std::string>>;

JobOptions folder_options(const Options& options, const PageTexts& pages) {
  JobOptions job = options.get()->job;
  if (pages.first) job.pages = parse_pages(*pages.first);
  if (pages.second) job.pdf_pages = parse_pdf_pages(*pages.second);
  job.recursive = true;
  job.update = options.get()->update;
  job.spelling = spell_as_flag;
  return job;
}

void define_jobs(py::module_& module) {
  py::enum_<Action>(module, "Action")
      .value("encode", Action::encode)
      .value("decode", Action::decode)
      .value("verify", Action::verify)
      .value("repair", Action::repair);

  py::class_<Plan>(module, "Plan")
      .def(py::init([](Action action, const std::vector<std::string>& inputs,
                       const std::string& output, const Options& options, const PageTexts& pages,
                       const std::string& against, const py::function& on_wait) {
        const py::gil_scoped_release release;
        Job job{action, inputs, output, folder_options(options, pages)};
        job.options.against = against;
        return std::make_unique<Plan>(plan_job(job, [&](const std::string& archive) {
          const py::gil_scoped_acquire acquire;
          on_wait(printable(archive));
        }));
      }))
      .def("__len__", [](const Plan& plan) { return plan.tasks.size(); })
      .def("task", [](const Plan& plan, std::size_t index) { return plan.tasks.at(index); })
      .def("asides", [](const Plan& plan) { return plan.asides; })
      .def("settle", settle_task, WithoutGil())
      .def("finish", finish_plan, WithoutGil())
      .def("abandon", [](Plan& plan) { plan.steward.reset(); });

  py::class_<ProgressBar>(module, "ProgressBar")
      .def(py::init<const Plan&>())
      .def("advance", &ProgressBar::advance)
      .def("text", &ProgressBar::text);

  module.def("run_task", [](Action action, const Task& task, const Options& options,
                            const PageTexts& pages, const std::string& working_folder) {
    const py::gil_scoped_release release;
    JobOptions job = folder_options(options, pages);
    job.working_folder = working_folder;
    Workers workers(options.get()->threads);
    return run_task(action, task, job, workers);
  });
}

}  // namespace

std::string c_api::spell_setting(std::string_view setting) {
  if (setting == "repair") return "qcodec.repair";
  if (setting == "recursive") return "qcodec.archive or qcodec.cluster, and to remove it recursive";
  return std::string(setting).append(setting.ends_with("page") ? "s" : "");
}

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(translate);
  module.def("version", version);
  module.def("parse_bytes", parse_bytes);
  module.def("parse_pels", parse_pels);
  module.def("parse_percent", parse_percent);
  module.def("parse_dpi", parse_dpi);
  module.def("parse_group", parse_group);
  module.def("has_signature", [](std::string_view start) {
    return has_qci_signature(c_api::view_of(start.data(), start.size()));
  });
  py::class_<Options>(module, "Options")
      .def(py::init())
      .def("threads", &Options::threads)
      .def("max_page_bytes", &Options::max_page_bytes)
      .def("max_pels", &Options::max_pels)
      .def("protect", &Options::protect)
      .def("best", &Options::best)
      .def("matching", &Options::matching)
      .def("group", &Options::group)
      .def("exact", &Options::exact)
      .def("all", &Options::all)
      .def("pels_only", &Options::pels_only)
      .def("verify", &Options::verify)
      .def("force", &Options::force)
      .def("salvage", &Options::salvage)
      .def("update", &Options::update)
      .def("restore_setuid", &Options::restore_setuid)
      .def("recursive", &Options::recursive)
      .def("purge", &Options::purge)
      .def("model", &Options::model)
      .def("coder", &Options::coder)
      .def("pages", &Options::pages)
      .def("pdf_pages", &Options::pdf_pages)
      .def("dpi", &Options::dpi)
      .def("format", &Options::format)
      .def("page_list", &Options::page_list);
  define_images(module);
  define_documents(module);
  define_files(module);
  define_archives(module);
  define_travellers(module);
  define_jobs(module);
}

}  // namespace qcodec
