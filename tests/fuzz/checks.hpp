#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "case/text.hpp"
#include "support/error.hpp"

namespace chronoflux::fuzz {

inline std::string as_text(const std::uint8_t* data, std::size_t size) { return {data, data + size}; }

inline void require(bool condition, const std::string& evidence) {
  if (condition) return;
  std::fputs((evidence + "\n").c_str(), stderr);
  std::abort();
}

/// Whether `read` accepts its input. The only other outcome allowed is an InputError of one clean line.
template <class Read>
bool accepts(const Read& read) {
  try {
    read();
    return true;
  } catch (const InputError& error) {
    constexpr std::size_t longest_message = 4000;
    require(error.what() == printable(error.what(), longest_message), error.what());
    return false;
  }
}

}  // namespace chronoflux::fuzz
