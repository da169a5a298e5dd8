#include "study/study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/overrides.hpp"
#include "case/sections.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

std::vector<const Study::Choice*> choices_of(const Study& study, std::size_t run) {
  std::vector<const Study::Choice*> chosen(study.axes.size());
  for (std::size_t axis = chosen.size(); axis-- > 0;) {
    const std::vector<Study::Choice>& choices = study.axes[axis].choices;
    chosen[axis] = &choices[run % choices.size()];
    run /= choices.size();
  }
  return chosen;
}

std::vector<Node> settings_of(const Study& study, std::size_t run) {
  std::vector<Node> settings;
  for (const Study::Choice* choice : choices_of(study, run)) {
    settings.insert(settings.end(), choice->settings.begin(), choice->settings.end());
  }
  return settings;
}

}  // namespace

std::size_t Study::run_count() const {
  std::size_t count = 1;
  for (const Axis& axis : axes) count *= axis.choices.size();
  return count;
}

Case Study::case_of(std::size_t run) const {
  try {
    Node document = base;
    apply_overrides(document, settings_of(*this, run));
    return case_from_document(document, fmt::format("{}, run {}", source, run + 1), folder, catalog);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} (in run {}: {})", error.what(), run + 1, describe(run)));
  }
}

Names Study::columns() const {
  Names names;
  for (const Axis& axis : axes) {
    if (!axis.column.empty()) names.push_back(axis.column);
  }
  names.insert(names.end(), keys.begin(), keys.end());
  return names;
}

std::vector<Node> Study::values_of(std::size_t run, const Node& filled) const {
  std::vector<Node> values;
  const std::vector<const Choice*> chosen = choices_of(*this, run);
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    if (!axes[axis].column.empty()) values.push_back(Node::of_text(chosen[axis]->label));
  }
  Node given = Node::of(Node::Kind::object);
  given.children = settings_of(*this, run);
  for (const std::string& key : keys) {
    const Node* value = given.find(key);
    if (value == nullptr || value->kind == Node::Kind::null) value = find_path(filled, key);
    values.push_back(value != nullptr ? *value : Node());
  }
  return values;
}

std::string Study::describe(std::size_t run) const {
  std::string text;
  const auto add = [&](const std::string& name, const std::string& value) {
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", printable(name), printable(value, 40));
  };
  const std::vector<const Choice*> chosen = choices_of(*this, run);
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    const std::string& label = chosen[axis]->label;
    if (!label.empty()) {
      add(axes[axis].column, label);
      const auto shares_label = [&](const Choice& choice) { return choice.label == label; };
      if (std::count_if(axes[axis].choices.begin(), axes[axis].choices.end(), shares_label) == 1) continue;
    }
    for (const Node& setting : chosen[axis]->settings) {
      add(setting.key, setting.kind == Node::Kind::text ? setting.text : to_json(setting));
    }
  }
  return text.empty() ? "the base case" : printable(text, 240);
}

}  // namespace chronoflux
