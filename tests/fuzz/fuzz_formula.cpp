#include <cmath>

#include "case/formula.hpp"
#include "tests/fuzz/checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace chronoflux;
  const std::string text = fuzz::as_text(data, size);
  fuzz::accepts([&] {
    try {
      Formula formula(text, {"x", "bed"});
      const double first = formula(0.3, 2);
      formula(-7, 0);
      // No evaluation leaves anything behind for the next.
      fuzz::require(std::isnan(first) || formula(0.3, 2) == first, text);
    } catch (const FormulaError& error) {
      throw InputError(error.what());
    }
  });
  return 0;
}
