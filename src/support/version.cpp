#include "support/version.hpp"

#include "build_version.hpp"

namespace chronoflux {

const char* version() { return CHRONOFLUX_VERSION; }

const char* commit() { return CHRONOFLUX_COMMIT; }

}  // namespace chronoflux
