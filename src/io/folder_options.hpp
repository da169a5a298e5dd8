#pragma once

#include <filesystem>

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

}  // namespace chronoflux
