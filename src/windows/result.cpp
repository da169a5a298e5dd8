#include "windows/result.hpp"

namespace chronoflux {

const char* status_name(Status status) {
  switch (status) {
    case Status::completed:
      return "completed";
    case Status::converged:
      return "converged";
    case Status::max_iterations:
      return "max_iterations";
    case Status::diverged:
      return "diverged";
    case Status::interrupted:
      break;
  }
  return "interrupted";
}

}  // namespace chronoflux
