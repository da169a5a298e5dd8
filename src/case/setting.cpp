#include "case/setting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/formula.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

std::string name_of(const Setting& setting) {
  return setting.path().empty() ? "the top level" : setting.path();
}

}  // namespace

Setting Setting::part(const Node& node, std::string path) const {
  Setting inner = *this;
  inner.node_ = &node;
  inner.path_ = std::move(path);
  return inner;
}

bool Setting::uses_parameters() const {
  return is(Node::Kind::text) &&
         std::any_of(constants_->values.begin(), constants_->values.end(),
                     [&](const auto& known) { return mentions(node_->text, known.first); });
}

bool Setting::is_auto() const { return is(Node::Kind::text) && lower_case(trimmed(node_->text)) == "auto"; }

void Setting::refuse(const std::string& reason) const {
  const std::string value = is(Node::Kind::text) ? in_quotes(node_->text) : printable(to_json(*node_));
  throw InputError(fmt::format("{}: {} is {}, but {}", node_->place(), name_of(*this), value, reason));
}

bool Setting::flag() const {
  if (!is(Node::Kind::boolean)) refuse("must be true or false, without quotes");
  return node_->number != 0;
}

std::string Setting::text() const {
  if (!is(Node::Kind::text)) refuse("must be text in quotes");
  return node_->text;
}

std::filesystem::path Setting::file(const std::filesystem::path& folder) const {
  const bool named = is(Node::Kind::text) && !node_->text.empty();
  if (!named || node_->text.find('\0') != std::string::npos) refuse("must be the name of a file");
  return std::filesystem::absolute(folder / node_->text);
}

double Setting::number(const std::string& allowed) const {
  if (is(Node::Kind::number)) return node_->number;
  if (!is(Node::Kind::text)) refuse("must be " + allowed);
  for (const std::string& name : constants_->varied) {
    if (mentions(node_->text, name))
      refuse(fmt::format("the members of an ensemble share this setting, so it cannot use {}", name));
  }
  try {
    const double value = Formula(node_->text, {}, constants_->values)();
    if (!std::isfinite(value)) refuse(fmt::format("must be {}, and this formula is not finite", allowed));
    return value;
  } catch (const FormulaError& error) {
    refuse(fmt::format("must be {}; as a formula, {}", allowed, error.what()));
  }
}

double Setting::real() const { return number("a number"); }

double Setting::real_above(double bound, const std::string& others) const {
  const std::string allowed =
      others + (std::isfinite(bound) ? "a number above " + number_text(bound) : "a number");
  const double value = number(allowed);
  if (value <= bound) refuse("must be " + allowed);
  return value;
}

std::vector<double> Setting::reals() const {
  if (!node_->packed.empty()) return node_->packed;
  std::vector<double> values;
  for (const Setting& item : items()) values.push_back(item.real());
  return values;
}

std::int64_t Setting::whole_number(std::int64_t least, std::int64_t most, const char* alternative) const {
  const std::string allowed = fmt::format("{}a whole number from {} to {}", alternative, least, most);
  const double value = number(allowed);
  if (value != std::floor(value) || value < static_cast<double>(least) || value > static_cast<double>(most)) {
    refuse("must be " + allowed);
  }
  return static_cast<std::int64_t>(value);
}

std::int64_t Setting::count(std::int64_t least, std::int64_t most) const {
  return whole_number(least, most, "");
}

std::optional<std::int64_t> Setting::count_or_auto(std::int64_t least, std::int64_t most) const {
  if (is_auto()) return std::nullopt;
  return whole_number(least, most, "\"auto\" or ");
}

std::string Setting::formula(const Names& variables) const {
  if (is(Node::Kind::number)) return number_text(node_->number);
  if (!is(Node::Kind::text)) refuse("must be a number or a formula in " + variables.at(0));
  try {
    Formula parsed(node_->text, variables, constants_->values);
    if (parsed.is_constant() && !std::isfinite(parsed())) refuse("this formula is not finite");
  } catch (const FormulaError& error) {
    refuse(fmt::format("is not a valid formula: {}", error.what()));
  }
  return node_->text;
}

std::size_t Setting::choice(const Names& names) const {
  const auto index = is(Node::Kind::text) ? find_name(trimmed(node_->text), names) : std::nullopt;
  if (!index) refuse("must be " + listed(names) + suggestion(node_->text, names));
  return *index;
}

std::vector<Setting> Setting::items() const {
  if (!is(Node::Kind::list)) refuse("must be a list in [ ]");
  if (!node_->packed.empty()) refuse(fmt::format("may hold at most {} items", longest_mixed_list));
  std::vector<Setting> result;
  for (const Node& child : node_->children) {
    result.push_back(part(child, fmt::format("{}[{}]", path_, result.size())));
  }
  return result;
}

Section::Section(Setting object, const Names& keys) : object_(std::move(object)) {
  if (!object_.is(Node::Kind::object))
    object_.refuse("must be an object in { }, with keys from " + listed(keys, "and"));
  for (const Node& child : object_.node().children) {
    const auto index = find_name(trimmed(child.key), keys);
    if (!index) {
      throw InputError(fmt::format("{}: unknown key {}; {} takes {}{}", child.place(),
                                   in_quotes(path_of(child.key)), name_of(object_), listed(keys, "and"),
                                   suggestion(child.key, keys)));
    }
    const std::string& key = keys[*index];
    const auto [member, is_new] = members_.emplace(key, object_.part(child, path_of(key)));
    if (!is_new) {
      const int first_line = member->second.node().line;
      throw InputError(fmt::format("{}: the key {} is repeated{}; give it once", child.place(), path_of(key),
                                   first_line > 0 ? fmt::format(" (first on line {})", first_line) : ""));
    }
  }
}

const Setting* Section::find(const std::string& key) const {
  const auto member = members_.find(key);
  return member == members_.end() ? nullptr : &member->second;
}

const Setting& Section::require(const std::string& key, const std::string& what) const {
  const Setting* member = find(key);
  if (member == nullptr) {
    throw InputError(fmt::format("{}: {} is missing; give {}", object_.node().place(), path_of(key), what));
  }
  return *member;
}

void Section::allow_one_of(const std::string& first, const std::string& second) const {
  const Setting* later = find(second);
  if (find(first) != nullptr && later != nullptr) {
    later->refuse(fmt::format("{} is given too; give only one of the two", path_of(first)));
  }
}

std::string Section::path_of(const std::string& key) const {
  return object_.path().empty() ? key : object_.path() + "." + key;
}

void check_format(const Node& document) {
  const Node* format = document.find("format");
  if (format == nullptr) return;
  const Setting setting(*format, "format");
  if (setting.real() != 1) setting.refuse("this version of chronoflux reads only format 1");
}

}  // namespace chronoflux
