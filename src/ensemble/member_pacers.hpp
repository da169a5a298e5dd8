#pragma once

// The steps that a member takes: those of its run alone, by sequential stepping.

#include <memory>

#include "planning/pacer.hpp"

namespace chronoflux {

class MemberPacer : public Pacer {
 public:
  // Once it is done:
  virtual const TimeGrid& grid() const = 0;
  virtual bool is_sound() const = 0;
  virtual double peak_cfl() const = 0;
};

/// `speed` is the initial state's fastest wave for adaptive steps, and the whole run's for equal ones. Throws
/// InputError.
std::unique_ptr<MemberPacer> make_member_pacer(const Posed& posed, double speed);

}  // namespace chronoflux
