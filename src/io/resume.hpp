#pragma once

#include <filesystem>
#include <functional>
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

/// Refuses a folder that a run may not use. If the run is to resume and there is a checkpoint, calls
/// `examine`, which is told whether that belongs to finished results. Throws InputError.
void look_for_progress(const ResultsFolder& folder, const FolderOptions& options,
                       const std::function<void(bool published)>& examine);
/// Whether a checkpoint's case is the present one. If not, it throws InputError, unless it may be
/// overwritten.
bool is_same_case(const CaseIdentity& stored, const CaseIdentity& now, const std::filesystem::path& file,
                  bool overwrite);

/// Decides whether a run may use the folder, and where it starts: nothing means the beginning.
/// Changes no file. Throws InputError.
std::optional<ResumePoint> find_start(const ResultsFolder& folder, const FolderOptions& options,
                                      const Case& run, const CaseIdentity& identity);

}  // namespace chronoflux
