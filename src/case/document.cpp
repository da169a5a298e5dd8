#include "case/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <istream>
#include <nlohmann/json.hpp>
#include <streambuf>
#include <string_view>

#include "case/json_extras.hpp"
#include "case/text.hpp"
#include "case/text_file.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

using Json = nlohmann::json;

/// Feeds the parser, and knows which line it has reached.
class LineCounter : public std::streambuf {
 public:
  explicit LineCounter(std::string& text) : counted_(text.data()) {
    setg(text.data(), text.data(), text.data() + text.size());
  }

  int line() {
    // The parser reads one character past a number, and that may be the line's end.
    for (; counted_ + 1 < gptr(); ++counted_) line_ += *counted_ == '\n' ? 1 : 0;
    return line_;
  }

 private:
  const char* counted_;
  int line_ = 1;
};

/// The parser's own complaint, without its codes, its position and its copy of the input.
std::string syntax_complaint(const std::string& message) {
  const std::size_t dash = message.find(" - ");
  if (dash == std::string::npos) return "a number is too large for a double";
  std::string complaint = message.substr(dash + 3);
  const std::size_t copy = complaint.find("; last read");
  if (copy != std::string::npos) complaint.erase(copy);
  if (complaint == "invalid literal")
    return "keys, text and formulas need straight double quotes; only numbers such as 0.5, true and false go "
           "without";
  if (complaint.find("UTF-8") != std::string::npos) return "the text is not UTF-8; save the file as UTF-8";
  if (complaint.find("U+000A") != std::string::npos) return "a closing quote is missing";
  if (complaint.find("backslash") != std::string::npos) return "a backslash in text must be doubled";
  const bool value_follows = complaint.find("literal; expected '") != std::string::npos;
  if (value_follows && complaint.find("':'") == std::string::npos) complaint += " or a comma before it";
  return complaint;
}

/// Receives nlohmann's SAX events. Its own tree would lose lines and repeated keys.
class TreeBuilder {
 public:
  TreeBuilder(const std::string& text, LineCounter& lines, const std::string& source)
      : text_(text), lines_(lines), source_(std::make_shared<const std::string>(source)) {}

  bool null() { return add(Node()); }
  bool boolean(bool value) { return add(Node::of_flag(value)); }
  bool number_integer(Json::number_integer_t value) { return add_number(static_cast<double>(value)); }
  bool number_unsigned(Json::number_unsigned_t value) {
    // Of its two equally near doubles, 2^53 + 1 takes the one that no count may reach.
    constexpr Json::number_unsigned_t first_inexact = (Json::number_unsigned_t{1} << 53U) + 1;
    return add_number(static_cast<double>(value == first_inexact ? value + 1 : value));
  }
  bool number_float(double value, const std::string& /*spelling*/) { return add_number(value); }
  bool string(std::string& value) { return add(Node::of_text(value)); }
  static bool binary(Json::binary_t& /*value*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(Node::Kind::object); }
  bool start_array(std::size_t /*size*/) { return open(Node::Kind::list); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }
  bool key(std::string& name) {
    key_ = name;
    key_line_ = lines_.line();
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/, const Json::exception& error) {
    constexpr std::size_t reach = 30;
    const std::size_t at = std::min(text_.find_last_not_of(" \t\n", position - 1), text_.size() - 1);
    const std::size_t line_start = text_.rfind('\n', at) + 1;
    const std::size_t first = std::max(line_start, at - std::min(at, reach));
    const std::size_t last = std::min(text_.find('\n', first), at + reach);
    const auto line = 1 + std::count(text_.data(), text_.data() + at, '\n');
    throw InputError(fmt::format("{}, line {}: not valid JSON near `{}`: {}", *source_, line,
                                 printable(trimmed(std::string_view(text_).substr(first, last - first))),
                                 printable(syntax_complaint(error.what()), 200)));
  }

  Node take_root() { return std::move(root_); }

 private:
  [[noreturn]] void refuse(const std::string& reason) {
    throw InputError(fmt::format("{}, line {}: {}", *source_, lines_.line(), reason));
  }

  /// Whether the open list has grown so long that it holds plain doubles.
  bool packs() {
    if (open_.empty() || open_.back()->kind != Node::Kind::list) return false;
    Node& list = *open_.back();
    if (list.children.size() == longest_mixed_list) {
      for (const Node& item : list.children) {
        if (item.kind != Node::Kind::number) refuse_long_list();
        list.packed.push_back(item.number);
      }
      list.children = std::vector<Node>();
    }
    return !list.packed.empty();
  }

