#include "parallel/processors.hpp"

#include <gtest/gtest.h>

#include "kernels/interface/runtime.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {
namespace {

TEST(Threads, SplitEachProcessorAmongTheRanksThatMayUseIt) {
  // Four unbound ranks have 8 processors of a larger machine.
  EXPECT_EQ(thread_share({2, 3, 4, 5, 6, 7, 8, 9}, {0, 0, 4, 4, 4, 4, 4, 4, 4, 4, 0, 0, 0, 0, 0, 0}), 2);
  // Bound ranks keep all of theirs, however unequal.
  EXPECT_EQ(thread_share({1, 2, 3}, {1, 1, 1, 1}), 3);
  // Three ranks share one socket, and a fourth has the other.
  EXPECT_EQ(thread_share({0, 1, 2, 3, 4, 5}, {3, 3, 3, 3, 3, 3, 1, 1, 1, 1, 1, 1}), 2);
  EXPECT_EQ(thread_share({0}, {5}), 1);
}

TEST(Threads, OfUnboundRanksAreAnEvenShare) {
  const Communicator world(MPI_COMM_WORLD);
  const std::vector<int> own = usable_processors();
  const bool alike =
      world.max(own.front()) == world.min(own.front()) && world.max(own.back()) == world.min(own.back());
  if (world.min(world.local_size()) < world.size() || !alike)
    GTEST_SKIP() << "needs unbound ranks on one machine";
  EXPECT_EQ(thread_share(world.handle()), std::max(1, static_cast<int>(own.size()) / world.size()));
}

}  // namespace
}  // namespace chronoflux
