#include "parallel/session.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <stdexcept>
#include <string>

#include "parallel/mpi_calls.hpp"

namespace chronoflux {
namespace {

/// 0 if it is not set.
long environment_count(const char* name) {
  const char* const text = std::getenv(name);
  return text == nullptr ? 0 : std::strtol(text, nullptr, 10);
}

bool started_by_launcher() {
  for (const char* name :
       {"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMI_SIZE", "PMIX_RANK", "MV2_COMM_WORLD_SIZE", "ALPS_APP_PE"}) {
    if (std::getenv(name) != nullptr) return true;
  }
  // A batch script has Slurm's variables too, but only srun makes a step of several tasks.
  return environment_count("SLURM_STEP_NUM_TASKS") > 1;
}

/// Why this process cannot be one rank of the run that was asked for; empty if it can.
std::string launch_fault(int world_size) {
  // mpirun's own count comes first: inside a Slurm job, its ranks inherit the step that holds its daemons.
  for (const std::string name :
       {"OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    const long tasks = environment_count(name.c_str());
    if (tasks == 0) continue;
    if (tasks <= world_size) return "";
    const char* const cure =
        environment_count("SLURM_STEP_NUM_TASKS") == tasks
            ? "Use srun --mpi=pmix (srun --mpi=list shows the choices; MPICH takes pmi2), or mpirun"
            : "Use the mpirun of the MPI library that chronoflux was built with";
    return fmt::format(
        "{} tasks were started, but MPI connects only {}, so each would solve the whole case. {}. "
        "If the tasks are meant to be independent, start each with env -u {}",
        tasks, world_size, cure, name);
  }
  return "";
}

}  // namespace

bool mpi_is_running() {
  int initialized = 0;
  int finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  return initialized != 0 && finalized == 0;
}

MpiSession::MpiSession() {
  if (!mpi_is_running() && started_by_launcher()) {
    // Kernels run on other threads, but only this one calls MPI.
    int provided = 0;
    check_mpi(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided));
    owned_ = true;
    const std::string fault =
        provided < MPI_THREAD_FUNNELED
            ? "this MPI library allows no other threads in the process (MPI_THREAD_FUNNELED)"
            : launch_fault(size_of(MPI_COMM_WORLD));
    if (!fault.empty()) {
      MPI_Finalize();
      throw std::runtime_error(fault);
    }
  }
  if (mpi_is_running()) world_ = MPI_COMM_WORLD;
}

MpiSession::~MpiSession() {
  if (owned_ && mpi_is_running()) MPI_Finalize();
}

int size_of(MPI_Comm communicator) {
  if (communicator == MPI_COMM_NULL) return 1;
  if (!mpi_is_running()) throw std::logic_error("a communicator was given, but MPI is not running");
  int size = 0;
  check_mpi(MPI_Comm_size(communicator, &size));
  return size;
}

}  // namespace chronoflux
