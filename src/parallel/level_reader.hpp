#pragma once

#include <functional>
#include <vector>

#include "kernels/interface/plane.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

/// A time level that is read a piece at a time, so that no rank needs room for all of it. Its values are
/// counted one whole variable after another.
class LevelReader {
 public:
  virtual ~LevelReader() = default;
  virtual std::int64_t size() const = 0;
  virtual std::vector<double> read(Range values) const = 0;

  std::vector<double> whole() const;
  /// Visits a range of the values in order, in pieces of at most `longest_piece`.
  void for_pieces(Range values,
                  const std::function<void(std::int64_t first, const std::vector<double>&)>& visit) const;

  static constexpr std::int64_t longest_piece = 1 << 15;
};

/// Refers to its values.
class VectorReader final : public LevelReader {
 public:
  explicit VectorReader(const std::vector<double>& values) : values_(values) {}

  std::int64_t size() const override { return static_cast<std::int64_t>(values_.size()); }
  std::vector<double> read(Range values) const override {
    return {values_.begin() + values.first, values_.begin() + values.end};
  }

 private:
  const std::vector<double>& values_;
};

// Both are collective among the ranks in space, which each have their band of the grid.

/// The first rank calls `use`, which must not throw, and the others send it what it reads.
void read_bands(const Communicator& in_space, const BandedGrid& grid, const LevelReader& own_band,
                const std::function<void(const LevelReader& whole)>& use);
/// Returns this rank's band of the level that the first rank has.
std::vector<double> deal_bands(const Communicator& in_space, const BandedGrid& grid, int variables,
                               const LevelReader* whole);

}  // namespace chronoflux
