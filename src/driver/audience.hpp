#pragma once

#include <exception>
#include <utility>
#include <vector>

#include "driver/observer.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

/// Tells the observers on rank 0. What they throw is held back until all ranks can leave together, since the
/// others may be waiting for a message from rank 0.
class Audience {
 public:
  Audience(const std::vector<Observer*>& observers, const Communicator& communicator)
      : observers_(observers), communicator_(communicator) {}

  template <class Event>
  void tell(const Event& event) {
    if (!communicator_.is_root() || failure_) return;
    try {
      for (Observer* observer : observers_) event(*observer);
    } catch (...) {
      failure_ = std::current_exception();
    }
  }

  /// Collective.
  void raise_failure() {
    communicator_.together([&] {
      if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    });
  }

 private:
  const std::vector<Observer*>& observers_;
  const Communicator& communicator_;
  std::exception_ptr failure_;
};

}  // namespace chronoflux
