#include <exception>

#include "bindings/flag_spelling.h"
#include "imageio/opencv/plugin.h"
#include "imageio/os/heap.h"
#include "tools/qcodec/commands.h"
#include "tools/qcodec/console.h"

int main(int argc, char** argv) {
  using namespace qcodec;
  keep_freed_memory();
  plugin::silence_when_loaded();
  try {
    const std::optional<cli::Command> command = cli::parse_arguments(argc, argv);
    return command ? cli::run_command(*command) : cli::kDone;
  } catch (const UsageError& error) {
    cli::complain(message_of(error, spell_as_flag) + " (see qcodec --help)");
    return cli::kUsage;
  } catch (const std::exception& error) {
    cli::complain(error.what());
    return cli::kFailed;
  }
}
