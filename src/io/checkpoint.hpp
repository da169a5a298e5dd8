#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "ensemble/ensemble.hpp"
#include "io/case_identity.hpp"
#include "parallel/level_reader.hpp"
#include "planning/snapshot.hpp"

namespace chronoflux {

/// What a checkpoint holds besides its snapshot.
struct CheckpointLabel {
  CaseIdentity identity;
  std::vector<std::string> variables;
  std::uint32_t frames_checksum = 0;  ///< Of the frames that the snapshot counts.
};

struct Checkpoint {
  CheckpointLabel label;
  Snapshot snapshot;  ///< Its state stays in the file.
  /// Without values, it marks a run that has only begun. It can be read even after the file is replaced.
  std::shared_ptr<const LevelReader> state{};
};

/// Replaces the file in one step, once the new one is on the disk.
void write_checkpoint(const std::filesystem::path& path, const CheckpointLabel& label,
                      const Snapshot& snapshot, const LevelReader& state);

/// Throws InputError, with the cause, unless the file is a whole checkpoint of a known format.
Checkpoint read_checkpoint(const std::filesystem::path& path);

/// A stretch of a file that grows as members finish.
struct Stream {
  std::int64_t offset = 0;
  std::int64_t bytes = 0;
  std::int64_t checksum = 0;
};

struct EnsembleCheckpoint {
  CaseIdentity identity;
  EnsembleTally tally;
  std::vector<Stream> streams;
};

void write_checkpoint(const std::filesystem::path& path, const EnsembleCheckpoint& checkpoint);
EnsembleCheckpoint read_ensemble_checkpoint(const std::filesystem::path& path);

}  // namespace chronoflux
