#pragma once

#include "kernels/characteristic/transport.hpp"

namespace chronoflux {

class TeamWorkspace;

/// Takes from each change the short waves that are more than half as strong as the state's own, family by
/// family. An early iterate's shocks are too wide, and leave blips in the families that cross them, which a
/// contact's family would keep. It conserves. Free of Kokkos.
class ShortWaveLimit {
 public:
  ShortWaveLimit(const Space& space, const Line& line, std::int64_t most_rows);
  ~ShortWaveLimit();
  ShortWaveLimit(const ShortWaveLimit&) = delete;
  ShortWaveLimit& operator=(const ShortWaveLimit&) = delete;

  static std::int64_t bytes(const Space& space, const Line& line, std::int64_t most_rows);

  /// `bases` are as `Maps` has them.
  void apply(Rows changes, Rows states, Block<float> bases) const;

 private:
  Space space_;
  Line line_;
  std::unique_ptr<TeamWorkspace> workspace_;
};

}  // namespace chronoflux
