#pragma once

#include <cstdint>

namespace chronoflux {

/// Walks over the cells of one grid that overlap a cell of another grid on the same interval. Lengths are in
/// units of 1 / (from_cells * to_cells) of the interval, in which all edges are whole numbers.
class Overlap {
 public:
  constexpr Overlap(int from_cells, int to_cells, int to_cell)
      : from_width_(to_cells),
        begin_(std::int64_t{to_cell} * from_cells),
        end_(begin_ + from_cells),
        cell_(quotient(begin_, to_cells)) {}

  constexpr bool remains() const { return edge() < end_; }
  constexpr void next() { ++cell_; }

  /// Of the grid that values come from.
  constexpr int cell() const { return cell_; }
  /// Where the overlap begins and ends within that cell, which is `to_cells` long.
  constexpr int low() const { return static_cast<int>(begin_ > edge() ? begin_ - edge() : 0); }
  constexpr int high() const {
    return static_cast<int>(end_ - edge() < from_width_ ? end_ - edge() : from_width_);
  }
  constexpr int length() const { return high() - low(); }

 private:
  /// A division of 64 bits takes several times as long, on a CPU and on a GPU.
  static constexpr int quotient(std::int64_t total, int part) {
    return static_cast<int>(total >> 32 == 0
                                ? static_cast<std::uint32_t>(total) / static_cast<std::uint32_t>(part)
                                : total / part);
  }

  constexpr std::int64_t edge() const { return cell_ * from_width_; }

  std::int64_t from_width_;
  std::int64_t begin_;
  std::int64_t end_;
  int cell_;
};

}  // namespace chronoflux
