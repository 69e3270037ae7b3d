#include "tools/qcodec/arguments.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <span>
#include <string>

#include "bindings/flag_spelling.h"
#include "jobs/option_values.h"
#include "tools/qcodec/console.h"

namespace qcodec::cli {

namespace {

class Parser {
 public:
  Parser() {
    app_.require_subcommand(0, 1);
    app_.footer("Run 'qcodec COMMAND --help' for a command's options, or see 'man qcodec'.");
    add_common_options(app_);
    add_encode();
    add_decode();
    add_verify();
    add_repair();
    add_command("info", Action::info, "Show the promise, the source and the pages");
    add_heatmap();
    add_estimate();
    add_command("list", Command::Kind::list, "Show an archive's records and their versions",
                "ARCHIVE", "An archive's folder");
    add_remove();
    add_mount();
    add_viewer();
  }

  std::optional<Command> parse(int count, const char* const* arguments) {
    const char* const* const end = arguments + count;
    const char* const* const last_option = std::find(arguments, end, std::string_view("--"));
    try {
      app_.parse(static_cast<int>(last_option - arguments), arguments);
    } catch (const CLI::CallForHelp&) {
      print_result(app_.help());
      return std::nullopt;
    } catch (const CLI::CallForVersion& version) {
      print_result(version.what() + std::string("\n"));
      return std::nullopt;
    } catch (const std::runtime_error& error) {
      throw UsageError(error.what());
    }
    options_.spelling = spell_as_flag;
    if (app_.get_subcommands().empty()) {
      throw UsageError(
          "give a command: encode, decode, verify, repair, info, heatmap, estimate, list, "
          "remove, mount or viewer");
    }
    add_inputs(app_.get_subcommands().front()->remaining(),
               {last_option + (last_option != end), end});
    return command_;
  }

 private:
  using Text = const std::string&;

  void add_inputs(const std::vector<std::string>& extras,
                  std::span<const char* const> after_options) {
    std::vector<std::string>& inputs = command_.job.inputs;
    for (Text extra : extras) {
      if (extra.size() > 1 && extra.front() == '-') throw UsageError("there is no option " + extra);
      inputs.push_back(extra);
    }
    inputs.insert(inputs.end(), after_options.begin(), after_options.end());
    if (command_.kind == Command::Kind::viewer) {
      if (!inputs.empty()) throw UsageError("viewer takes no input: open files in its page");
      return;
    }
    if (inputs.empty()) throw UsageError("give at least one INPUT");
  }

  static CLI::Option* add_value(CLI::App& app, const char* option, const char* value,
                                const char* help, const std::function<void(Text)>& take) {
    return app.add_option_function<std::string>(option, take, help)->type_name(value);
  }

  static CLI::Option* add_switch(CLI::App& app, const char* option, const char* help, bool& setting,
                                 bool value = true) {
    const auto take = [&setting, value] { setting = value; };
    return app.add_flag_callback(option, take, help)->disable_flag_override();
  }

  // They may stand before or after the command.
  void add_common_options(CLI::App& app) {
    app.set_version_flag("--version", "qcodec " QCODEC_VERSION, "Print the version and exit");
    add_switch(app, "-r,--recursive", "Walk folders; skip what an earlier run has done",
               options_.recursive);
    add_switch(app, "-f,--force", "Replace existing outputs", options_.force);
    add_switch(app, "-q,--quiet", "Print only errors, and what a result lacks", command_.quiet);
    add_switch(app, "--json", "Print a line of JSON for each file", command_.json);
    add_value(app, "--threads", "N", "Threads to use (default: one for each CPU)",
              [this](Text text) { command_.threads = parse_threads(text); });
    add_value(app, "--max-memory", "SIZE", "Most raw pels a page, such as 500M (default: 2G)",
              [this](Text text) { options_.encoding.limits.max_page_bytes = parse_bytes(text); });
    add_value(app, "--max-pels", "SIZE", "Most pels in all of a file's pages (default: 1T)",
              [this](Text text) { options_.encoding.limits.max_pels = parse_pels(text); });
  }

