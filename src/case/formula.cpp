#include "case/formula.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>
#include <string_view>
#include <vector>

namespace chronoflux {
namespace {

constexpr double pi = 3.141592653589793238462643383279502884;

/// The least (`sign` -1) or greatest (+1) value; unlike std::min and std::max, it never drops a NaN.
template <int sign>
double extreme(const double* values, int count) {
  double best = values[0];
  for (int i = 1; i < count; ++i) {
    if (std::isnan(values[i]) || sign * values[i] > sign * best) best = values[i];
  }
  return best;
}

// muParser's own set lacks floor and erf, and its inverse hyperbolic functions cancel near zero.
void define_functions(mu::Parser& parser) {
  using Unary = double (*)(double);
  using Binary = double (*)(double, double);
  const auto unary = [&](const char* name, Unary function) { parser.DefineFun(name, function); };
  const auto binary = [&](const char* name, Binary function) { parser.DefineFun(name, function); };
  parser.ClearFun();
  unary("sin", [](double v) { return std::sin(v); });
  unary("cos", [](double v) { return std::cos(v); });
  unary("tan", [](double v) { return std::tan(v); });
  unary("asin", [](double v) { return std::asin(v); });
  unary("acos", [](double v) { return std::acos(v); });
  unary("atan", [](double v) { return std::atan(v); });
  unary("sinh", [](double v) { return std::sinh(v); });
  unary("cosh", [](double v) { return std::cosh(v); });
  unary("tanh", [](double v) { return std::tanh(v); });
  unary("asinh", [](double v) { return std::asinh(v); });
  unary("acosh", [](double v) { return std::acosh(v); });
  unary("atanh", [](double v) { return std::atanh(v); });
  unary("exp", [](double v) { return std::exp(v); });
  unary("log", [](double v) { return std::log(v); });
  unary("ln", [](double v) { return std::log(v); });
  unary("log2", [](double v) { return std::log2(v); });
  unary("log10", [](double v) { return std::log10(v); });
  unary("sqrt", [](double v) { return std::sqrt(v); });
  unary("abs", [](double v) { return std::abs(v); });
  unary("sign", [](double v) { return v > 0 ? 1 : v < 0 ? -1 : v; });
  unary("floor", [](double v) { return std::floor(v); });
  unary("ceil", [](double v) { return std::ceil(v); });
  unary("round", [](double v) { return std::round(v); });
  unary("erf", [](double v) { return std::erf(v); });
  unary("erfc", [](double v) { return std::erfc(v); });
  binary("atan2", [](double y, double x) { return std::atan2(y, x); });
  binary("pow", [](double a, double b) { return std::pow(a, b); });
  binary("mod", [](double a, double b) { return a - b * std::floor(a / b); });
  parser.DefineFun("min", extreme<-1>);
  parser.DefineFun("max", extreme<1>);
}

/// Reads a number for muParser, whose own reader follows a decimal mark that the whole process shares.
int read_literal(const char* text, int* position, double* value) {
  if (!is_digit(text[0]) && text[0] != '.') return 0;
  const auto [stop, error] = std::from_chars(text, text + std::strlen(text), *value);
  if (error != std::errc()) return 0;
  *position += static_cast<int>(stop - text);
  return 1;
}

/// Lower case, plain spaces, and no space between a function and its bracket, which muParser refuses.
std::string normalised(const std::string& text) {
  std::string result = lower_case(text);
  for (std::size_t at = 0; at < result.size(); ++at) {
    if (result.compare(at, no_break_space.size(), no_break_space) == 0) result.replace(at, 2, " ");
    if (result[at] == '\t' || result[at] == '\n' || result[at] == '\r') result[at] = ' ';
    if (result[at] == '(' && at > 0) std::swap(result[at], result[result.find_last_not_of(' ', at - 1) + 1]);
  }
  return result;
}

/// Refuses what muParser would accept with a meaning that the writer did not intend.
void check_operators(std::string_view text) {
  std::vector<bool> compared = {false};  // In the current operand, at each depth of brackets.
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const std::string_view pair = text.substr(at, 2);
    if (pair == "**") throw FormulaError("powers are written with ^, not **");
    if (c == '<' || c == '>' || pair == "==" || pair == "!=") {
      if (compared.back()) throw FormulaError("comparisons cannot be chained; write a < x && x < b");
      compared.back() = true;
      if (pair.size() == 2 && pair[1] == '=') ++at;
    } else if (c == '=') {
      throw FormulaError("a formula cannot assign with =; to compare, write ==");
    } else if (c == '(') {
      compared.push_back(false);
    } else if (c == ')') {
      if (compared.size() == 1)
        throw FormulaError(fmt::format("the ) at character {} closes nothing", at + 1));
      compared.pop_back();
    } else if (c == ',' && compared.size() == 1) {
      throw FormulaError("a comma only separates a function's arguments; decimals take a point");
    } else if (std::strchr("&|?:,", c) != nullptr) {
      compared.back() = false;
    } else if (!is_letter(c) && !is_digit(c) && std::strchr("+-*/^. ", c) == nullptr) {
      throw FormulaError(fmt::format("character {}, at {}, has no meaning in a formula", at + 1,
                                     in_quotes(text.substr(at))));
    }
  }
  if (compared.size() > 1) throw FormulaError("a closing ) is missing");
}

std::string explain(const mu::ParserError& error, const mu::Parser& parser, const Names& variables) {
  const std::string& token = error.GetToken();
  if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && !token.empty() && is_letter(token[0])) {
    const std::string name(token.begin(), std::find_if_not(token.begin(), token.end(), [](char c) {
                             return is_letter(c) || is_digit(c);
                           }));
    if (parser.GetFunDef().count(name) > 0) return fmt::format("{0} needs brackets, as in {0}(1)", name);
    Names values = variables;
    for (const auto& constant : parser.GetConst()) values.push_back(constant.first);
    Names known = values;
    values.emplace_back("the usual functions");
    for (const auto& function : parser.GetFunDef()) known.push_back(function.first);
    return fmt::format("{} is unknown here, where a formula may use {}{}", in_quotes(name),
                       listed(values, "and"), suggestion(name, known));
  }
  const mu::EErrorCodes code = error.GetCode();
  if (code == mu::ecUNEXPECTED_VAR || code == mu::ecUNEXPECTED_VAL || code == mu::ecUNEXPECTED_FUN) {
    return fmt::format("an operator such as * is missing before {}", in_quotes(token));
  }
  if (code == mu::ecUNEXPECTED_EOF) return "it ends too early";
  if (code == mu::ecINTERNAL_ERROR) return "its operators and brackets do not fit together";
  return printable(lower_case(error.GetMsg()), 160);
}

}  // namespace

