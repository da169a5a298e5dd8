#include "support/byte_size.hpp"

#include <fmt/format.h>

namespace chronoflux {

std::string bytes_text(double bytes) {
  for (const char* unit : {"KiB", "MiB", "GiB"}) {
    bytes /= 1024;
    if (bytes < 1024) return fmt::format("{:.1f} {}", bytes, unit);
  }
  return fmt::format("{:.1f} TiB", bytes / 1024);
}

}  // namespace chronoflux
