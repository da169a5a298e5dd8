#include "planning/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>

#include "kernels/interface/runtime.hpp"
#include "support/byte_size.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr double mebibyte = 0x1p20;

/// The number after `key` in a file of the kernel's, or the file's first number if the key is empty.
double read_figure(const std::string& path, const std::string& key, double otherwise) {
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  for (std::string word; !key.empty() && file >> word && word != key;) {
  }
  double figure = 0;
  return file >> figure ? figure : otherwise;
}

/// The tightest limit on the way from this process's control group to the root, as Slurm and containers set
/// them.
double control_group_limit() {
  double limit = unlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.rfind("0::", 0) == 0;
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    const std::string root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (std::filesystem::path group = line.substr(line.rfind(':') + 1);; group = group.parent_path()) {
      const std::string file = root + group.string() + (unified ? "/memory.max" : "/memory.limit_in_bytes");
      limit = std::min(limit, read_figure(file, "", unlimited));
      if (group == group.parent_path()) break;
    }
  }
  return limit;
}

double room_under(int resource, const std::string& usage_key) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return static_cast<double>(limit.rlim_cur) - 1024 * read_figure("/proc/self/status", usage_key, 0);
}

}  // namespace

double host_bytes(const Case& run, int components, int cells) {
  const EquationSettings& equation = run.equation;
  const int profiles = (equation.has_bed() ? 1 : 0) + (equation.friction.empty() ? 0 : 1) +
                       (equation.source.empty() ? 0 : components);
  const double values = run.domain.is_plane() ? 2 * profiles : components + 1 + 3 * profiles;
  return values * cells * sizeof(double);
}

double program_bytes(const Communicator& communicator) {
  return (communicator.handle() == MPI_COMM_NULL ? 18 : 26) * mebibyte;
}

MemoryNeed available_memory(const Communicator& communicator) {
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const double machine =
      std::min(1024 * read_figure("/proc/meminfo", "MemAvailable:", installed / 1024),
               control_group_limit() - communicator.local_size() * program_bytes(communicator));
  const double host = std::min({machine / communicator.local_size(), room_under(RLIMIT_AS, "VmSize:"),
                                room_under(RLIMIT_DATA, "VmData:")});
  return {std::max(host, 0.0), static_cast<double>(back_end().device_bytes)};
}

void require_memory(const Case& run, MemoryNeed need, MemoryNeed available, const std::string& remedy) {
  const bool shared = available.kernels == 0;
  const auto require = [&](double bytes, double room, const char* kind) {
    if (bytes <= room) return;
    throw InputError(fmt::format("{}: the run needs {} of {} for each rank, and {} is available; {}",
                                 run.source, bytes_text(bytes), kind, bytes_text(room), remedy));
  };
  require(need.host + (shared ? need.kernels : 0), available.host, "memory");
  if (!shared) require(need.kernels, available.kernels, "GPU memory");
}

}  // namespace chronoflux
