#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/folder_lock.hpp"

namespace chronoflux {

namespace result_files {
inline constexpr const char* summary = "summary.json";
inline constexpr const char* final_state = "final.csv";
inline constexpr const char* solution = "solution.h5";
inline constexpr const char* members = "members.csv";
inline constexpr const char* xdmf = "solution.xdmf";
inline constexpr const char* error_map = "error_map.h5";
inline constexpr const char* checkpoint = "checkpoint.chronoflux";
}  // namespace result_files

/// A locked folder whose results are replaced as a set. New files are staged in its work folder and then
/// published. It never removes a file whose name is not one of `result_files`.
class ResultsFolder {
 public:
  /// Completes a publication that a kill cut short.
  explicit ResultsFolder(const FolderOptions& where);
  ~ResultsFolder();
  ResultsFolder(const ResultsFolder&) = delete;
  ResultsFolder& operator=(const ResultsFolder&) = delete;

  const std::filesystem::path& path() const { return lock_.folder(); }
  std::filesystem::path published(const std::string& name) const { return path() / name; }
  std::filesystem::path staged(const std::string& name) const;

  bool holds(const std::string& name) const;
  /// The name of one published file, or empty if there is none.
  std::string any_result() const;

  /// Replaces all published files by the staged files `names`.
  void publish(const std::vector<std::string>& names) const;
  /// Removes the staged checkpoint, and what it counts.
  void drop_progress() const;
  /// Removes the staged summary and error map.
  void drop_report() const;

 private:
  std::filesystem::path journal() const { return lock_.work_folder() / "publishing"; }
  void follow_journal() const;
  void drop_leftovers() const;

  FolderLock lock_;
};

}  // namespace chronoflux
