#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "case/document.hpp"
#include "case/text.hpp"
#include "kernels/interface/equation_info.hpp"

namespace chronoflux {

/// The case's parameters, as its formulas see them.
struct Constants {
  Parameters values;
  Names varied;  ///< By an ensemble. Only a formula that is kept as text may use these.
};

/// One value of a document, under its dotted path. Each reader throws an InputError that names the place,
/// the path, the value and what is allowed.
class Setting {
 public:
  Setting(const Node& node, std::string path, Constants constants = {})
      : node_(&node),
        path_(std::move(path)),
        constants_(std::make_shared<const Constants>(std::move(constants))) {}

  /// A value within this one, whose formulas know the same constants.
  Setting part(const Node& node, std::string path) const;
  /// The same value for one member of an ensemble, so that it may use any parameter.
  Setting for_one_member() const { return {*node_, path_, {constants_->values, {}}}; }
  bool uses_parameters() const;

  const Node& node() const { return *node_; }
  const std::string& path() const { return path_; }
  bool is(Node::Kind kind) const { return node_->kind == kind; }
  bool is_auto() const;

  /// Throws "<place>: <path> is <value>, but <reason>".
  [[noreturn]] void refuse(const std::string& reason) const;

  bool flag() const;
  std::string text() const;
  /// An absolute path; a relative one starts at `folder`.
  std::filesystem::path file(const std::filesystem::path& folder) const;
  /// A finite number, or a constant formula.
  double real() const;
  /// `others` names what else the key takes, for the message.
  double real_above(double bound, const std::string& others = "") const;
  std::vector<double> reals() const;
  std::int64_t count(std::int64_t least, std::int64_t most) const;
  /// The same, but empty for "auto".
  std::optional<std::int64_t> count_or_auto(std::int64_t least, std::int64_t most) const;
  /// The text of a number, or of a formula in `variables`.
  std::string formula(const Names& variables) const;
  /// The place of the value in `names`.
  std::size_t choice(const Names& names) const;
  std::vector<Setting> items() const;

 private:
  double number(const std::string& allowed) const;
  std::int64_t whole_number(std::int64_t least, std::int64_t most, const char* alternative) const;

  const Node* node_;
  std::string path_;
  std::shared_ptr<const Constants> constants_;
};

/// An object whose keys are all known, and given once.
class Section {
 public:
  Section(Setting object, const Names& keys);

  const Setting& whole() const { return object_; }
  /// Null if the key is absent.
  const Setting* find(const std::string& key) const;
  /// `what` describes the value, for the message if it is absent.
  const Setting& require(const std::string& key, const std::string& what) const;
  /// Refuses an object that has both keys.
  void allow_one_of(const std::string& first, const std::string& second) const;

 private:
  std::string path_of(const std::string& key) const;

  Setting object_;
  std::map<std::string, Setting> members_;
};

/// Refuses a document whose "format" is not one that this version reads. It comes before any other check,
/// since a later format may have other keys.
void check_format(const Node& document);

}  // namespace chronoflux
