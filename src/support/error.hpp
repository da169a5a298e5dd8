#pragma once

#include <stdexcept>

namespace chronoflux {

/// The user's input cannot be run. The message is complete: it names the place, the value and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace chronoflux
