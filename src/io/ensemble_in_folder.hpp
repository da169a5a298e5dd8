#pragma once

#include <filesystem>

#include "ensemble/ensemble.hpp"
#include "io/folder_options.hpp"

namespace chronoflux {

struct StoredEnsemble : EnsembleResult {
  std::filesystem::path folder;
};

/// As `run_in_folder`, for an ensemble. The results of the members that finish are kept if others fail.
StoredEnsemble run_ensemble_in_folder(const Case& run, const FolderOptions& where,
                                      EnsembleOptions options = {});

}  // namespace chronoflux