  CLI::App& add_command(const char* name, Action action, const char* help) {
    CLI::App& app =
        add_command(name, Command::Kind::job, help, "INPUT...", "Files, or - for standard input");
    app.callback([this, action] { command_.job.action = action; });
    add_summary(app);
    return app;
  }

  CLI::App& add_command(const char* name, Command::Kind kind, const char* help, const char* inputs,
                        const char* inputs_help) {
    CLI::App& app = *app_.add_subcommand(name, help);
    app.footer("");
    app.callback([this, kind] { command_.kind = kind; });
    // CLI11 would read a file called "[a,b]" as a list, so inputs after the first come as extras.
    add_value(app, inputs, "", inputs_help,
              [this](Text input) { command_.job.inputs.push_back(input); });
    app.allow_extras();
    add_common_options(app);
    return app;
  }

  void add_summary(CLI::App& app) {
    add_switch(app, "--json-summary", "End with the summary as a line of JSON",
               command_.json_summary);
  }

  void add_output(CLI::App& app, const char* help) {
    add_value(app, "-o,--output", "OUT", help, [this](Text text) {
      if (text.empty()) throw UsageError("-o needs a name");
      command_.job.output = text;
    });
  }

  std::array<CLI::Option*, 2> add_model_and_coder(CLI::App& app) {
    return {add_value(app, "--model", "M", "edges, 7pel, template, gray or bytes",
                      [this](Text text) { coding_.model = parse_model(text); }),
            add_value(app, "--coder", "C",
                      "q5, q6, multirate, multirate24, skew, multialphabet or lanes",
                      [this](Text text) { coding_.coder = parse_coder(text); })};
  }

  void add_coding(CLI::App& app) {
    auto* best = add_switch(app, "--best", "Smallest files, much more slowly", coding_.best);
    add_switch(app, "--no-matching", "Match no glyphs or pages", coding_.matching, false)
        ->needs(best);
    add_model_and_coder(app);
  }

  void add_protect(CLI::App& app) {
    add_value(app, "--protect", "N%", "Add this much parity, from which to repair lost sectors",
              [this](Text text) { options_.encoding.protect = parse_percent(text); });
  }

  void add_encoding(CLI::App& app) {
    add_coding(app);
    add_value(app, "--group", "N", "Most pages that learn from each other (default: 16)",
              [this](Text text) { coding_.group = parse_group(text); })
        ->needs("--best");
    add_protect(app);
  }

  void add_encode() {
    CLI::App& app = add_command("encode", Action::encode, "Compress images to .qci");
    add_output(app, "File or folder to write (default: INPUT.qci)");
    add_encoding(app);
    auto* update = add_switch(
        app, "--update", "Code new and changed sources; keep earlier versions", options_.update);
    add_switch(app, "--no-best", "Update without the archive's --best", options_.keep_best, false)
        ->needs(update)
        ->excludes("--best");
    add_switch(app, "--no-protect", "Update without the archive's parity", options_.keep_protection,
               false)
        ->needs(update)
        ->excludes("--protect");
    add_switch(app, "--all", "Take every file, as bytes where it is no sound image",
               options_.encoding.all);
    add_switch(app, "--pels-only", "Keep only the pages, not the source's bytes",
               options_.encoding.pels_only);
    add_switch(app, "--exact", "Promise the same file, as is the default", options_.encoding.exact);
    add_switch(app, "--no-verify", "Skip the trial restoration", options_.encoding.verify, false);
    add_switch(app, "--raw", "Write one page's bare code string", options_.raw);
  }

