#pragma once

#include <cstdint>
#include <functional>

namespace chronoflux {

/// Calls `work` for each item, on the host's threads and in any order. It must launch no kernel. If it
/// throws, one of its exceptions is thrown here.
void for_host_items(std::int64_t items, const std::function<void(std::int64_t)>& work);

}  // namespace chronoflux
