#pragma once

#include <string>

namespace chronoflux {

/// Overwrites comments, trailing commas and no-break spaces with spaces, which leaves strict JSON with
/// every line where it was. Throws InputError for a comment that never ends.
void blank_json_extras(std::string& text, const std::string& source);

}  // namespace chronoflux
