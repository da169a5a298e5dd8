#include "kernels/plane/halo.hpp"

#include <utility>

#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// Copies the first and the last lines of each variable of each item, whatever their values' type is.
struct PackEdges {
  using Real = float;

  Block<std::byte> packed;  ///< The first lines of all items, and then the last ones.
  Block<std::byte> own;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t task,
                                  Table<Real> /*workspace*/) const {
    const auto k = static_cast<int>(task % own.extents.variables);
    const std::int64_t item = task / own.extents.variables;
    const bool is_last = item >= own.items();
    const int count = packed.extents.cells;
    const Row<std::byte> all = item_of(own, item - (is_last ? own.items() : 0))[k];
    team.for_cells(count, [to = item_of(packed, item)[k],
                           from = all.shifted(is_last ? all.extent - count : 0)](int i) { to[i] = from[i]; });
  }
};

Block<std::byte> as_bytes(const Rows& rows) {
  const Extents& extents = rows.extents;
  if (std::int64_t{extents.cells} * rows.value_bytes > std::numeric_limits<int>::max())
    throw std::length_error("one variable of a rank's band exceeds 2 GiB; use more ranks in space");
  return {rows.address,
          {extents.items, extents.variables, extents.cells * rows.value_bytes},
          rows.stride * rows.value_bytes,
          1};
}

}  // namespace

Halo::Halo(Space space, const Problem& problem, const BandedGrid& grid, int depth)
    : space_(std::move(space)),
      peers_(problem.peers()),
      periodic_(problem.boundary(Side::bottom) == Boundary::periodic),
      grid_(grid),
      depth_(depth) {}

BandRows Halo::start(Rows own) {
  if (peers_.size() == 1 || !own.exists()) return {own, {}, {}, 0};
  Rows all{nullptr, {4 * own.items(), own.extents.variables, depth_ * grid_.nx}, 0, own.value_bytes};
  all.stride = all.extents.width();
  const std::int64_t side_bytes = own.items() * all.item_bytes();
  if (buffers_.items() < 4 * side_bytes)
    buffers_ = DeviceArray<std::byte>(space_, "halo::buffers", {4 * side_bytes});
  all.address = buffers_.address;
  const Rows outgoing = all.first(2 * own.items());
  const Rows incoming = all.from(2 * own.items());
  launch_teams(space_, "chronoflux::halo::pack", outgoing.items() * own.extents.variables,
               TeamWorkspace(all.extents.cells), PackEdges{as_bytes(outgoing), as_bytes(own)});
  peers_.start_exchange(space_, outgoing.address, incoming.address, side_bytes, periodic_);
  is_under_way_ = true;
  return {own, incoming.first(own.items()), incoming.from(own.items()), depth_};
}

void Halo::finish() {
  if (std::exchange(is_under_way_, false)) peers_.finish_exchange(space_);
}

}  // namespace chronoflux
