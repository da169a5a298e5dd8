#include "io/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <chrono>
#include <cstdint>
#include <string>
#include <thread>

#include "io/file.hpp"
#include "support/error.hpp"

namespace chronoflux {

namespace fs = std::filesystem;

namespace {

constexpr const char* lock_name = "lock";

std::int64_t last_number(const fs::path& stem) {
  const std::string prefix = stem.filename().string() + "-";
  std::int64_t last = 0;
  std::error_code missing;
  for (const auto& entry :
       fs::directory_iterator(stem.has_parent_path() ? stem.parent_path() : ".", missing)) {
    const std::string name = entry.path().filename().string();
    if (name.compare(0, prefix.size(), prefix) != 0) continue;
    int number = 0;
    std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
    if (name == fmt::format("{}{:03}", prefix, number)) last = std::max<std::int64_t>(last, number);
  }
  return last;
}

}  // namespace

FolderLock::FolderLock(const FolderOptions& where) : folder_(where.folder) {
  if (folder_.empty()) throw InputError("the name of the results folder is empty");
  try {
    if (where.numbered) claim_numbered(where.folder, where.resume);
    // The ranks of a run whose launcher was killed live on for a moment.
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
    while (!try_lock()) {
      if (std::chrono::steady_clock::now() > deadline) {
        throw InputError(fmt::format(
            "{} is in use by another run; wait for it to end, or choose another folder", folder_.string()));
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
  } catch (...) {
    release();
    throw;
  }
}

/// Makes the parents too. False if the folder was there already.
bool FolderLock::make_folder(const fs::path& folder) {
  std::error_code ignored;
  if (fs::is_directory(folder, ignored)) return false;
  if (folder.has_parent_path()) make_folder(folder.parent_path());
  if (::mkdir(folder.c_str(), 0777) == 0) {
    made_.push_back(folder);
    return true;
  }
  if (errno != EEXIST) throw_file_error("write results to", folder_, errno);
  if (fs::is_directory(folder, ignored)) return false;
  throw InputError(
      fmt::format("cannot write results to {}: {} is not a folder", folder_.string(), folder.string()));
}

void FolderLock::claim_numbered(const fs::path& stem, bool reuse_last) {
  const auto numbered = [&](std::int64_t number) { return fmt::format("{}-{:03}", stem.string(), number); };
  std::int64_t number = last_number(stem);
  if (reuse_last && number > 0) {
    folder_ = numbered(number);
    return;
  }
  // Of two runs that start together, only one can make a given folder.
  do {
    folder_ = numbered(++number);
  } while (!make_folder(folder_));
}

bool FolderLock::try_lock() {
  make_folder(work_folder());
  if (::access(folder_.c_str(), W_OK) != 0) throw_file_error("write results to", folder_, errno);

  // A file open for writing, because NFS locks nothing else.
  const fs::path path = work_folder() / lock_name;
  const int descriptor = ::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0 && errno == ENOENT) return false;  // The last holder has just tidied up.
  if (descriptor < 0) throw_file_error("write results to", folder_, errno);

  // Any other failure means a file system without locks, which is no reason to refuse the run.
  const bool taken = ::flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  struct stat held {};
  struct stat named {};
  if (taken || ::fstat(descriptor, &held) != 0 || ::stat(path.c_str(), &named) != 0 ||
      held.st_ino != named.st_ino) {
    ::close(descriptor);
    return false;
  }
  descriptor_ = descriptor;
  return true;
}

void FolderLock::release() noexcept {
  if (descriptor_ >= 0) {
    ::unlink((work_folder() / lock_name).c_str());
    ::close(descriptor_);
    ::rmdir(work_folder().c_str());
  }
  for (auto folder = made_.rbegin(); folder != made_.rend(); ++folder) ::rmdir(folder->c_str());
}

}  // namespace chronoflux
