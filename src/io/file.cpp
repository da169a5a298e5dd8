#include "io/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <fstream>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace chronoflux {

namespace fs = std::filesystem;

static_assert(sizeof(off_t) >= sizeof(std::int64_t), "results can pass 2 GiB");

void throw_file_error(const std::string& action, const fs::path& path, int code) {
  throw std::runtime_error(
      fmt::format("cannot {} {}: {}", action, path.string(), std::generic_category().message(code)));
}

AtomicFile::AtomicFile(fs::path path)
    : path_(std::move(path)),
      descriptor_(::open(temporary_name(path_).c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw_file_error("write", path_, errno);
}

AtomicFile::AtomicFile(fs::path path, Existing /*tag*/)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), O_WRONLY | O_CLOEXEC)), committed_(true) {
  if (descriptor_ < 0) throw_file_error("write", path_, errno);
}

AtomicFile::~AtomicFile() {
  ::close(descriptor_);
  if (!committed_) ::unlink(temporary_name(path_).c_str());
}

fs::path AtomicFile::temporary_name(const fs::path& path) { return path.string() + ".partial"; }

void AtomicFile::append(std::string_view bytes) {
  constexpr std::size_t buffer_size = 1 << 16;
  if (buffer_.size() + bytes.size() > buffer_size) flush();
  if (bytes.size() <= buffer_size) {
    buffer_ += bytes;
  } else {
    write_at(flushed_, bytes.data(), bytes.size());
    flushed_ += static_cast<std::int64_t>(bytes.size());
  }
}

void AtomicFile::flush() {
  write_at(flushed_, buffer_.data(), buffer_.size());
  flushed_ += static_cast<std::int64_t>(buffer_.size());
  buffer_.clear();
}

void AtomicFile::write_at(std::int64_t offset, const void* data, std::size_t size) {
  const auto* next = static_cast<const char*>(data);
  // One call writes less than 2 GiB, and less still if a signal arrives.
  while (size > 0) {
    const ssize_t written = ::pwrite(descriptor_, next, size, offset);
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) throw_file_error("write", path_, written < 0 ? errno : ENOSPC);
    next += written;
    offset += written;
    size -= static_cast<std::size_t>(written);
  }
}

void AtomicFile::resize(std::int64_t size) {
  if (::ftruncate(descriptor_, size) != 0) {
    throw_file_error(fmt::format("write {} bytes to", size), path_, errno);
  }
}

void AtomicFile::reserve(std::int64_t size) {
  // Where the file system cannot do this, posix_fallocate would read and write every block instead.
  int code = EINTR;
  while (code == EINTR) code = ::fallocate(descriptor_, 0, 0, size) == 0 ? 0 : errno;
  if (code != 0 && code != EOPNOTSUPP && code != ENOSYS && code != EINVAL) {
    throw_file_error(fmt::format("write {} bytes to", size), path_, code);
  }
}

void AtomicFile::sync() {
  if (::fsync(descriptor_) != 0 && errno != EINVAL) throw_file_error("write", path_, errno);
}

void AtomicFile::commit() {
  flush();
  sync();
  move_file(temporary_name(path_), path_);
  committed_ = true;
  sync_folder(path_.parent_path());
}

void write_whole(const fs::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.append(bytes);
  file.commit();
}

std::string read_whole(const fs::path& path) {
  std::FILE* file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) throw_file_error("read", path, errno);
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block.data(), count);
  }
  const int code = std::ferror(file) != 0 ? errno : 0;
  std::fclose(file);
  if (code != 0) throw_file_error("read", path, code);
  return bytes;
}

bool is_present(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

void remove_file(const fs::path& path) {
  if (::unlink(path.c_str()) != 0 && errno != ENOENT) throw_file_error("remove", path, errno);
}

void move_file(const fs::path& from, const fs::path& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) throw_file_error("write", to, errno);
}

void sync_folder(const fs::path& folder) {
  // Some file systems cannot sync a folder, and the files are no worse for it.
  const int descriptor = ::open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  ::fsync(descriptor);
  ::close(descriptor);
}

std::optional<std::uint32_t> stored_checksum(const fs::path& path, std::int64_t offset, std::int64_t size) {
  std::ifstream file(path, std::ios::binary);
  file.seekg(offset);
  std::array<char, 1 << 16> block{};
  std::uint32_t sum = 0;
  while (file && size > 0) {
    file.read(block.data(), std::min<std::int64_t>(size, block.size()));
    sum = checksum(block.data(), static_cast<std::size_t>(file.gcount()), sum);
    size -= file.gcount();
  }
  return file ? std::optional(sum) : std::nullopt;
}

std::uint32_t checksum(const void* data, std::size_t size, std::uint32_t before) {
  if (size == 0) return before;  // zlib takes a null pointer as a request for the starting value.
  return static_cast<std::uint32_t>(crc32_z(before, static_cast<const Bytef*>(data), size));
}

}  // namespace chronoflux
