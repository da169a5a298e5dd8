#pragma once

#include <filesystem>

#include "case/case.hpp"
#include "driver/result.hpp"
#include "driver/solve.hpp"

namespace chronoflux {

struct FolderOptions {
  std::filesystem::path folder;
  /// Earlier results may be replaced, once the new ones are complete.
  bool overwrite = false;
  /// Goes on from the folder's checkpoint, or starts from the beginning if there is none yet.
  bool resume = false;
  /// `folder` is a stem: "out/sod" means a new "out/sod-001", "out/sod-002", ..., or the last one to resume.
  bool numbered = false;
};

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
