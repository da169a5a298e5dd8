#pragma once

#include "case/catalog.hpp"

namespace chronoflux {

/// The built-in equations and coarse operators, and the laws that this program has registered.
Catalog catalog();

}  // namespace chronoflux
