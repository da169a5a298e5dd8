#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "case/case.hpp"
#include "io/array_file.hpp"
#include "parallel/level_reader.hpp"

namespace chronoflux {

/// Writes what becomes solution.h5, a frame at a time.
class FrameFile {
 public:
  /// Makes room for `frames` frames, under a temporary name until `commit`.
  FrameFile(const std::filesystem::path& path, const DomainSettings& domain,
            const std::vector<std::string>& variables, std::int64_t frames);

  /// Appends the first `frames` frames of another such file.
  void inherit(const std::filesystem::path& source, std::int64_t frames);
  void append(double time, const LevelReader& state);
  void commit() { file_.commit(); }
  void sync() { file_.sync(); }

  const std::vector<double>& times() const { return times_; }
  /// Of all frames so far.
  std::uint32_t frames_checksum() const { return checksum_; }

 private:
  /// Counts the arrays from that of the times.
  void write(std::size_t array, std::int64_t first, const std::vector<double>& values);

  std::vector<ArrayShape> arrays_;  ///< The times, and then the variables.
  std::size_t axes_;
  std::int64_t cells_;
  ArrayFile file_;
  std::vector<double> times_;
  std::uint32_t checksum_ = 0;
};

/// What `frames_checksum` was after a file's first `frames` frames. Throws InputError if they are unreadable.
std::uint32_t stored_frames_checksum(const std::filesystem::path& path, const DomainSettings& domain,
                                     const std::vector<std::string>& variables, std::int64_t frames);

}  // namespace chronoflux
