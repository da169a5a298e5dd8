#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "case/case.hpp"
#include "case/catalog.hpp"
#include "case/document.hpp"
#include "case/text.hpp"

namespace chronoflux {

inline constexpr std::size_t most_runs = 10000;

/// The columns of study.csv that stand before and after the swept settings.
inline Names history_columns() { return {"run", "iteration", "residual", "error", "status"}; }
inline Names figure_columns() {
  return {"steps", "peak_cfl", "coarsest_cfl", "work_ratio", "critical_path_speedup"};
}

/// A base case and the settings to sweep. A run's case is made on demand, since it may be large.
struct Study {
  /// One value along an axis.
  struct Choice {
    std::string label;
    std::vector<Node> settings;  ///< Each has its path as its key.
  };
  struct Axis {
    std::string column;  ///< Where its labels go; empty if it has none.
    std::vector<Choice> choices;
  };

  std::string source;
  std::string title;
  std::filesystem::path folder;
  Catalog catalog;
  Node base;
  std::vector<Axis> axes;  ///< The runs are their product, and the last varies fastest.
  Names keys;              ///< Every path that some run sets.

  std::size_t run_count() const;
  /// Runs count from 0 here, and from 1 for users. Throws InputError.
  Case case_of(std::size_t run) const;
  /// The labelled axes, and then `keys`.
  Names columns() const;
  /// The run's value in each of `columns`. A key that it does not set has its value in `filled`, the run's
  /// case as JSON with its defaults.
  std::vector<Node> values_of(std::size_t run, const Node& filled) const;
  /// "problem = moving, solver.cycle = F".
  std::string describe(std::size_t run) const;
};

/// Gives the bytes of a study's file, and of a base case that it names.
using FileReader = std::function<std::string(const std::filesystem::path&)>;

/// Validates the study and the case of each of its runs. Throws InputError.
Study read_study(const std::filesystem::path& file, const Catalog& catalog,
                 const FileReader& read = read_document_bytes);

}  // namespace chronoflux
