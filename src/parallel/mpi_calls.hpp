#pragma once

#include <mpi.h>

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace chronoflux {

/// Messages between two ranks arrive in order, so a tag only has to keep the kinds apart.
inline constexpr int neighbour_tag = 1;
inline constexpr int direct_tag = 2;
inline constexpr int downward_tag = 3;
inline constexpr int upward_tag = 4;

/// Needed where the caller's communicator returns errors rather than aborting, as mpi4py's do.
inline void check_mpi(int code) {
  if (code == MPI_SUCCESS) return;
  std::string text(MPI_MAX_ERROR_STRING, ' ');
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw std::runtime_error("MPI failed: " + text.substr(0, length));
}

/// Calls `call(offset, count)` on pieces whose counts, and sizes in bytes, fit MPI's int.
template <class Call>
void in_pieces(std::int64_t count, const Call& call) {
  constexpr std::int64_t most = std::int64_t{1} << 27;
  for (std::int64_t offset = 0; offset < count; offset += most) {
    check_mpi(call(offset, static_cast<int>(std::min(most, count - offset))));
  }
}

}  // namespace chronoflux
