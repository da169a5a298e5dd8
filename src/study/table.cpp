#include "study/table.hpp"

#include <string_view>

#include "case/formula.hpp"

namespace chronoflux {
namespace {

/// Whether a spreadsheet would run the text as a formula, or turn it into a date, as it does 5/3.
bool needs_apostrophe(const std::string& text) {
  const std::string_view bare = trimmed(text);
  if (bare.empty() || (parse_number(bare) && bare[0] != '+')) return false;
  const bool like_a_date =
      is_digit(bare[0]) && bare.find_first_not_of("0123456789/-:. ") == std::string::npos;
  return like_a_date || bare.find_first_of("=+-@") == 0;
}

std::string text_field(const std::string& given) {
  const std::string text = printable(given, longest_formula);
  const std::string guard = needs_apostrophe(text) ? "'" : "";
  // Where a spreadsheet splits at semicolons, one outside quotes would start a new cell.
  if (text.find_first_of(",;\"") == std::string::npos) return guard + text;
  std::string field = '"' + guard;
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return field + '"';
}

std::string field(const Node* value) {
  if (value == nullptr || value->kind == Node::Kind::null) return "";
  return text_field(value->kind == Node::Kind::text ? value->text : to_json(*value));
}

const Node* figure(const Node& record, const std::string& name) {
  if (name != "coarsest_cfl") return record.find(name);
  const Node* levels = record.find("levels");
  return levels == nullptr || levels->children.empty() ? nullptr : levels->children.back().find("cfl");
}

}  // namespace

std::string table_header(const Study& study) {
  std::string header;
  for (const Names& group : {history_columns(), study.columns(), figure_columns()}) {
    for (const std::string& name : group) header += text_field(name) + ",";
  }
  header.back() = '\n';
  return header;
}

std::string table_rows(const Study& study, std::size_t run, const Node& record) {
  std::string shared = field(record.find("status"));
  for (const Node& value : study.values_of(run, *record.find("case"))) shared += "," + field(&value);
  for (const std::string& name : figure_columns()) shared += "," + field(figure(record, name));

  std::vector<Node> iterates = record.find("history")->children;
  if (iterates.empty()) iterates.emplace_back();
  std::string rows;
  for (const Node& iterate : iterates) {
    rows += std::to_string(run + 1) + ",";
    for (const char* name : {"iteration", "residual", "error"}) rows += field(iterate.find(name)) + ",";
    rows += shared + "\n";
  }
  return rows;
}

}  // namespace chronoflux
