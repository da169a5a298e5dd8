#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "case/document.hpp"

namespace chronoflux {

/// Whether a case that may not be valid asks for two dimensions.
bool describes_plane(const Node& document);

/// Turns `key.path=value` into a node whose `key` is the path. A value that is not JSON is text.
/// `source` names the case that it changes.
Node parse_override(const std::string& assignment, const std::string& source);

inline constexpr std::size_t most_overrides = 256;

/// The value at a path such as `solver.levels`; null if there is none.
const Node* find_path(const Node& document, const std::string& path);

/// Puts each node at the path in its `key`, in place of what was there and of any key that excludes it.
/// A null removes the key. Throws InputError.
void apply_overrides(Node& document, const std::vector<Node>& changes);

}  // namespace chronoflux
