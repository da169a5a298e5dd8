#include "cli/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

#include "cli/command.hpp"

namespace chronoflux::cli {

namespace {

// `timeout` and batch systems signal a process and then its group, which is one request and not two.
constexpr std::int64_t echo_milliseconds = 200;

std::atomic<bool> nothing_to_save{false};
std::atomic<int> first_signal{0};
std::atomic<std::int64_t> first_milliseconds{0};
static_assert(std::atomic<std::int64_t>::is_always_lock_free, "a signal handler must not take a lock");

void on_signal(int number) {
  if (nothing_to_save) _exit(exit_interrupted + number);
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const std::int64_t now = clock.tv_sec * 1000 + clock.tv_nsec / 1000000;
  std::int64_t first = 0;
  if (first_milliseconds.compare_exchange_strong(first, now)) {
    first_signal = number;
  } else if (now - first > echo_milliseconds) {
    _exit(exit_interrupted + number);
  }
}

}  // namespace

void handle_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigemptyset(&action.sa_mask);
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, SIG_IGN);
}

void exit_on_first_signal() {
  nothing_to_save = true;
  if (first_signal != 0) _exit(exit_interrupted + first_signal);
}

int stop_signal() { return first_signal; }

}  // namespace chronoflux::cli
