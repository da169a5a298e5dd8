#include "case/overrides.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "case/case.hpp"
#include "case/text.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

[[noreturn]] void refuse(const Node& change, const std::string& reason) {
  throw InputError(fmt::format("{}: cannot set {}: {}", change.place(), in_quotes(change.key), reason));
}

/// `a.b[1].c` and `a.b.1.c` both give a, b, 1, c.
Names split_path(const Node& change) {
  Names parts(1);
  for (const char c : change.key) {
    if (c == '.' || c == '[') {
      parts.emplace_back();
    } else if (c != ']') {
      parts.back() += c;
    }
    if (parts.size() > deepest_nesting) {
      refuse(change, fmt::format("the nesting is too deep; at most {} levels are allowed", deepest_nesting));
    }
  }
  for (std::string& part : parts) {
    part = std::string(trimmed(part));
    if (part.empty()) refuse(change, "a key path is names joined by dots, such as time.end");
  }
  return parts;
}

bool is_side(const std::string& key) {
  return find_name(key, {side_names.begin(), side_names.end()}).has_value();
}

/// Whether a case may not hold both of these members of `section`.
bool exclude_each_other(const std::string& section, const Node& a, const Node& b) {
  const auto is = [](const Node& member, const char* key) { return lower_case(trimmed(member.key)) == key; };
  const auto are = [&](const char* first, const char* second) {
    return (is(a, first) && is(b, second)) || (is(a, second) && is(b, first));
  };
  if (section == "time")
    return are("steps", "cfl") || (are("steps", "adaptive") && (is(a, "adaptive") ? a : b).number != 0);
  if (section == "output") return are("frames", "times");
  if (section == "equation") return are("manning", "darcy_weisbach");
  return (section == "initial" || is_side(section)) && is(a, "file") != is(b, "file");
}

void remove_rivals(Node& document, const Names& path, Node change) {
  Node* section = &document;
  for (std::size_t depth = 1; depth < path.size(); ++depth) {
    section = section->find(path[depth - 1]);
    if (section == nullptr || section->kind != Node::Kind::object) return;
    change.key = path[depth];
    const auto is_rival = [&](const Node& member) {
      return exclude_each_other(lower_case(path[depth - 1]), change, member);
    };
    auto& members = section->children;
    members.erase(std::remove_if(members.begin(), members.end(), is_rival), members.end());
  }
}

bool is_shared_boundary(const Node& node) {
  return node.kind == Node::Kind::text && lower_case(node.key) == "boundary";
}

/// Null if the list has no such item.
template <class List>
List* item_of(List& list, const std::string& part) {
  const double index = parse_number(part).value_or(-1);
  const bool held =
      index >= 0 && index == std::floor(index) && index < static_cast<double>(list.children.size());
  return held ? &list.children[static_cast<std::size_t>(index)] : nullptr;
}

/// Rewrites "boundary": "wall" as its sides, so that one of them can be set.
void split_boundary(Node& boundary, bool is_plane) {
  const Node all = boundary;
  boundary.kind = Node::Kind::object;
  for (int side = 0; side < (is_plane ? 4 : 2); ++side) boundary.add(side_names[side], all);
}

/// The child that `part` names; null if an object lacks it.
Node* child_of(Node& parent, const std::string& part, const Node& change) {
  // A named end gives way to imposed variables, and a bed's heights to a file.
  const bool is_end = parent.kind == Node::Kind::text && is_side(parent.key);
  if (is_end ||
      (find_name(parent.key, {"bed"}) && find_name(part, {"file"}) && parent.kind != Node::Kind::object)) {
    parent.kind = Node::Kind::object;
    parent.children.clear();
    parent.packed.clear();
  }
  if (parent.kind == Node::Kind::object) return parent.find(part);
  if (parent.kind != Node::Kind::list) {
    refuse(change, fmt::format("{} is a single value, with no {} in it", printable(to_json(parent)),
                               in_quotes(part)));
  }
  Node* item = item_of(parent, part);
  if (item == nullptr) {
    refuse(change, fmt::format("the list {} has no item {} to set; items count from 0", in_quotes(parent.key),
                               in_quotes(part)));
  }
  return item;
}

