#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace chronoflux {

inline constexpr std::size_t largest_document_bytes = std::size_t{1} << 20U;
inline constexpr std::size_t deepest_nesting = 32;
/// A longer list may hold only numbers.
inline constexpr std::size_t longest_mixed_list = 10000;

/// A JSON value that remembers where it was written. An object keeps its order and any repeated keys.
struct Node {
  enum class Kind { null, boolean, number, text, list, object };

  Kind kind = Kind::null;
  int line = 0;       ///< From 1; 0 where lines mean nothing.
  double number = 0;  ///< A boolean is 0 or 1.
  std::string text;
  std::string key;  ///< Its name in the object that holds it.
  std::vector<Node> children;
  std::vector<double> packed;  ///< Replaces `children` in a long list, at a twentieth of the memory.
  std::shared_ptr<const std::string> source;

  static Node of(Kind kind);
  static Node of_flag(bool value);
  static Node of_number(double value);
  static Node of_text(std::string value);
  static Node of_numbers(std::vector<double> values);

  /// Appends a member to an object.
  Node& add(std::string name, Node value);
  /// The member with this key, in any letter case; else null.
  const Node* find(const std::string& name) const;
  Node* find(const std::string& name) { return const_cast<Node*>(std::as_const(*this).find(name)); }

  /// "case.json, line 3".
  std::string place() const;
};

/// Parses JSON, with comments and trailing commas, in any encoding that `decode_text` knows.
/// Throws InputError.
Node parse_document(std::string bytes, const std::string& source);

/// The bytes of a case or study file, of at most `largest_document_bytes`.
std::string read_document_bytes(const std::filesystem::path& file);

/// JSON on one line, in which every double is exact.
std::string to_json(const Node& node);

}  // namespace chronoflux
