#pragma once

#include <algorithm>
#include <vector>

namespace chronoflux {

/// Some of a law's variables: bit k stands for conserved variable k, or for primitive variable k.
struct VariableSet {
  unsigned members = 0;
  bool primitive = false;

  constexpr bool has(int k) const { return (members >> static_cast<unsigned>(k) & 1U) != 0; }
};

/// Several functions of time, as polynomials on consecutive intervals. Kernels cannot read a formula, so this
/// is the form in which formulas and tables reach them.
struct TimeSeries {
  static constexpr int terms = 8;
  /// A piece holds its start, 2 over its length, and then each function's coefficients. They are those of
  /// the powers, lowest first, of a variable that runs from -1 to 1 along the piece.
  enum Entry { start, scale, coefficients };

  int functions = 0;
  std::vector<double> entries;

  int piece_size() const { return coefficients + terms * functions; }
  int pieces() const { return static_cast<int>(entries.size()) / piece_size(); }
  void multiply(int function, double factor) {
    for (auto piece = entries.begin(); piece != entries.end(); piece += piece_size()) {
      const auto first = piece + coefficients + std::ptrdiff_t{terms} * function;
      std::for_each(first, first + terms, [=](double& value) { value *= factor; });
    }
  }
};

/// What a driven end imposes. The series has a function for each of the law's variables.
struct Drive {
  /// Empty if the whole state is imposed, which the series then holds in conserved variables.
  VariableSet part;
  TimeSeries values;
};

}  // namespace chronoflux
