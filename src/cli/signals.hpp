#pragma once

namespace chronoflux::cli {

/// Makes the first SIGINT or SIGTERM a request to stop, and a second one the end of the process. A closed
/// pipe and a file-size limit become errors of the write that meets them.
void handle_signals();

/// For a command with nothing to save: the first signal, even one that has come already, ends the process.
void exit_on_first_signal();

/// The signal that asked the program to stop, or 0. Fits `SolveOptions::stop_requested`.
int stop_signal();

}  // namespace chronoflux::cli
