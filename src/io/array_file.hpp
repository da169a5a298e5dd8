#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "io/file.hpp"

namespace chronoflux {

struct ArrayShape {
  std::string name;
  std::vector<std::int64_t> extents;
  bool in_floats = false;  ///< `ArrayFile::write` takes only the others.
};

/// An HDF5 file of arrays whose shapes are known in advance. HDF5 lays the file out and closes it;
/// values then go straight to their places. So a kill cannot damage the structure, and a full disk is met
/// here and not inside HDF5, which cannot close a file after a failed write and then crashes at exit.
class ArrayFile {
 public:
  /// Claims the disk space. The file has a temporary name until `commit`.
  ArrayFile(const std::filesystem::path& path, int format, const std::vector<ArrayShape>& arrays);

  /// Writes `count` values of the array with this index, from its value number `first` on.
  void write(std::size_t array, std::int64_t first, const double* values, std::size_t count);
  /// Of the array's first byte in the file.
  std::int64_t offset(std::size_t array) const { return offsets_.at(array); }
  void commit() { file_.commit(); }
  void sync() { file_.sync(); }

 private:
  AtomicFile file_;
  std::vector<std::int64_t> offsets_;
  std::vector<std::int64_t> sizes_;
};

/// Visits the first `rows` rows of some arrays: a row of each in turn, in one piece or several. Throws
/// InputError if the file is damaged, or an array has fewer rows or rows of another shape. The first of an
/// array's extents is not compared.
void read_rows(
    const std::filesystem::path& path, const std::vector<ArrayShape>& arrays, std::int64_t rows,
    const std::function<void(std::size_t array, std::int64_t first, const std::vector<double>&)>& visit);

}  // namespace chronoflux
