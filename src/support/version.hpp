#pragma once

namespace chronoflux {

const char* version();
/// The git commit that was built, or "unknown".
const char* commit();

}  // namespace chronoflux
