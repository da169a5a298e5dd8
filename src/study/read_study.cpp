#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "case/overrides.hpp"
#include "case/setting.hpp"
#include "case/text_file.hpp"
#include "study/study.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

constexpr const char* settings_example = R"(an object of settings, such as {"domain.cells": 64})";

/// A base's own data files lie beside the base, and not beside the study.
void anchor_files(Node& node, const std::filesystem::path& folder) {
  for (Node& child : node.children) anchor_files(child, folder);
  Node* data =
      find_name(trimmed(node.key), {"initial", "bed", "left", "right"}) ? node.find("file") : nullptr;
  if (data != nullptr) data->text = Setting(*data, node.key + ".file").file(folder).string();
}

Node read_base(const Setting& setting, const std::filesystem::path& folder, const FileReader& read) {
  if (setting.is(Node::Kind::object)) return setting.node();
  if (!setting.is(Node::Kind::text)) setting.refuse("must be a case, or the name of a case file");
  const std::filesystem::path file = setting.file(folder);
  Node base = parse_document(read(file), file_label(file));
  if (base.kind != Node::Kind::object) Setting(base, "").refuse("must be an object in { }");
  anchor_files(base, folder_of(file));
  return base;
}

/// Rewrites "solver": {"cycle": "F"} as "solver.cycle": "F", so that the base's other keys stay. `equation`
/// and `initial` remain whole, since their keys only make sense together.
std::vector<Node> split_sections(const std::vector<Node>& overrides) {
  std::vector<Node> result;
  for (const Node& change : overrides) {
    if (change.kind != Node::Kind::object ||
        !find_name(change.key, {"domain", "time", "scheme", "solver", "output"})) {
      result.push_back(change);
      continue;
    }
    for (const Node& member : change.children)
      result.emplace_back(member).key = change.key + "." + member.key;
  }
  return result;
}

std::vector<Node> read_settings(const Setting& setting) {
  if (!setting.is(Node::Kind::object)) setting.refuse(fmt::format("must be {}", settings_example));
  return split_sections(setting.node().children);
}

Study::Axis read_list(const Setting& runs) {
  Study::Axis axis;
  for (const Setting& run : runs.items()) {
    Study::Choice choice{"", read_settings(run)};
    const auto label = std::find_if(choice.settings.begin(), choice.settings.end(), [](const Node& node) {
      return lower_case(trimmed(node.key)) == "label";
    });
    if (label != choice.settings.end()) {
      axis.column = "label";
      choice.label = Setting(*label, run.path() + ".label").text();
      choice.settings.erase(label);
    }
    axis.choices.push_back(std::move(choice));
  }
  return axis;
}

Study::Axis read_values(const Setting& values) {
  Study::Axis axis;
  for (const Setting& value : values.items()) {
    Node setting = value.node();
    setting.key = values.node().key;
    axis.choices.push_back({"", split_sections({setting})});
  }
  return axis;
}

Study::Axis read_variants(const Setting& variants) {
  Study::Axis axis{std::string(trimmed(variants.node().key)), {}};
  if (axis.column.empty()) variants.refuse("needs a name for its column");
  std::set<std::string> labels;
  for (const Node& variant : variants.node().children) {
    const Setting setting(variant, variants.path() + "." + printable(variant.key));
    if (!labels.insert(lower_case(variant.key)).second) setting.refuse("that name is repeated; give it once");
    if (variant.kind == Node::Kind::list) {
      setting.refuse(fmt::format("must be {}; to sweep this key, name it in one piece, as {}",
                                 settings_example, in_quotes(axis.column + "." + variant.key)));
    }
    axis.choices.push_back({variant.key, read_settings(setting)});
  }
  return axis;
}

/// Gathers axes, within the limits on runs and columns.
class AxisCollector {
 public:
  explicit AxisCollector(Study& study) : study_(study) {}

  void add(Study::Axis axis, const Setting& setting) {
    if (axis.choices.empty()) setting.refuse("must hold at least one value");
    if (study_.run_count() * axis.choices.size() > most_runs) {
      setting.refuse(fmt::format("that makes {} runs or more, and a study may have {}",
                                 study_.run_count() * axis.choices.size(), most_runs));
    }
    for (const Names& taken : {history_columns(), figure_columns(), study_.columns()}) {
      if (!axis.column.empty() && find_name(axis.column, taken)) refuse_clash(axis.column, setting);
    }
    if (study_.axes.size() == most_overrides) refuse_width(setting);
    for (Study::Choice& choice : study_.axes.emplace_back(std::move(axis)).choices) {
      for (Node& change : choice.settings) add_key(change, setting);
    }
  }

 private:
  void add_key(Node& change, const Setting& setting) {
    change.key = std::string(trimmed(change.key));
    if (find_name(change.key, study_.keys)) return;
    // A key that is named like a fixed column is no key of a case, and its run will say so.
    if (!change.key.empty() && find_name(change.key, study_.columns())) refuse_clash(change.key, setting);
    if (study_.keys.size() == most_overrides) refuse_width(setting);
    study_.keys.push_back(change.key);
  }

  [[noreturn]] static void refuse_clash(const std::string& name, const Setting& setting) {
    setting.refuse(
        fmt::format("the column {} would be repeated in study.csv; rename the axis", in_quotes(name)));
  }

  [[noreturn]] static void refuse_width(const Setting& setting) {
    setting.refuse(fmt::format("a study may have at most {0} axes and {0} swept keys", most_overrides));
  }

  Study& study_;
};

}  // namespace

Study read_study(const std::filesystem::path& file, const Catalog& catalog, const FileReader& read) {
  Study study;
  study.source = file_label(file);
  study.folder = folder_of(file);
  study.catalog = catalog;
  const Node document = parse_document(read(file), study.source);
  check_format(document);
  if (document.find("equation") != nullptr && document.find("base") == nullptr) {
    throw InputError(study.source +
                     ": is a case and not a study; run it with `chronoflux run`, or name it as "
                     "a study's \"base\"");
  }
  const Section top(Setting(document, ""), {"base", "sweep", "runs", "title", "format", "$schema"});
  if (const Setting* schema = top.find("$schema")) schema->text();
  if (const Setting* title = top.find("title")) study.title = title->text();
  study.base = read_base(top.require("base", "a case, or the name of a case file"), study.folder, read);

  AxisCollector axes(study);
  if (const Setting* runs = top.find("runs")) axes.add(read_list(*runs), *runs);
  if (study.axes.empty() || top.find("sweep") != nullptr) {
    const std::string example = R"({"domain.cells": [64, 128]})";
    const Setting& sweep = top.require("sweep", "a product such as " + example + ", or a list as \"runs\"");
    if (!sweep.is(Node::Kind::object))
      sweep.refuse("must be an object such as " + example + "; a list of runs is \"runs\"");
    for (const Node& member : sweep.node().children) {
      const Setting axis(member, "sweep." + printable(member.key));
      axes.add(axis.is(Node::Kind::object) ? read_variants(axis) : read_values(axis), axis);
    }
  }
  for (std::size_t run = 0; run < study.run_count(); ++run) study.case_of(run);
  return study;
}

}  // namespace chronoflux