  [[noreturn]] void refuse_long_list() {
    refuse(fmt::format("a list of more than {} items may hold only numbers", longest_mixed_list));
  }

  bool add_number(double value) {
    if (!packs()) return add(Node::of_number(value));
    open_.back()->packed.push_back(value);
    return true;
  }

  bool add(Node node) {
    if (packs()) refuse_long_list();
    const bool member = !open_.empty() && open_.back()->kind == Node::Kind::object;
    node.source = source_;
    node.line = member ? key_line_ : lines_.line();
    if (member) node.key = key_;
    (open_.empty() ? root_ : open_.back()->children.emplace_back()) = std::move(node);
    return true;
  }

  bool open(Node::Kind kind) {
    if (open_.size() == deepest_nesting) {
      refuse(fmt::format("the nesting is too deep; at most {} levels are allowed", deepest_nesting));
    }
    add(Node::of(kind));
    open_.push_back(open_.empty() ? &root_ : &open_.back()->children.back());
    return true;
  }

  bool close() {
    open_.pop_back();
    return true;
  }

  const std::string& text_;
  LineCounter& lines_;
  std::shared_ptr<const std::string> source_;
  Node root_;
  std::vector<Node*> open_;
  std::string key_;
  int key_line_ = 0;
};

std::string string_literal(const std::string& text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

void write(const Node& node, std::string& out) {
  if (node.kind == Node::Kind::text) {
    out += string_literal(node.text);
  } else if (node.kind == Node::Kind::boolean) {
    out += node.number != 0 ? "true" : "false";
  } else if (node.kind == Node::Kind::number && std::isfinite(node.number)) {
    out += number_text(node.number);
  } else if (node.kind == Node::Kind::list || node.kind == Node::Kind::object) {
    const bool object = node.kind == Node::Kind::object;
    const char* separator = "";
    out += object ? '{' : '[';
    for (const double value : node.packed) {
      out += std::exchange(separator, ", ");
      write(Node::of_number(value), out);
    }
    for (const Node& child : node.children) {
      out += std::exchange(separator, ", ");
      if (object) out += string_literal(child.key) + ": ";
      write(child, out);
    }
    out += object ? '}' : ']';
  } else {
    out += "null";
  }
}

}  // namespace

Node Node::of(Kind kind) {
  Node node;
  node.kind = kind;
  return node;
}

Node Node::of_flag(bool value) {
  Node node = of(Kind::boolean);
  node.number = value ? 1 : 0;
  return node;
}

Node Node::of_number(double value) {
  Node node = of(Kind::number);
  node.number = value;
  return node;
}

Node Node::of_text(std::string value) {
  Node node = of(Kind::text);
  node.text = std::move(value);
  return node;
}

Node Node::of_numbers(std::vector<double> values) {
  Node node = of(Kind::list);
  node.packed = std::move(values);
  return node;
}

Node& Node::add(std::string name, Node value) {
  value.key = std::move(name);
  return children.emplace_back(std::move(value));
}

const Node* Node::find(const std::string& name) const {
  if (kind != Kind::object) return nullptr;
  Names keys;
  for (const Node& child : children) keys.emplace_back(trimmed(child.key));
  const auto index = find_name(name, keys);
  return index ? &children[*index] : nullptr;
}

std::string Node::place() const {
  const std::string name = source ? *source : "the case";
  return line > 0 ? fmt::format("{}, line {}", name, line) : name;
}

Node parse_document(std::string bytes, const std::string& source) {
  std::string text = decode_text(std::move(bytes), source);
  blank_json_extras(text, source);
  if (trimmed(text).empty()) throw InputError(source + ": is empty; it must hold a JSON object");
  LineCounter lines(text);
  std::istream stream(&lines);
  TreeBuilder builder(text, lines, source);
  Json::sax_parse(stream, &builder);
  return builder.take_root();
}

std::string read_document_bytes(const std::filesystem::path& file) {
  return read_bytes(file, largest_document_bytes, "a case or study file may hold 1 MiB");
}

std::string to_json(const Node& node) {
  std::string out;
  write(node, out);
  return out;
}

}  // namespace chronoflux
