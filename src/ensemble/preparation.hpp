#pragma once

#include <memory>
#include <vector>

#include "case/members.hpp"
#include "kernels/interface/device_array.hpp"
#include "planning/posed.hpp"

namespace chronoflux {

/// A member that is ready to be stepped with others.
struct Prepared {
  Prepared(std::int64_t number, Case described, const EquationInfo& equation)
      : member(number), run(std::move(described)), posed(run, equation) {}
  Prepared(const Prepared&) = delete;
  Prepared& operator=(const Prepared&) = delete;
  ~Prepared() = default;

  std::int64_t member;
  Case run;
  Posed posed;
  std::vector<double> initial;  ///< In the end, in the kernels' units.
  double initial_speed = 0;
};

/// Does for some members together what `Setup` does for a run. It leaves out those that `Setup` would refuse
/// or treat apart.
std::vector<std::unique_ptr<Prepared>> prepare_members(const Members& members, Range range,
                                                       const Equation& law, const Space& space);

std::vector<const Problem*> problems_of(const std::vector<Prepared*>& members);
/// A row for each, in the space's number type.
RowArray upload_initial(const std::vector<Prepared*>& members, const Space& space);

}  // namespace chronoflux
