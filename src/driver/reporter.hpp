#pragma once

#include <exception>
#include <vector>

#include "driver/course.hpp"
#include "driver/observer.hpp"

namespace chronoflux {

/// Tells the observers on rank 0 how a run goes. What they throw is held back until all ranks can leave
/// together, since the others may be waiting for a message from rank 0.
class Reporter {
 public:
  /// Collective.
  Reporter(const std::vector<Observer*>& observers, const Setup& setup, const Communicator& ranks,
           Timers& timers);

  /// Without observers, no state needs to reach the host.
  bool has_observers() const { return has_observers_; }

  /// The plan, and the initial frame unless the course has passed it.
  void announce(Course& course);
  /// Collective among the first ranks in time.
  void frame(double time, const LevelReader& band);
  void iterate(std::int64_t window, const Iterate& iterate);
  void notice(const std::string& text);
  /// These two are collective.
  void snapshot(const Course& course, bool last);
  void raise_failure();

 private:
  void tell(const std::function<void(Observer&)>& event);

  const std::vector<Observer*>& observers_;
  const Setup& setup_;
  const Communicator& ranks_;
  Timers& timers_;
  bool has_observers_;
  std::int64_t next_frame_ = 0;
  std::exception_ptr failure_;
};

}  // namespace chronoflux
