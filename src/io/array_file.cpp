#include "io/array_file.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <mutex>
#include <stdexcept>

#include "support/error.hpp"

namespace chronoflux {

namespace fs = std::filesystem;

namespace {

constexpr std::int64_t value_bytes = sizeof(double);

struct Hdf5Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Passes a result on, or throws the innermost cause on HDF5's error stack.
template <class Value>
Value checked(Value result) {
  if (result >= 0) return result;
  std::string cause;
  H5Ewalk2(
      H5E_DEFAULT, H5E_WALK_UPWARD,
      [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
        if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
        return 0;
      },
      &cause);
  throw Hdf5Error("HDF5 reports: " + cause.substr(0, cause.find('\n')));
}

/// Owns HDF5 identifiers of any kind, and keeps the library silent and to one thread, as most builds need.
class Hdf5Scope {
 public:
  Hdf5Scope() : turn_(mutex()) {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  ~Hdf5Scope() {
    for (auto id = owned_.rbegin(); id != owned_.rend(); ++id) H5Idec_ref(*id);
    H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_);
  }
  Hdf5Scope(const Hdf5Scope&) = delete;
  Hdf5Scope& operator=(const Hdf5Scope&) = delete;

  hid_t own(hid_t id) { return owned_.emplace_back(checked(id)); }

  /// Reports what the destructor could not: closing a file is what writes it.
  void close_all() {
    while (!owned_.empty()) {
      const hid_t id = owned_.back();
      owned_.pop_back();
      checked(H5Idec_ref(id));
    }
  }

  /// The results folder is locked already, and HDF5's own locks fail on some cluster file systems.
  hid_t unlocked_access() {
    const hid_t access = own(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    checked(H5Pset_file_locking(access, false, true));
#endif
    return access;
  }

  /// Without timestamps, equal numbers give equal files.
  hid_t timeless(hid_t property_class) {
    const hid_t properties = own(H5Pcreate(property_class));
    checked(H5Pset_obj_track_times(properties, false));
    return properties;
  }

 private:
  static std::recursive_mutex& mutex() {
    static std::recursive_mutex instance;
    return instance;
  }

  std::lock_guard<std::recursive_mutex> turn_;
  std::vector<hid_t> owned_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

/// Creates the file with no values in it, and returns where each array starts.
std::vector<std::int64_t> lay_out(const fs::path& path, int format, const std::vector<ArrayShape>& arrays) {
  Hdf5Scope scope;
  const hid_t file = scope.own(
      H5Fcreate(path.c_str(), H5F_ACC_TRUNC, scope.timeless(H5P_FILE_CREATE), scope.unlocked_access()));
  const hid_t scalar = scope.own(H5Screate(H5S_SCALAR));
  const hid_t attribute =
      scope.own(H5Acreate2(file, "format", H5T_STD_I32LE, scalar, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, H5T_NATIVE_INT, &format));

  const hid_t creation = scope.timeless(H5P_DATASET_CREATE);
  checked(H5Pset_layout(creation, H5D_CONTIGUOUS));
  checked(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));

  std::vector<std::int64_t> offsets;
  for (const ArrayShape& array : arrays) {
    const std::vector<hsize_t> extents(array.extents.begin(), array.extents.end());
    const hid_t space =
        scope.own(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr));
    const hid_t dataset =
        scope.own(H5Dcreate2(file, array.name.c_str(), array.in_floats ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE,
                             space, H5P_DEFAULT, creation, H5P_DEFAULT));
    const bool empty = H5Sget_simple_extent_npoints(space) == 0;  // Such an array has no address.
    offsets.push_back(empty ? 0 : checked(static_cast<std::int64_t>(H5Dget_offset(dataset))));
  }
  scope.close_all();
  return offsets;
}

/// Reads an array with up to three dimensions, a line along its last one at a time.
class RowReader {
 public:
  RowReader(Hdf5Scope& scope, hid_t file, const ArrayShape& shape, std::int64_t rows)
      : dataset_(scope.own(H5Dopen2(file, shape.name.c_str(), H5P_DEFAULT))),
        space_(scope.own(H5Dget_space(dataset_))),
        extents_(checked(H5Sget_simple_extent_ndims(space_))) {
    checked(H5Sget_simple_extent_dims(space_, extents_.data(), nullptr));
    if (extents_.size() != shape.extents.size() || extents_[0] < static_cast<hsize_t>(rows) ||
        !std::equal(extents_.begin() + 1, extents_.end(),
                    std::vector<hsize_t>(shape.extents.begin() + 1, shape.extents.end()).begin()))
      throw Hdf5Error(shape.name + " has the wrong shape");
    line_.resize(extents_.size() > 1 ? extents_.back() : 1);
    const hsize_t length = line_.size();
    line_space_ = scope.own(H5Screate_simple(1, &length, nullptr));
  }

