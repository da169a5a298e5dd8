#include "kernels/interface/dense_solve.hpp"

#include <KokkosBatched_LU_Decl.hpp>
#include <KokkosBatched_LU_Serial_Impl.hpp>
#include <KokkosBatched_SolveLU_Decl.hpp>

namespace chronoflux {

void solve_dense(DenseMatrix a, DenseMatrix& right_sides) {
  namespace batched = KokkosBatched;
  using Matrix =
      Kokkos::View<double**, Kokkos::LayoutRight, Kokkos::HostSpace, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;
  const Matrix factors(a.values.data(), a.rows, a.columns);
  batched::SerialLU<batched::Algo::LU::Unblocked>::invoke(factors);
  batched::SerialSolveLU<batched::Trans::NoTranspose, batched::Algo::SolveLU::Unblocked>::invoke(
      factors, Matrix(right_sides.values.data(), right_sides.rows, right_sides.columns));
}

}  // namespace chronoflux
