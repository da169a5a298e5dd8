#pragma once

#include <string>

namespace chronoflux {

/// Such as "1.5 MiB".
std::string bytes_text(double bytes);

}  // namespace chronoflux
