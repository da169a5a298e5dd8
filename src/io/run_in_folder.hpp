#pragma once

#include <filesystem>

#include "case/case.hpp"
#include "driver/solve.hpp"
#include "io/folder_options.hpp"
#include "windows/result.hpp"

namespace chronoflux {

/// A result, and where it is stored. The same on every rank.
struct StoredResult : Result {
  std::filesystem::path folder;
  /// In `folder`, unless the run did not succeed and had to leave earlier results as they were.
  std::filesystem::path summary_file;
};

/// Solves, and stores results and checkpoints as docs/output.md describes. Collective; rank 0 alone touches
/// files. Throws InputError if the case, the folder or its checkpoint is refused, and std::runtime_error if
/// a file cannot be written.
StoredResult run_in_folder(const Case& run, const FolderOptions& where, SolveOptions options = {});

}  // namespace chronoflux
