#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace chronoflux {

/// What messages call a file.
std::string file_label(const std::filesystem::path& file);

/// Where relative paths in a file start: its folder, or the working one for a pipe.
std::filesystem::path folder_of(const std::filesystem::path& file);

/// The bytes of a file, pipe or device. Reading stops past `most_bytes`, with an InputError that ends in
/// `limit`, so an endless source costs no more than that.
std::string read_bytes(const std::filesystem::path& file, std::size_t most_bytes, const std::string& limit);

/// Turns UTF-16 and UTF-32 into UTF-8, drops a byte-order mark, and ends every line with "\n".
/// Other bytes pass unchanged: a legacy code page does no harm in a comment or a title.
std::string decode_text(std::string bytes, const std::string& source);

}  // namespace chronoflux
