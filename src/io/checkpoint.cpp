#include "io/checkpoint.hpp"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <string_view>
#include <type_traits>

#include "io/file.hpp"
#include "support/error.hpp"

namespace chronoflux {

namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checkpoints are little-endian");
static_assert(sizeof(int) == 4 && sizeof(IterateSums) == 16 && sizeof(Stream) == 24,
              "a changed field needs a new format");

// The signature, the format, the fields, and a checksum of all three. Only the fields may ever change.
constexpr std::string_view signature = "chronoflux checkpoint\n";
constexpr std::uint32_t ensemble_format = 3;
constexpr std::uint32_t newest_format = 3;

/// The fields in order, for writing and reading alike.
template <class Archive, class Label, class Progress, class Level>
void transfer(Archive& archive, std::uint32_t format, Label& label, Progress& snapshot, Level& state) {
  auto& grid = snapshot.grid;
  auto& tally = snapshot.tally;
  const auto fields = [&](auto&... field) { (archive.field(field), ...); };
  fields(label.identity.json, label.identity.files_checksum, label.variables, label.frames_checksum);
  fields(grid.first_step, grid.first_time, grid.steps, grid.end);
  fields(snapshot.restarts, snapshot.method, snapshot.window, snapshot.step, snapshot.frames, state);
  fields(tally.iterates, tally.residual_points, tally.reference_squares, tally.work, tally.critical_path,
         tally.peak_cfl, tally.windows, tally.fallback_windows);
  if (format >= 2) fields(tally.scheme_errors);
}

template <class Archive, class Progress>
void transfer_ensemble(Archive& archive, Progress& checkpoint) {
  auto& tally = checkpoint.tally;
  const auto fields = [&](auto&... field) { (archive.field(field), ...); };
  fields(checkpoint.identity.json, checkpoint.identity.files_checksum, tally.finished, tally.failed,
         tally.warned, tally.steps, tally.peak_cfl, tally.first_failure, tally.first_warning,
         checkpoint.streams);
}

/// Numbers are stored as their bytes; a string or list is its length and then its items.
class Writer {
 public:
  explicit Writer(const std::filesystem::path& path) : file_(path) {
    put(signature.data(), signature.size());
  }

  template <class Value>
  void field(const Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      put(&value, sizeof value);
    } else {
      using Item = typename Value::value_type;
      field(static_cast<std::uint64_t>(value.size()));
      if constexpr (std::is_trivially_copyable_v<Item>) {
        put(value.data(), value.size() * sizeof(Item));
      } else {
        for (const Item& item : value) field(item);
      }
    }
  }
  void field(Method method) { field(static_cast<std::uint8_t>(method == Method::mgrit ? 1 : 0)); }

  void field(const LevelReader& level) {
    field(static_cast<std::uint64_t>(level.size()));
    level.for_pieces({0, level.size()}, [&](std::int64_t /*first*/, const std::vector<double>& values) {
      put(values.data(), values.size() * sizeof(double));
    });
  }

  void finish() {
    const std::uint32_t sum = checksum_;
    field(sum);
    file_.commit();
  }

 private:
  void put(const void* data, std::size_t size) {
    file_.append({static_cast<const char*>(data), size});
    checksum_ = checksum(data, size, checksum_);
  }

  AtomicFile file_;
  std::uint32_t checksum_ = 0;
};

class StoredLevel final : public LevelReader {
 public:
  StoredLevel(std::filesystem::path path, std::int64_t offset, std::int64_t size)
      : path_(std::move(path)), file_(path_, std::ios::binary), offset_(offset), size_(size) {}

  std::int64_t size() const override { return size_; }
  std::vector<double> read(Range values) const override {
    constexpr auto bytes = static_cast<std::int64_t>(sizeof(double));
    std::vector<double> found(values.size());
    file_.seekg(offset_ + values.first * bytes);
    if (!file_.read(reinterpret_cast<char*>(found.data()), values.size() * bytes))
      throw_file_error("read", path_, EIO);
    return found;
  }

 private:
  std::filesystem::path path_;
  mutable std::ifstream file_;
  std::int64_t offset_;
  std::int64_t size_;
};

class Reader {
 public:
  /// Of the bytes from `first` up to `end`.
  Reader(const std::filesystem::path& path, std::uint64_t first, std::uint64_t end)
      : path_(path), file_(path, std::ios::binary), rest_(end - first) {
    if (!file_.seekg(static_cast<std::int64_t>(first))) throw_file_error("read", path, errno);
  }

