#pragma once

#include <filesystem>
#include <vector>

#include "io/folder_options.hpp"

namespace chronoflux {

/// Makes a folder, proves that it can be written, and keeps other runs out of it until this one ends, however
/// it ends. The folders that it made are removed again if they stay empty.
class FolderLock {
 public:
  /// Throws InputError if the name is no folder's or the folder is in use.
  explicit FolderLock(const FolderOptions& where);
  ~FolderLock() { release(); }
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  const std::filesystem::path& folder() const { return folder_; }
  /// A folder inside it for files that are not results yet. It exists while it is locked or not empty.
  std::filesystem::path work_folder() const { return folder_ / "unfinished.chronoflux"; }

 private:
  bool make_folder(const std::filesystem::path& folder);
  void claim_numbered(const std::filesystem::path& stem, bool reuse_last);
  bool try_lock();
  void release() noexcept;

  std::filesystem::path folder_;
  std::vector<std::filesystem::path> made_;
  int descriptor_ = -1;
};

}  // namespace chronoflux
