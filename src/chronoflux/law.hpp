#pragma once

// Public header: for the one file of a program that defines a conservation law of its own. That file
// instantiates the kernels, so it needs the device compiler. See docs/library.md.

#include "chronoflux/chronoflux.hpp"
#include "kernels/laws/law_model.hpp"

namespace chronoflux {

/// Lets cases name the law, in one dimension or two as its flux says. Throws InputError if the name is taken.
template <class Law>
void register_law(const LawNames& names) {
  if constexpr (has_normal_flux<Law>) register_equation(make_equation<AlongNormal<Law>>(names));
  if constexpr (has_flux<Law> || !has_normal_flux<Law>) register_equation(make_equation<Law>(names));
}

}  // namespace chronoflux