  void add_decode() {
    CLI::App& app = add_command("decode", Action::decode, "Restore the source, or convert");
    add_output(
        app, "File or folder to write; .tif .png .pbm .pgm .ppm .pnm .pdf .bmp .jp2 .webp convert");
    add_value(app, "--page", "LIST", "Only these pages, counted from 1, such as 1,3,5-7",
              [this](Text text) { options_.pages = parse_pages(text); });
    add_value(app, "--pdf-page", "LIST|all", "A PDF's own pages, as a PDF reader counts them",
              [this](Text text) { options_.pdf_pages = parse_pdf_pages(text); });
    add_value(app, "--dpi", "N", "For PDF pages that have to be drawn (default: their scans')",
              [this](Text text) { options_.dpi = parse_dpi(text); });
    add_value(app, "--format", "EXT", "Convert to this format, as for standard output",
              [this](Text text) { options_.format = parse_format(text); });
    add_switch(app, "--salvage", "Recover what is intact in a damaged file", options_.salvage);
    app.add_flag_callback(
           "--setuid", [this] { options_.privileges = Privileges::restore; },
           "Restore an archive's set-user-ID bits and capabilities too")
        ->disable_flag_override();
    auto* raw = add_switch(app, "--raw", "Read one page's bare code string", options_.raw);
    for (CLI::Option* option : add_model_and_coder(app)) option->needs(raw);
    add_value(app, "--size", "WxH", "The page's width and height", [this](Text text) {
      options_.raw_shape = parse_size(text);
    })->needs(raw);
  }

  void add_verify() {
    CLI::App& app =
        add_command("verify", Action::verify, "Decode everything and check the stored hashes");
    add_value(app, "--against", "SOURCE", "Prove that the archive holds all of this folder",
              [this](Text text) {
                if (text.empty()) throw UsageError("--against needs a name");
                options_.against = text;
              });
  }

  void add_repair() {
    CLI::App& app = add_command("repair", Action::repair, "Write a mended copy of a damaged .qci");
    add_output(app, "File or folder to write (default: NAME.repaired.EXT.qci)");
    add_protect(app);
  }

  void add_heatmap() {
    CLI::App& app = add_command("heatmap", Action::heatmap, "Draw where a page's bits go");
    add_output(app, "PNG to write (default: INPUT.heatmap.png)");
    add_value(app, "--page", "N", "The page to draw (default: 1)", [this](Text text) {
      options_.pages = parse_pages(text);
      require(options_.pages.size() == 1 && options_.pages[0].count == 1,
              "a heat map shows one page");
    });
    add_coding(app);
  }

  void add_estimate() {
    CLI::App& app = add_command("estimate", Command::Kind::estimate,
                                "Predict an archive's size and time from a sample", "SOURCE...",
                                "Folders or files");
    add_encoding(app);
    add_switch(app, "--all", "Changes nothing, as every file is counted", options_.encoding.all);
  }

  void add_remove() {
    CLI::App& app =
        add_command("remove", Command::Kind::remove, "Take records out of an archive", "ARCHIVE",
                    "An archive's folder, and then paths as list shows them");
    add_switch(app, "--purge", "Delete every version for good, instead of keeping them",
               command_.purge);
    add_summary(app);
  }

  void add_viewer() {
    CLI::App& app =
        *app_.add_subcommand("viewer", "Write a web page that opens .qci files offline");
    app.footer("");
    app.callback([this] { command_.kind = Command::Kind::viewer; });
    app.allow_extras();
    add_output(app, "HTML file to write (default: qcodec-viewer.html)");
    add_switch(app, "-f,--force", "Replace an existing file", options_.force);
    add_switch(app, "-q,--quiet", "Print only errors", command_.quiet);
  }

  void add_mount() {
    CLI::App& app =
        add_command("mount", Command::Kind::mount, "Show an archive as its sources, read-only",
                    "ARCHIVE", "An archive's folder, and then the folder to show it in");
    add_value(app, "--cache", "SIZE", "Most restored bytes to keep in TMPDIR (default: 1G)",
              [this](Text text) { command_.mount.cache_bytes = parse_cache_size(text); });
    add_switch(app, "--allow-other", "Let others read what they can read in the archive",
               command_.mount.allow_others);
  }

  CLI::App app_{"Lossless compression of bilevel, gray and colour images", "qcodec"};
  Command command_;
  JobOptions& options_ = command_.job.options;
  CodingOptions& coding_ = options_.encoding.coding;
};

}  // namespace

std::optional<Command> parse_arguments(int count, const char* const* arguments) {
  return Parser().parse(count, arguments);
}

}  // namespace qcodec::cli
