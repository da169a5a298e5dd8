#pragma once

#include <optional>
#include <string>

#include "case/case.hpp"
#include "case/text.hpp"
#include "case/time_series.hpp"

namespace chronoflux {

/// The law with its variables named as the ends of an axis see them.
EquationInfo facing_axis(EquationInfo equation, int axis);

/// Which of a law's variables these are; empty unless a boundary may impose just them. The whole state has no
/// members.
std::optional<VariableSet> imposed_set(const Names& given, const EquationInfo& equation);
/// "h; hu; u; h and hu; or h and u"
std::string describe_imposed_sets(const EquationInfo& equation);

struct DriveSeries {
  Drive drive;
  std::vector<std::vector<double>> extremes;  ///< Of its values.
};

/// What the end that `key` names imposes from 0 to `time.end`, in the case's units. A formula is looked at in
/// at least so many intervals, and in a plane at the point (x, y). Throws InputError.
DriveSeries drive_series(const Case& run, const EquationInfo& equation, const DriveSettings& settings,
                         const std::string& key, int intervals, double x = 0, double y = 0);

}  // namespace chronoflux
