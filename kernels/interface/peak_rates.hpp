#pragma once

namespace chronoflux {

enum class Operation { multiply_add, division, square_root };

/// Runs a kernel that does nothing but the operation, in independent chains on every team, and returns how
/// many it does. Timed, it gives the rate that no other kernel can beat.
double run_peak_kernel(Operation operation, int repeats);

}  // namespace chronoflux
