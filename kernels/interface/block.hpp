#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

namespace chronoflux {

/// Stands for a run's number type in host code, which is compiled once for all of them.
struct AnyReal;

struct Extents {
  std::int64_t items = 0;
  int variables = 1;
  int cells = 1;
  int nx = 0;  ///< Of the grid that a time level is on, where that is known.

  constexpr std::int64_t width() const { return std::int64_t{variables} * cells; }
};

/// The whole numbers from `first` up to, but without, `end`.
struct Range {
  std::int64_t first = 0;
  std::int64_t end = 0;

  constexpr std::int64_t size() const { return end > first ? end - first : 0; }
};

/// What host code holds of values in the kernels' memory, shaped (item, variable, cell). Items are evenly
/// spaced, and each is contiguous. Kernels index it through a Kokkos View of the same extents.
template <class T>
struct Block {
  std::byte* address = nullptr;
  Extents extents;
  std::int64_t stride = 0;  ///< From item to item, in values.
  int value_bytes = 0;

  constexpr bool exists() const { return address != nullptr; }
  constexpr std::int64_t items() const { return extents.items; }
  constexpr std::int64_t item_bytes() const { return extents.width() * value_bytes; }

  Block from(std::int64_t item) const {
    Block rest = *this;
    if (exists()) rest.address += item * stride * value_bytes;
    rest.extents.items = Range{item, items()}.size();
    return rest;
  }
  Block first(std::int64_t count) const {
    Block start = *this;
    if (count < items()) start.extents.items = count;
    return start;
  }
  Block part(Range range) const { return from(range.first).first(range.size()); }
  Block item(std::int64_t index) const { return from(index).first(1); }
  Block every(std::int64_t step) const {
    Block sparse = *this;
    sparse.stride *= step;
    sparse.extents.items = (items() + step - 1) / step;
    return sparse;
  }
  /// The first item, as often as is asked for.
  Block repeated() const {
    Block same = *this;
    same.stride = 0;
    same.extents.items = std::numeric_limits<std::int64_t>::max();
    return same;
  }
  Block variable(int k) const {
    Block one = *this;
    one.address += std::int64_t{k} * extents.cells * value_bytes;
    one.extents.variables = 1;
    return one;
  }
  /// Of a block with one variable.
  Block from_cell(int cell) const {
    Block rest = *this;
    rest.address += std::int64_t{cell} * value_bytes;
    rest.extents.cells -= cell;
    return rest;
  }
  /// The start of each item, as room for a grid with fewer cells.
  Block with_cells(int cells) const {
    Block narrow = *this;
    narrow.extents.cells = cells;
    return narrow;
  }
};

/// Time levels, or anything else of their shape. A row is all cells of the first variable, then all of the
/// second, and so on.
using Rows = Block<AnyReal>;

}  // namespace chronoflux
