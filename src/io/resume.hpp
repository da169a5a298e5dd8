#pragma once

#include <filesystem>
#include <optional>

#include "io/checkpoint.hpp"
#include "io/results_folder.hpp"

namespace chronoflux {

/// A checkpoint of the same case, whose frames have been found whole.
struct ResumePoint {
  Checkpoint checkpoint;
  std::filesystem::path frames_file;
  bool published = false;      ///< It belongs to finished results.
  bool fixes_epsilon = false;  ///< The run must go on after `fix_automatic_epsilon`.
};

/// Decides whether a run may use the folder, and where it starts: nothing means the beginning.
/// Changes no file. Throws InputError.
std::optional<ResumePoint> find_start(const ResultsFolder& folder, const FolderOptions& options,
                                      const Case& run, const CaseIdentity& identity);

}  // namespace chronoflux
