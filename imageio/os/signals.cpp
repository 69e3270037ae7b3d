#include "imageio/os/signals.h"

#include <pthread.h>

#include <csignal>
#include <cstdio>
#include <system_error>
#include <thread>

#include "imageio/os/file.h"

namespace qcodec {

namespace {

// Signals that whoever started us ignores, as nohup does, stay ignored.
sigset_t ending_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGHUP, SIGINT, SIGTERM}) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    if (action.sa_handler != SIG_IGN) sigaddset(&signals, number);
  }
  return signals;
}

// Dying of the signal itself tells a shell to stop its loop too.
void await_signal(sigset_t signals, const char* last_words) {
  int number = 0;
  if (sigwait(&signals, &number) != 0) return;
  OutputFile::abandon_all();
  std::fputs(last_words, stderr);
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(number);
}

}  // namespace

// A thread of its own may take locks, which a handler may not.
void handle_signals(const char* last_words) {
  std::signal(SIGXFSZ, SIG_IGN);
  const sigset_t signals = ending_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  try {
    std::thread(await_signal, signals, last_words).detach();
  } catch (const std::system_error&) {
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  }
}

}  // namespace qcodec