  template <class Value>
  void field(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      if (!has(sizeof value)) return;
      if (!file_.read(reinterpret_cast<char*>(&value), sizeof value)) throw_file_error("read", path_, EIO);
      rest_ -= sizeof value;
    } else {
      std::uint64_t size = 0;
      field(size);
      if (!has(size)) return;
      value.resize(size);
      for (auto& item : value) field(item);
    }
  }
  void field(Method& method) {
    std::uint8_t is_mgrit = 0;
    field(is_mgrit);
    method = is_mgrit != 0 ? Method::mgrit : Method::sequential;
  }

  void field(std::shared_ptr<const LevelReader>& level) {
    std::uint64_t size = 0;
    field(size);
    if (!has(size) || !has(size * sizeof(double))) return;
    level = std::make_shared<const StoredLevel>(path_, file_.tellg(), size);
    file_.seekg(static_cast<std::int64_t>(size * sizeof(double)), std::ios::cur);
    rest_ -= size * sizeof(double);
  }

  bool used_exactly() const { return !ran_out_ && rest_ == 0; }

 private:
  bool has(std::uint64_t size) {
    ran_out_ = ran_out_ || size > rest_;
    return !ran_out_;
  }

  std::filesystem::path path_;
  std::ifstream file_;
  std::uint64_t rest_;
  bool ran_out_ = false;
};

void read_fields(const std::filesystem::path& path, bool of_ensemble,
                 const std::function<void(Reader&, std::uint32_t format)>& read) {
  const auto damaged = [&](const char* cause) {
    return InputError(fmt::format("the checkpoint {} is damaged ({})", path.string(), cause));
  };
  std::error_code error;
  const std::uint64_t size = std::filesystem::file_size(path, error);
  if (error) throw_file_error("read", path, error.value());
  std::uint32_t format = 0;
  std::uint32_t stored_sum = 0;
  if (size < signature.size() + sizeof format + sizeof stored_sum) throw damaged("it is cut short");
  const std::uint64_t summed = size - sizeof stored_sum;
  Reader reader(path, 0, summed);
  std::array<char, signature.size()> start{};
  reader.field(start);
  if (std::string_view(start.data(), start.size()) != signature)
    throw damaged("it does not begin as a checkpoint does");
  Reader(path, summed, size).field(stored_sum);
  if (stored_sum != stored_checksum(path, 0, static_cast<std::int64_t>(summed)))
    throw damaged("its checksum does not match: it was changed or cut short");

  reader.field(format);
  if (format < 1 || format > newest_format) {
    throw InputError(fmt::format("the checkpoint {} has format {}, which needs a later version of chronoflux",
                                 path.string(), format));
  }
  if (of_ensemble != (format == ensemble_format)) {
    throw InputError(fmt::format("the checkpoint {} belongs to {}", path.string(),
                                 of_ensemble ? "a single run" : "an ensemble"));
  }
  read(reader, format);
  if (!reader.used_exactly()) throw damaged("its fields do not fill it");
}

}  // namespace

void write_checkpoint(const std::filesystem::path& path, const CheckpointLabel& label,
                      const Snapshot& snapshot, const LevelReader& state) {
  Writer writer(path);
  // The oldest format that holds the snapshot.
  const std::uint32_t format = snapshot.tally.scheme_errors.empty() ? 1 : 2;
  writer.field(format);
  transfer(writer, format, label, snapshot, state);
  writer.finish();
}

Checkpoint read_checkpoint(const std::filesystem::path& path) {
  Checkpoint checkpoint;
  read_fields(path, false, [&](Reader& reader, std::uint32_t format) {
    transfer(reader, format, checkpoint.label, checkpoint.snapshot, checkpoint.state);
  });
  return checkpoint;
}

void write_checkpoint(const std::filesystem::path& path, const EnsembleCheckpoint& checkpoint) {
  Writer writer(path);
  writer.field(ensemble_format);
  transfer_ensemble(writer, checkpoint);
  writer.finish();
}

EnsembleCheckpoint read_ensemble_checkpoint(const std::filesystem::path& path) {
  EnsembleCheckpoint checkpoint;
  read_fields(path, true,
              [&](Reader& reader, std::uint32_t /*format*/) { transfer_ensemble(reader, checkpoint); });
  return checkpoint;
}

}  // namespace chronoflux
