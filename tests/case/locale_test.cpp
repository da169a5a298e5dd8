#include <clocale>
#include <cstdlib>
#include <filesystem>
#include <locale>

#include "case/initial_table.hpp"
#include "tests/case/helpers.hpp"

namespace chronoflux::testing {
namespace {

/// Compiles a German locale and makes it the whole process's, as a host program might.
class DecimalCommaLocale : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_NE(mkdtemp(folder_.data()), nullptr);
    const std::string command = "localedef -i de_DE -f ISO-8859-1 '" + folder_ + "/de_DE'";
    // NOLINTNEXTLINE(cert-env33-c): no library call compiles a locale.
    if (std::system(command.c_str()) != 0) GTEST_SKIP() << "localedef or the locales package is missing";
    setenv("LOCPATH", folder_.c_str(), 1);
    std::locale::global(std::locale("de_DE"));
    ASSERT_STREQ(std::localeconv()->decimal_point, ",");
  }

  void TearDown() override {
    std::locale::global(std::locale::classic());
    unsetenv("LOCPATH");
    std::filesystem::remove_all(folder_);
  }

 private:
  std::string folder_ = ::testing::TempDir() + "chronoflux-locale-XXXXXX";
};

TEST_F(DecimalCommaLocale, ChangesNothingThatIsReadOrWritten) {
  const Case run = parsed(sod, {"equation.gamma=1.5", "time.steps=12000"});
  EXPECT_EQ(run.time.end, 0.2);
  EXPECT_EQ(state_of(run).at(3), 0.125);
  EXPECT_EQ(state_of(run).at(8), 2);
  EXPECT_NE(case_to_json(run).find(R"({"end": 0.2, "steps": 12000})"), std::string::npos);
  expect_refusal([] { parsed(sod, {"time.end=-1234.5"}); }, {"-1234.5"});
  DomainSettings domain;
  domain.cells = 1;
  EXPECT_EQ(
      parse_initial_table("x,u\n0.5,1.250\n", "a.csv", domain, info("burgers")).initial.values.at("u").at(0),
      1.25);
}

}  // namespace
}  // namespace chronoflux::testing
