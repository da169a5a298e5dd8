#include <gtest/gtest.h>

#include "kernels/interface/runtime.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  chronoflux::start_kernels();
  return RUN_ALL_TESTS();
}
