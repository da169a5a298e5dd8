#include <algorithm>

#include "case/read_case.hpp"
#include "study/table.hpp"
#include "tests/case/small_catalog.hpp"
#include "tests/fuzz/checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace chronoflux;
  static const Catalog catalog = testing::small_catalog();
  // The input is also any base file that it names, so nothing is read from the disk.
  const FileReader read = [&](const std::filesystem::path&) { return fuzz::as_text(data, size); };
  Study study;
  if (!fuzz::accepts([&] { study = read_study("study.json", catalog, read); })) return 0;
  const std::size_t run = study.run_count() - 1;
  const Node record =
      parse_document(R"({"history": [], "case": )" + case_to_json(study.case_of(run)) + "}", "record");
  const std::string table = table_header(study) + table_rows(study, run, record);
  fuzz::require(std::count(table.begin(), table.end(), '\n') == 2, table);
  return 0;
}
