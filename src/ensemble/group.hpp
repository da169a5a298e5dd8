#pragma once

#include <functional>
#include <vector>

#include "case/members.hpp"
#include "ensemble/member_result.hpp"
#include "kernels/interface/model.hpp"
#include "mgrit/effort.hpp"

namespace chronoflux {

/// What all groups of an ensemble share.
struct GroupContext {
  const Case& run;
  const Members& members;
  const Equation& law;
  const std::vector<double>& times;  ///< Of the frames, from 0.
  const std::function<int()>& stop_requested;
  Timers& timers;
};

/// Solves some members on this rank. Throws Interruption.
std::vector<MemberResult> solve_group(const GroupContext& context, Range members);

}  // namespace chronoflux
