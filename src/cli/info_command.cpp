#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/plan_report.hpp"
#include "kernels/interface/runtime.hpp"
#include "support/version.hpp"

namespace chronoflux::cli {

namespace {

int show_info(const Arguments& /*arguments*/, const Communicator& world, Console& console) {
  world.start_kernels();
  const BackEnd machine = back_end();
  const auto row = [&](const char* label, const auto& value) {
    console.line(fmt::format("{:<15}{}", label, value));
  };
  row("version:", fmt::format("chronoflux {} (commit {})", version(), commit()));
  row("back end:", fmt::format("{} (Kokkos {})", machine.name, machine.kokkos_version));
  row("compiler:", machine.compiler);
  row("device:", machine.device);
  if (machine.device_bytes > 0) row("device memory:", bytes_text(static_cast<double>(machine.device_bytes)));
  row("vector width:", machine.vector_width);
  row("threads:", machine.threads);
  row("ranks:", world.size());
  console.require_delivered();
  return exit_success;
}

}  // namespace

Command info_command() {
  return {"info", "Show the version, back end, device, vector width, threads and ranks", {}, show_info};
}

}  // namespace chronoflux::cli
