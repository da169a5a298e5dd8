#pragma once

// How kernels reach memory. Rows and tables are indexed as Kokkos Views with the true extents, so a build
// with Kokkos's bounds checks stops at an index that runs from one row into the next.

#include "kernels/interface/block.hpp"
#include "kernels/support/state.hpp"

namespace chronoflux {

template <class Data, class Layout = Kokkos::LayoutRight>
using DeviceView =
    Kokkos::View<Data, Layout, Kokkos::Device<Execution, Memory>, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

/// In two builds a View costs more than the access. Kokkos's bounds check is a call, so only an index that
/// would fail it is sent there. And a GPU's compiler would subtract a row's origin and add it again in 64
/// bits.
KOKKOS_FORCEINLINE_FUNCTION bool can_skip_view(int index, int extent) {
  return checks_bounds ? index >= 0 && index < extent : !on_host;
}

template <class T>
CHRONOFLUX_VIEW_ACCESS T& entry_of_view(T* first, int extent, std::ptrdiff_t index) {
  return DeviceView<T*>(first, Kokkos::LayoutRight(extent))(index);
}

template <class T>
CHRONOFLUX_VIEW_ACCESS T* row_of_view(T* first, int rows, int extent, int row) {
  return &DeviceView<T**>(first, Kokkos::LayoutRight(rows, extent))(row, 0);
}

/// One variable along a line. Index 0 lies `origin` entries in, so ghost cells have negative indices.
/// It makes its View where it is indexed. The compiler dissolves that, whereas one that is kept would have to
/// be copied into every loop and destroyed after it.
template <class T>
struct Row {
  T* zero;
  int extent;
  int origin;

  KOKKOS_FORCEINLINE_FUNCTION DeviceView<T*> view() const {
    return DeviceView<T*>(zero - origin, Kokkos::LayoutRight(extent));
  }
  KOKKOS_FORCEINLINE_FUNCTION T& operator[](int i) const {
    return can_skip_view(origin + i, extent)
               ? zero[i]
               : entry_of_view(zero - origin, extent, std::ptrdiff_t{origin} + i);
  }
  KOKKOS_FORCEINLINE_FUNCTION bool exists() const { return zero != nullptr; }
  /// Index i of the result is index `i + entries` of this.
  KOKKOS_FORCEINLINE_FUNCTION Row shifted(int entries) const {
    return {zero + entries, extent, origin + entries};
  }
  /// So many entries from index 0, for Kokkos Kernels.
  KOKKOS_FORCEINLINE_FUNCTION DeviceView<T*> view(int count) const {
    return Kokkos::subview(view(), Kokkos::make_pair(origin, origin + count));
  }
};

/// Several variables along a line, shaped (variable, cell), so that neighbouring threads read neighbours.
template <class T>
struct Table {
  T* zero;
  int variables;
  int extent;
  int origin;

  KOKKOS_FORCEINLINE_FUNCTION Row<T> operator[](int k) const {
    return {can_skip_view(k, variables) ? zero + std::ptrdiff_t{k} * extent
                                        : row_of_view(zero, variables, extent, k),
            extent, origin};
  }
  KOKKOS_FORCEINLINE_FUNCTION bool exists() const { return zero != nullptr; }
  KOKKOS_FORCEINLINE_FUNCTION Table shifted(int entries) const {
    return {zero + entries, variables, extent, origin + entries};
  }
  KOKKOS_FORCEINLINE_FUNCTION Table rows(int first, int count) const {
    return {(*this)[first + count - 1].zero - std::ptrdiff_t{count - 1} * extent, count, extent, origin};
  }
};

/// A table whose columns are states.
template <int D, class Real>
struct Field : Table<Real> {
  Field() = default;
  KOKKOS_FORCEINLINE_FUNCTION Field(const Table<Real>& table) : Table<Real>(table) {}

  KOKKOS_FORCEINLINE_FUNCTION Field shifted(int entries) const { return Table<Real>::shifted(entries); }

  KOKKOS_FORCEINLINE_FUNCTION State<D, Real> operator()(int cell) const {
    State<D, Real> state;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) state[k] = (*this)[k][cell];
    return state;
  }

  KOKKOS_FORCEINLINE_FUNCTION void store(int cell, const State<D, Real>& state) const {
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) (*this)[k][cell] = state[k];
  }
};

/// One item of a block; a table that does not exist if the block does not. `T` must be the block's type.
template <class T, class Held>
KOKKOS_FORCEINLINE_FUNCTION Table<T> item_as(const Block<Held>& block, std::int64_t item) {
  const Extents& extents = block.extents;
  if (!block.exists()) return {nullptr, 0, 0, 0};
  const bool repeats = block.stride == 0;
  const DeviceView<T***, Kokkos::LayoutStride> all(
      reinterpret_cast<T*>(block.address),
      Kokkos::LayoutStride(repeats ? 1 : extents.items, repeats ? extents.width() : block.stride,
                           extents.variables, extents.cells, extents.cells, 1));
  return {&all(repeats ? 0 : item, 0, 0), extents.variables, extents.cells, 0};
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION Table<T> item_of(const Block<T>& block, std::int64_t item) {
  return item_as<T>(block, item);
}

/// Of a block with one value for each item.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T& value_of(const Block<T>& block, std::int64_t item) {
  return item_of(block, item)[0][0];
}

/// Calls `work` with a value of the rows' number type.
template <class Work>
void with_real(const Rows& rows, const Work& work) {
  if (rows.value_bytes == sizeof(float)) {
    work(float{});
  } else {
    work(double{});
  }
}

}  // namespace chronoflux
