// A case file, and then any number of overrides, each after a form feed.

#include "case/read_case.hpp"
#include "tests/case/small_catalog.hpp"
#include "tests/fuzz/checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace chronoflux;
  static const Catalog catalog = testing::small_catalog();
  Names parts(1);
  for (const char c : fuzz::as_text(data, size)) {
    if (c == '\f') {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  Case run;
  const Names overrides(parts.begin() + 1, parts.end());
  if (!fuzz::accepts([&] { run = parse_case(parts[0], "case.json", "/", overrides, catalog); })) return 0;
  const std::string json = case_to_json(run);
  fuzz::require(case_to_json(parse_case(json, "case.json", "/", {}, catalog)) == json, json);
  return 0;
}
