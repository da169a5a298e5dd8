#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace chronoflux {

/// Throws std::runtime_error: "cannot <action> <path>: <what the errno value `code` means>".
[[noreturn]] void throw_file_error(const std::string& action, const std::filesystem::path& path, int code);

/// A file that is written under a temporary name, and so appears whole or not at all. Failures throw.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path);
  /// Goes on with a file that was committed earlier.
  struct Existing {};
  AtomicFile(std::filesystem::path path, Existing /*tag*/);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  static std::filesystem::path temporary_name(const std::filesystem::path& path);

  /// Buffered until `commit`.
  void append(std::string_view bytes);
  /// Also allowed after `commit`.
  void write_at(std::int64_t offset, const void* data, std::size_t size);
  /// Sets the size without claiming disk space.
  void resize(std::int64_t size);
  /// Claims disk space, where the file system can, so that later writes do not run out of it.
  void reserve(std::int64_t size);
  void sync();
  /// Gives the file its name, once its contents are on the disk.
  void commit();

 private:
  void flush();

  std::filesystem::path path_;
  int descriptor_;
  bool committed_ = false;
  std::string buffer_;
  std::int64_t flushed_ = 0;
};

void write_whole(const std::filesystem::path& path, std::string_view bytes);
std::string read_whole(const std::filesystem::path& path);

/// Whether anything has this name, a dangling link included.
bool is_present(const std::filesystem::path& path);
/// A missing file is no error.
void remove_file(const std::filesystem::path& path);
void move_file(const std::filesystem::path& from, const std::filesystem::path& to);
/// Makes new and removed names survive a power failure.
void sync_folder(const std::filesystem::path& folder);

/// Of a stretch of a file; empty if the file is missing or shorter.
std::optional<std::uint32_t> stored_checksum(const std::filesystem::path& path, std::int64_t offset,
                                             std::int64_t size);

/// CRC-32. To checksum data in pieces, pass the value so far as `before`.
std::uint32_t checksum(const void* data, std::size_t size, std::uint32_t before = 0);

}  // namespace chronoflux
