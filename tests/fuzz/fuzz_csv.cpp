#include <cmath>

#include "case/initial_table.hpp"
#include "tests/case/small_catalog.hpp"
#include "tests/fuzz/checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace chronoflux;
  static const Catalog catalog = testing::small_catalog();
  DomainSettings domain;
  domain.cells = 2;
  for (const EquationInfo& equation : catalog.equations) {
    InitialTable table;
    const auto read = [&] {
      table = parse_initial_table(fuzz::as_text(data, size), "state.csv", domain, equation);
    };
    if (!fuzz::accepts(read)) continue;
    fuzz::require(table.initial.values.size() == equation.conserved.size(), "a variable is missing");
    fuzz::require(table.rows.size() == 2 && table.rows[0] < table.rows[1], "the rows are misnumbered");
    for (const auto& [name, values] : table.initial.values) {
      fuzz::require(values.size() == 2 && std::isfinite(values[0]) && std::isfinite(values[1]), name);
    }
  }
  return 0;
}
