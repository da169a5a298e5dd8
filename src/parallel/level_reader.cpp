#include "parallel/level_reader.hpp"

#include <algorithm>

namespace chronoflux {
namespace {

/// Asks each rank for its part of what is read. An empty request ends the others' service.
class JoinedBands final : public LevelReader {
 public:
  JoinedBands(const Communicator& ranks, const BandedGrid& grid, const LevelReader& own_band)
      : ranks_(ranks), grid_(grid), own_band_(own_band) {}

  std::int64_t size() const override { return own_band_.size() / grid_.own_cells() * grid_.all_cells(); }

  std::vector<double> read(Range values) const override {
    std::vector<double> found;
    found.reserve(values.size());
    for (std::int64_t at = values.first; at < values.end;) {
      const std::int64_t cell = at % grid_.all_cells();
      const auto owner = static_cast<int>(((cell / grid_.nx + 1) * ranks_.size() - 1) / grid_.ny);
      const Range band = band_of(grid_.nx, grid_.ny, owner, ranks_.size()).own_range();
      const std::int64_t first = at / grid_.all_cells() * band.size() + cell - band.first;
      const std::int64_t count = std::min(values.end - at, band.end - cell);
      std::vector<double> piece;
      if (owner == 0) {
        piece = own_band_.read({first, first + count});
      } else {
        ranks_.send({static_cast<double>(first), static_cast<double>(first + count)}, owner);
        piece.resize(count);
        ranks_.receive(piece, owner);
      }
      found.insert(found.end(), piece.begin(), piece.end());
      at += count;
    }
    return found;
  }

 private:
  const Communicator& ranks_;
  BandedGrid grid_;
  const LevelReader& own_band_;
};

}  // namespace

std::vector<double> LevelReader::whole() const {
  std::vector<double> all;
  all.reserve(size());
  for_pieces({0, size()}, [&](std::int64_t /*first*/, const std::vector<double>& piece) {
    all.insert(all.end(), piece.begin(), piece.end());
  });
  return all;
}

void LevelReader::for_pieces(
    Range values, const std::function<void(std::int64_t, const std::vector<double>&)>& visit) const {
  for (std::int64_t first = values.first; first < values.end; first += longest_piece)
    visit(first, read({first, std::min(values.end, first + longest_piece)}));
}

void read_bands(const Communicator& in_space, const BandedGrid& grid, const LevelReader& own_band,
                const std::function<void(const LevelReader&)>& use) {
  if (in_space.size() == 1) return use(own_band);
  std::vector<double> request(2);
  if (in_space.is_root()) {
    use(JoinedBands(in_space, grid, own_band));
    for (int rank = 1; rank < in_space.size(); ++rank) in_space.send(request, rank);
    return;
  }
  for (in_space.receive(request, 0); request[1] > 0; in_space.receive(request, 0))
    in_space.send(
        own_band.read({static_cast<std::int64_t>(request[0]), static_cast<std::int64_t>(request[1])}), 0);
}

std::vector<double> deal_bands(const Communicator& in_space, const BandedGrid& grid, int variables,
                               const LevelReader* whole) {
  std::vector<double> own;
  own.reserve(static_cast<std::size_t>(variables) * grid.own_cells());
  std::vector<double> band(grid.own_cells());
  for (std::int64_t k = 0; k < variables; ++k) {
    for (int rank = 0; in_space.is_root() && rank < in_space.size(); ++rank) {
      const Range cells = band_of(grid.nx, grid.ny, rank, in_space.size()).own_range();
      std::vector<double> values =
          whole->read({k * grid.all_cells() + cells.first, k * grid.all_cells() + cells.end});
      if (rank == 0) {
        band = std::move(values);
      } else {
        in_space.send(values, rank);
      }
    }
    if (!in_space.is_root()) in_space.receive(band, 0);
    own.insert(own.end(), band.begin(), band.end());
  }
  return own;
}

}  // namespace chronoflux