bool mentions(const std::string& formula, const std::string& name) {
  const std::string text = lower_case(formula);
  for (auto start = text.begin(); start != text.end();) {
    // A word that starts with a digit or a point is a number.
    const auto end =
        std::find_if_not(start, text.end(), [](char c) { return is_letter(c) || is_digit(c) || c == '.'; });
    if (std::string(start, end) == lower_case(name)) return true;
    start = end == start ? end + 1 : end;
  }
  return false;
}

bool is_reserved(const std::string& name) {
  mu::Parser parser;
  define_functions(parser);
  return find_name(name, {"x", "y", "t", "bed", "pi"}) || parser.GetFunDef().count(lower_case(name)) > 0;
}

struct Formula::Compiled {
  mu::Parser parser;
  std::array<double, 4> variables{};  ///< x, y, t and bed.
  bool constant = false;
  double constant_value = 0;
};

Formula::Formula(const std::string& text, const Names& variables, const Parameters& constants)
    : compiled_(std::make_unique<Compiled>()) {
  if (text.size() > longest_formula) {
    throw FormulaError(
        fmt::format("it has {} characters, and the limit is {}", text.size(), longest_formula));
  }
  if (trimmed(text).empty()) throw FormulaError("it is empty");
  const std::string expression = normalised(text);
  check_operators(expression);
  mu::Parser& parser = compiled_->parser;
  try {
    // The optimiser multiplies brackets out, which loses digits in (x - 1e6) * 3, and folds 0.5 && 1 to 0.
    parser.EnableOptimizer(false);
    parser.AddValIdent(read_literal);
    define_functions(parser);
    parser.ClearConst();  // Its _pi has 13 digits under GCC.
    parser.DefineConst("pi", pi);
    for (const auto& [name, value] : constants) parser.DefineConst(lower_case(name), value);
    for (const std::string& name : variables)
      parser.DefineVar(name, &compiled_->variables.at(find_name(name, {"x", "y", "t", "bed"}).value_or(0)));
    parser.SetExpr(expression);
    compiled_->constant_value = parser.Eval();  // Parses, so that later calls cannot throw.
    compiled_->constant = parser.GetUsedVar().empty();
  } catch (const mu::ParserError& error) {  // Not a std::exception.
    throw FormulaError(explain(error, parser, variables));
  }
}

Formula::Formula(Formula&& other) noexcept = default;
Formula& Formula::operator=(Formula&& other) noexcept = default;
Formula::~Formula() = default;

bool Formula::is_constant() const { return compiled_->constant; }

double Formula::operator()(double x, double y, double t, double bed) {
  if (compiled_->constant) return compiled_->constant_value;
  compiled_->variables = {x, y, t, bed};
  return compiled_->parser.Eval();
}

}  // namespace chronoflux
