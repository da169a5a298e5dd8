#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>

#include "case/text.hpp"
#include "kernels/interface/equation_info.hpp"

namespace chronoflux {

inline constexpr std::size_t longest_formula = 4096;

/// Says what is wrong with a formula; the caller adds where it stands.
class FormulaError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Whether a formula uses a name, in any letter case.
bool mentions(const std::string& formula, const std::string& name);
/// Whether formulas have a meaning of their own for a name.
bool is_reserved(const std::string& name);

class Formula {
 public:
  /// `variables` are the names that it may use, of "x", "y", "t" and "bed". Throws FormulaError.
  Formula(const std::string& text, const Names& variables, const Parameters& constants = {});
  Formula(Formula&& other) noexcept;
  Formula& operator=(Formula&& other) noexcept;
  ~Formula();

  bool is_constant() const;
  double operator()(double x = 0, double y = 0, double t = 0, double bed = 0);

 private:
  struct Compiled;
  std::unique_ptr<Compiled> compiled_;
};

}  // namespace chronoflux