  std::int64_t lines_per_row() const {
    return extents_.size() == 3 ? static_cast<std::int64_t>(extents_[1]) : 1;
  }

  const std::vector<double>& read(std::int64_t row, std::int64_t line) {
    const std::array<hsize_t, 3> start{static_cast<hsize_t>(row), static_cast<hsize_t>(line), 0};
    std::array<hsize_t, 3> count{1, 1, 1};
    count.at(extents_.size() - 1) = line_.size();
    checked(H5Sselect_hyperslab(space_, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
    checked(H5Dread(dataset_, H5T_NATIVE_DOUBLE, line_space_, space_, H5P_DEFAULT, line_.data()));
    return line_;
  }

 private:
  hid_t dataset_;
  hid_t space_;
  hid_t line_space_ = -1;
  std::vector<hsize_t> extents_;
  std::vector<double> line_;
};

}  // namespace

ArrayFile::ArrayFile(const fs::path& path, int format, const std::vector<ArrayShape>& arrays) : file_(path) {
  constexpr double most_values = 1e17;  // Keeps every byte offset within 63 bits.
  double all_values = 0;
  for (const ArrayShape& array : arrays) {
    double values = 1;
    for (const std::int64_t extent : array.extents) values *= static_cast<double>(extent);
    all_values += array.in_floats ? values / 2 : values;
    if (all_values > most_values) throw_file_error("write", path, EFBIG);
    sizes_.push_back(static_cast<std::int64_t>(values));
  }

  // Try what HDF5 is about to do, with some margin: set the size, and write the structure.
  const std::string structure(4096 * (arrays.size() + 2), '\0');
  file_.resize(static_cast<std::int64_t>(all_values) * value_bytes +
               static_cast<std::int64_t>(structure.size()));
  file_.write_at(0, structure.data(), structure.size());

  const fs::path temporary = AtomicFile::temporary_name(path);
  try {
    offsets_ = lay_out(temporary, format, arrays);
  } catch (const Hdf5Error& error) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", path.string(), error.what()));
  }
  file_.reserve(static_cast<std::int64_t>(fs::file_size(temporary)));
}

void ArrayFile::write(std::size_t array, std::int64_t first, const double* values, std::size_t count) {
  if (first < 0 || first + static_cast<std::int64_t>(count) > sizes_.at(array)) {
    throw std::logic_error("an array of results got more values than were planned");
  }
  file_.write_at(offsets_[array] + first * value_bytes, values, count * sizeof(double));
}

void read_rows(const fs::path& path, const std::vector<ArrayShape>& arrays, std::int64_t rows,
               const std::function<void(std::size_t, std::int64_t, const std::vector<double>&)>& visit) {
  try {
    Hdf5Scope scope;
    const hid_t file = scope.own(H5Fopen(path.c_str(), H5F_ACC_RDONLY, scope.unlocked_access()));
    std::vector<RowReader> readers;
    readers.reserve(arrays.size());
    for (const ArrayShape& shape : arrays) readers.emplace_back(scope, file, shape, rows);
    for (std::int64_t row = 0; row < rows; ++row) {
      for (std::size_t array = 0; array < readers.size(); ++array) {
        const std::int64_t lines = readers[array].lines_per_row();
        for (std::int64_t line = 0; line < lines; ++line) {
          const std::vector<double>& values = readers[array].read(row, line);
          visit(array, (row * lines + line) * static_cast<std::int64_t>(values.size()), values);
        }
      }
    }
  } catch (const Hdf5Error& error) {
    throw InputError(fmt::format("{} is damaged ({})", path.string(), error.what()));
  }
}

}  // namespace chronoflux
