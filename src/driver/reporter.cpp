#include "driver/reporter.hpp"

#include <utility>

namespace chronoflux {

Reporter::Reporter(const std::vector<Observer*>& observers, const Setup& setup, const Communicator& ranks,
                   Timers& timers)
    : observers_(observers),
      setup_(setup),
      ranks_(ranks),
      timers_(timers),
      has_observers_(ranks.max(ranks.everyone().is_root() && !observers.empty() ? 1 : 0) > 0) {}

void Reporter::tell(const std::function<void(Observer&)>& event) {
  if (!ranks_.everyone().is_root() || failure_) return;
  try {
    for (Observer* observer : observers_) event(*observer);
  } catch (...) {
    failure_ = std::current_exception();
  }
}

void Reporter::raise_failure() {
  ranks_.together([&] {
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  });
}

void Reporter::announce(Course& course) {
  const Phase phase(timers_, "output");
  next_frame_ = course.position().frames;
  tell([&](Observer& observer) { observer.on_plan(course.plan(), next_frame_); });
  if (next_frame_ > 0) return;
  if (has_observers_ && ranks_.is_root()) frame(0, DeviceReader(setup_, course.state()));
  course.count_first_frame();
}

void Reporter::frame(double time, const LevelReader& band) {
  read_bands(ranks_.in_space(), setup_.problem.grid(), band, [&](const LevelReader& state) {
    tell([&](Observer& observer) { observer.read_frame(next_frame_, time, state); });
  });
  ++next_frame_;
}

void Reporter::iterate(std::int64_t window, const Iterate& iterate) {
  tell([&](Observer& observer) { observer.on_iterate(window, iterate); });
}

void Reporter::notice(const std::string& text) {
  tell([&](Observer& observer) { observer.on_notice(text); });
}

void Reporter::snapshot(const Course& course, bool last) {
  if (!has_observers_) return;
  const Phase phase(timers_, "output");
  if (ranks_.is_root()) {
    read_bands(ranks_.in_space(), setup_.problem.grid(), DeviceReader(setup_, course.state()),
               [&](const LevelReader& state) {
                 tell([&](Observer& observer) { observer.read_snapshot(course.position(), state, last); });
               });
  }
  raise_failure();
}

}  // namespace chronoflux
