#include "io/results_folder.hpp"

#include <fmt/format.h>

#include <array>
#include <fstream>

#include "io/file.hpp"
#include "support/error.hpp"

namespace chronoflux {

namespace fs = std::filesystem;

namespace {

// Removed in this order and published in reverse, so that a summary always stands beside all of its files.
constexpr std::array<const char*, 7> all_results{
    result_files::summary,   result_files::final_state, result_files::members, result_files::xdmf,
    result_files::error_map, result_files::checkpoint,  result_files::solution};
/// Those that grow during a run.
constexpr std::array<const char*, 3> growing_results{result_files::solution, result_files::final_state,
                                                     result_files::members};

/// A folder of single runs may hold a file of the user's with an ensemble's name.
bool is_users_own(const fs::path& path) {
  if (path.filename() != result_files::members) return false;
  std::string header;
  std::getline(std::ifstream(path), header);
  return header.rfind("member,", 0) != 0 || header.find("status,steps,message") == std::string::npos;
}

}  // namespace

ResultsFolder::ResultsFolder(const FolderOptions& where) : lock_(where) {
  for (const char* name : all_results) {
    if (holds(name) && fs::is_directory(fs::symlink_status(published(name)))) {
      throw InputError(
          fmt::format("{} is a folder, where a result must go; move it, or choose another folder",
                      published(name).string()));
    }
  }
  if (is_present(journal())) follow_journal();
  drop_leftovers();
}

ResultsFolder::~ResultsFolder() {
  if (!is_present(journal())) drop_leftovers();
}

fs::path ResultsFolder::staged(const std::string& name) const {
  // Frames arrive over the whole run, and must not be taken for a solution before its end.
  return lock_.work_folder() / (name == result_files::solution ? "frames.h5" : name);
}

bool ResultsFolder::holds(const std::string& name) const {
  return is_present(published(name)) && !is_users_own(published(name));
}

std::string ResultsFolder::any_result() const {
  for (const char* name : all_results) {
    if (holds(name)) return name;
  }
  return "";
}

void ResultsFolder::publish(const std::vector<std::string>& names) const {
  std::string list;
  for (const std::string& name : names) list += name + "\n";
  write_whole(journal(), list);
  follow_journal();
}

// Can be cut short and repeated at any point. All old files go before the first new one comes, so the folder
// never mixes two runs; a listed file that is no longer staged has been published already.
void ResultsFolder::follow_journal() const {
  const std::string list = read_whole(journal());
  const auto listed = [&](const std::string& name) { return list.find(name + "\n") != std::string::npos; };
  for (const char* name : all_results) {
    if (holds(name) && (!listed(name) || is_present(staged(name)))) remove_file(published(name));
  }
  sync_folder(path());
  for (auto name = all_results.rbegin(); name != all_results.rend(); ++name) {
    if (listed(*name) && is_present(staged(*name))) move_file(staged(*name), published(*name));
  }
  sync_folder(path());
  remove_file(journal());
  sync_folder(lock_.work_folder());
}

void ResultsFolder::drop_progress() const {
  remove_file(staged(result_files::checkpoint));
  for (const char* name : growing_results) remove_file(staged(name));
}

void ResultsFolder::drop_report() const {
  remove_file(staged(result_files::summary));
  remove_file(staged(result_files::error_map));
}

void ResultsFolder::drop_leftovers() const {
  std::error_code ignored;
  for (const char* name : all_results) fs::remove(AtomicFile::temporary_name(staged(name)), ignored);
  fs::remove(AtomicFile::temporary_name(journal()), ignored);
  fs::remove(staged(result_files::xdmf), ignored);
  if (is_present(staged(result_files::checkpoint))) return;
  for (const char* name : growing_results) fs::remove(staged(name), ignored);
}

}  // namespace chronoflux
