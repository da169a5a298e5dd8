// The choice of tiles, on made-up hardware.

#include <gtest/gtest.h>

#include <cmath>

#include "kernels/stepping/launch_shape.hpp"
#include "tests/support/random.hpp"

namespace chronoflux::runs {
namespace {

StepWork gas_on(int cells) {
  StepWork work;
  work.cells = cells;
  work.stages = 3;
  work.operations = 900;
  work.reach = 15;
  work.ghosts = 3;
  work.shortest_tile = 4;
  return work;
}

Hardware card_with(int multiprocessors) {
  Hardware card;
  card.units = multiprocessors;
  card.vector_cells = 32;
  card.team_vectors = 8;
  card.resident_vectors = 16;
  card.resident_cells = 1200;
  card.longest_tile = 400;
  card.launch_cycles = card.round_cycles = 4000;
  card.stage_cycles = 500;
  card.lone_cycles = 4;
  return card;
}

TEST(Shapes, CoverTheLevelAndFitTheMemoryOnAnyHardware) {
  Random random(3);
  const auto count_to = [&](double digits) { return static_cast<int>(random.power_of_ten(0, digits)); };
  for (int trial = 0; trial < 1000; ++trial) {
    StepWork work = gas_on(3 + count_to(9));
    work.reach = 2 + random.below(17);
    work.ghosts = 2;
    work.spare_halo = 4 * random.below(2);
    Hardware hardware = card_with(count_to(2.5));
    hardware.team_vectors = 1 << random.below(4);
    hardware.longest_tile = count_to(4);
    hardware.round_cycles = random.power_of_ten(2, 6);
    const ShapeChooser chooser(work, hardware, random.below(2));
    const std::int64_t items = count_to(4);
    const std::int64_t steps = count_to(5);
    const LaunchShape shape = chooser.choose(items, steps);
    SCOPED_TRACE(trial);
    ASSERT_EQ(std::int64_t{shape.tiles} * shape.owned_cells + shape.longer_tiles, work.cells);
    ASSERT_LE(shape.longest(), chooser.longest_tile());
    ASSERT_GE(shape.items_per_launch, 1);
    ASSERT_GE(shape.steps_per_round, 1);
    if (shape.tiles == 1) continue;
    ASSERT_GE(shape.owned_cells, work.shortest_tile);
    ASSERT_GE(shape.halo, shape.steps_per_round * work.reach + work.spare_halo);
    ASSERT_LE(shape.halo, work.cells);
    ASSERT_LE(shape.items_per_launch, shape.steps_per_round < steps ? chooser.carried_items() : items);
  }
}

TEST(Shapes, CutChunksOnlyWhileTheyLeaveMultiprocessorsIdle) {
  for (const int multiprocessors : {24, 132, 304}) {
    const ShapeChooser chooser(gas_on(250), card_with(multiprocessors), 0);
    EXPECT_GT(chooser.choose(1, 100).tiles, 1);
    EXPECT_GT(chooser.choose(multiprocessors / 4, 100).tiles, 1);
    EXPECT_EQ(chooser.choose(std::int64_t{20} * multiprocessors, 100).tiles, 1);
  }
}

TEST(Shapes, OneItemNeedsRoomForOnlyOne) {
  EXPECT_EQ(ShapeChooser(gas_on(512), card_with(100), 1).carried_items(), 1);
}

}  // namespace
}  // namespace chronoflux::runs
