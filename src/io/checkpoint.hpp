#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "driver/snapshot.hpp"
#include "io/case_identity.hpp"

namespace chronoflux {

struct Checkpoint {
  CaseIdentity identity;
  std::vector<std::string> variables;
  std::uint32_t frames_checksum = 0;  ///< Of the frames that the snapshot counts.
  Snapshot snapshot;                  ///< Without a state, it marks a run that has only begun.

  bool has_progress() const { return !snapshot.state.empty(); }
};

/// Replaces the file in one step, once the new one is on the disk.
void write_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint);

/// Throws InputError, with the cause, unless the file is a whole checkpoint of a known format.
Checkpoint read_checkpoint(const std::filesystem::path& path);

}  // namespace chronoflux