void apply(Node& document, const Names& path, const Node& change) {
  Node* parent = nullptr;
  Node* target = &document;
  for (const std::string& part : path) {
    parent = target;
    if (is_shared_boundary(*parent)) split_boundary(*parent, describes_plane(document));
    target = child_of(*parent, part, change);
    if (target != nullptr) continue;
    if (change.kind == Node::Kind::null) return;
    target = &parent->add(part, Node::of(Node::Kind::object));
    target->source = change.source;
    target->line = change.line;
  }
  if (change.kind == Node::Kind::null && parent != nullptr) {
    parent->children.erase(parent->children.begin() + (target - parent->children.data()));
  } else {
    std::string key = std::move(target->key);
    *target = change;
    target->key = std::move(key);
  }
}

Node parse_value(const std::string& text, const std::string& source) {
  if (text.find_first_of("{[\"") == 0) return parse_document(text, source);
  const std::string word = lower_case(text);
  if (word == "null") return {};
  if (word == "true" || word == "false") return Node::of_flag(word == "true");
  // The JSON parser sees when an integer has more digits than a double holds.
  const bool integer = parse_number(text) && is_digit(text[0]) && text[0] != '0' &&
                       std::all_of(text.begin(), text.end(), is_digit);
  if (integer) return parse_document(text, source);
  if (const auto number = parse_number(text)) return Node::of_number(*number);
  return Node::of_text(text);
}

void set_source(Node& node, const std::shared_ptr<const std::string>& source) {
  node.source = source;
  node.line = 0;
  for (Node& child : node.children) set_source(child, source);
}

}  // namespace

bool describes_plane(const Node& document) {
  const Node* domain = document.find("domain");
  if (domain == nullptr) return false;
  const Node* cells = domain->find("cells");
  return domain->find("y") != nullptr ||
         (cells != nullptr && cells->kind == Node::Kind::list && cells->children.size() > 1);
}

Node parse_override(const std::string& assignment, const std::string& source) {
  const std::string place = fmt::format("{}, --set {}", source, printable(assignment, 60));
  if (assignment.size() > largest_document_bytes)
    throw InputError(place + ": is too large; the limit is 1 MiB");
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) {
    throw InputError(place + ": has no value; write key.path=value, such as time.end=0.5");
  }
  const std::string_view whole = assignment;
  Node change = parse_value(std::string(trimmed(whole.substr(equals + 1))), place);
  change.key = trimmed(whole.substr(0, equals));
  set_source(change, std::make_shared<const std::string>(source + ", --set"));
  return change;
}

const Node* find_path(const Node& document, const std::string& path) {
  Node change;
  change.key = path;
  const Node* node = &document;
  for (const std::string& part : split_path(change)) {
    if (is_shared_boundary(*node)) break;
    node = node->kind == Node::Kind::list ? item_of(*node, part) : node->find(part);
    if (node == nullptr) break;
  }
  return node;
}

void apply_overrides(Node& document, const std::vector<Node>& changes) {
  if (changes.size() > most_overrides) {
    refuse(changes[most_overrides],
           fmt::format("at most {} settings may be changed at once", most_overrides));
  }
  std::vector<Names> paths;
  std::set<std::string> seen;
  // Rivals go first, so that two overrides that exclude each other both stay, and are refused.
  for (const Node& change : changes) {
    paths.push_back(split_path(change));
    if (!seen.insert(lower_case(listed(paths.back()))).second)
      refuse(change, "the key is repeated; give it once");
    if (change.kind != Node::Kind::null) remove_rivals(document, paths.back(), change);
  }
  // Short paths go first, so that a whole object never wipes out a change inside it.
  for (std::size_t depth = 1; depth <= deepest_nesting; ++depth) {
    for (std::size_t i = 0; i < changes.size(); ++i) {
      if (paths[i].size() == depth) apply(document, paths[i], changes[i]);
    }
  }
}

}  // namespace chronoflux
