#include "imageio/os/program.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <optional>
#include <system_error>
#include <thread>

#include "imageio/os/descriptor.h"

namespace qcodec {

namespace {

using ProgramClock = std::chrono::steady_clock;

[[noreturn]] void throw_cannot_run(const std::string& program, int code) {
  throw Error(ErrorKind::io,
              "cannot run " + program + ": " + std::generic_category().message(code));
}

struct Pipe {
  explicit Pipe(const std::string& program) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw_cannot_run(program, errno);
    reading = Descriptor(ends[0]);
    writing = Descriptor(ends[1]);
  }

  Descriptor reading;
  Descriptor writing;
};

// A process of ours, which does not outlive this.
class Child {
 public:
  Child() = default;
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  ~Child() {
    if (id_ == 0) return;
    kill(id_, SIGKILL);
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
  }

  // `streams` become its standard ones. Returns 0, or the system's reason.
  int start(std::vector<std::string> arguments, const std::array<int, 3>& streams) {
    std::vector<char*> words;
    words.reserve(arguments.size() + 1);
    for (std::string& argument : arguments) words.push_back(argument.data());
    words.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < 3; ++i) posix_spawn_file_actions_adddup2(&actions, streams[i], i);

    // Whatever we block or ignore, it must end on Ctrl-C, and when nobody reads its output.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigaddset(&signals, SIGPIPE);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

    const int code = posix_spawnp(&id_, words[0], &actions, &attributes, words.data(), environ);
    if (code != 0) id_ = 0;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return code;
  }

  // Its status, unless it is still running by then. In a process that ignores SIGCHLD there is none
  // to be had, and it counts as 0.
  std::optional<int> await(ProgramClock::time_point deadline) {
    int status = 0;
    while (waitpid(id_, &status, WNOHANG) == 0) {
      if (ProgramClock::now() >= deadline) return std::nullopt;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    id_ = 0;
    return status;
  }

 private:
  pid_t id_ = 0;
};

class ErrorText final : public ByteSink {
 public:
  explicit ErrorText(std::string& text) : text_(text) {}

  void write(ByteView bytes) override {
    constexpr std::size_t kLongest = 1 << 14;
    bytes = bytes.first(std::min(bytes.size(), kLongest - text_.size()));
    text_.append(bytes.begin(), bytes.end());
  }

 private:
  std::string& text_;
};

// Passes on what comes through each pipe, until all are closed or the time is up.
bool drain(std::array<pollfd, 2> pipes, const std::array<ByteSink*, 2>& sinks,
           ProgramClock::time_point deadline) {
  Bytes buffer(1 << 16);
  while (pipes[0].fd >= 0 || pipes[1].fd >= 0) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - ProgramClock::now());
    if (left.count() <= 0) return false;
    if (poll(pipes.data(), pipes.size(), static_cast<int>(left.count())) <= 0) continue;
    for (std::size_t i = 0; i < pipes.size(); ++i) {
      if (pipes[i].revents == 0) continue;
      const ssize_t count = read(pipes[i].fd, buffer.data(), buffer.size());
      if (count > 0) {
        sinks[i]->write(ByteView(buffer).first(count));
      } else if (count == 0 || errno != EINTR) {
        pipes[i].fd = -1;
      }
    }
  }
  return true;
}

}  // namespace

ProgramRun run_program(const std::vector<std::string>& arguments, int input, ByteSink& output,
                       std::chrono::milliseconds time_limit) {
  using End = ProgramRun::End;
  const auto deadline = ProgramClock::now() + time_limit;
  const std::string& program = arguments.at(0);
  Pipe out(program);
  Pipe errors(program);
  Child child;
  const int code = child.start(arguments, {input, out.writing.number(), errors.writing.number()});
  if (code == ENOENT) return {End::not_found, 0, {}};
  if (code != 0) throw_cannot_run(program, code);
  out.writing = Descriptor();
  errors.writing = Descriptor();

  ProgramRun run;
  ErrorText text(run.errors);
  const bool is_drained =
      drain({{{out.reading.number(), POLLIN, 0}, {errors.reading.number(), POLLIN, 0}}},
            {&output, &text}, deadline);
  const std::optional<int> status = is_drained ? child.await(deadline) : std::nullopt;
  if (!status) {
    run.end = End::timed_out;
  } else if (WIFSIGNALED(*status)) {
    run.end = End::signalled;
    run.code = WTERMSIG(*status);
  } else {
    run.code = WEXITSTATUS(*status);
  }
  return run;
}

}  // namespace qcodec
