// GML: nested lists of keys and values, of which 'graph', 'node' and 'edge' matter. Line breaks mean nothing.

#include <charconv>
#include <map>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/bytes/encodings.hpp"
#include "host/io/draft/declared_nodes.hpp"
#include "host/io/formats/readers.hpp"
#include "host/io/tables/column_choice.hpp"

namespace hyperball {
namespace {

/// The character that "amp", "eacute", "#233" or "#xe9" stands for, or 0.
char32_t entity_character(std::string_view name) {
  constexpr std::pair<std::string_view, char> named[] = {
      {"amp", '&'}, {"quot", '"'}, {"lt", '<'}, {"gt", '>'}, {"apos", '\''}};
  for (const auto& [known, character] : named) {
    if (name == known) return static_cast<char32_t>(character);
  }
  // GML's text is ISO 8859-1, whose upper characters go by these names.
  std::string_view latin =
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 "
      "acute "
      "micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml "
      "Aring AElig "
      "Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml "
      "times "
      "Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
      "egrave "
      "eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash "
      "ugrave "
      "uacute ucirc uuml yacute thorn yuml";
  for (char32_t code = 0xa0; !name.starts_with('#'); ++code) {
    if (latin.empty()) return 0;
    if (take_word(latin) == name) return code;
  }
  const bool hex = name.starts_with("#x");
  std::uint32_t code = 0;
  const char* end = name.data() + name.size();
  if (std::from_chars(name.data() + (hex ? 2 : 1), end, code, hex ? 16 : 10).ptr != end) return 0;
  return is_scalar_value(code) ? code : 0;
}

std::string without_entities(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, 12).find(';') : std::string_view::npos;
    const char32_t code = end == std::string_view::npos ? 0 : entity_character(text.substr(1, end - 1));
    code != 0 ? append_utf8(plain, code) : plain.push_back(text[0]);
    text.remove_prefix(code != 0 ? end + 1 : 1);
  }
  return plain;
}

class GmlTokens {
 public:
  enum class Kind : std::uint8_t { word, string, open, close, end };

  GmlTokens(TextInput& input, const Context& context) : input_(input), context_(context) {}

  Kind next() {
    for (bool comment = false; more(); advance()) {
      comment = (comment || rest_[0] == '#') && !is_line_end(rest_[0]);
      if (!comment && !is_blank(rest_[0]) && !is_line_end(rest_[0])) break;
    }
    text.clear();
    if (!more()) return Kind::end;
    line = next_line_;
    const char first = rest_[0];
    if (first == '[' || first == ']') {
      keep();
      return first == '[' ? Kind::open : Kind::close;
    }
    if (first != '"') {
      while (more() && std::string_view(" \t\r\n[]\"").find(rest_[0]) == std::string_view::npos) keep();
      return Kind::word;
    }
    for (advance(); more() && rest_[0] != '"';) keep();
    if (!more()) input_.fail_at(line, "a quote opens here and never closes; the file may be cut short");
    advance();
    if (text.find('&') != std::string::npos) text = without_entities(text);
    return Kind::string;
  }

  std::string text;
  std::uint64_t line = 1;

 private:
  bool more() {
    if (rest_.empty()) {
      context_.progress({"reading", 0, {}, input_.share_read(), {}});
      rest_ = input_.ahead();
      input_.skip(rest_.size(), 0);
    }
    return !rest_.empty();
  }

  void advance() {
    next_line_ += rest_[0] == '\r' || (rest_[0] == '\n' && previous_ != '\r') ? 1 : 0;
    previous_ = rest_[0];
    rest_.remove_prefix(1);
  }

  void keep() {
    if (text.size() == limits::line_bytes)
      input_.fail_at(line,
                     fmt::format("a value is longer than the limit of {}", byte_size(limits::line_bytes)));
    text += rest_[0];
    advance();
  }

  TextInput& input_;
  const Context& context_;
  std::string_view rest_;
  char previous_ = 0;
  std::uint64_t next_line_ = 1;
};

class GmlReader {
 public:
  GmlReader(TextInput& input, Draft& draft)
      : input_(input), draft_(draft), tokens_(input, draft.context), nodes_(input, draft) {}

  void read() {
    bool found = false;
    read_list([&](const std::string& key, bool is_list) {
      if (key != "graph" || !is_list) return false;
      if (std::exchange(found, true)) fail("a second graph starts here; save each one as a file of its own");
      read_graph();
      return true;
    });
    if (!found) input_.fail_at(0, "the file has no 'graph [ ... ]'");
    if (const std::string fault = nodes_.undeclared(); !fault.empty())
      throw Error(fault + "; add it, or remove the edge");
    if (draft_.weights_found.empty()) draft_.found_no_weights(input_.name());
  }

 private:
  using Kind = GmlTokens::Kind;

  /// Reads pairs up to the end of the current list. `take(key, is_list)` finds a plain value in the tokens, and
  /// returns whether it has read a list itself.
  void read_list(const std::function<bool(const std::string&, bool)>& take) {
    const std::uint64_t opened = tokens_.line;
    if (++depth_ > limits::nesting)
      fail(fmt::format("lists are nested deeper than the limit of {}", limits::nesting));
    const Kind last = depth_ == 1 ? Kind::end : Kind::close;
    for (Kind kind = tokens_.next(); kind != last; kind = tokens_.next()) {
      if (kind == Kind::end) input_.fail_at(opened, "the '[' here never closes; the file is cut short");
      if (kind != Kind::word) fail(fmt::format("expected a key, not {}", in_quotes(tokens_.text)));
      const std::string key = lower_case(tokens_.text);
      const Kind value = tokens_.next();
      if (value == Kind::end) fail(fmt::format("the file is cut short after {}", in_quotes(key)));
      if (value == Kind::close) fail(fmt::format("the key {} has no value", in_quotes(key)));
      if (!take(key, value == Kind::open) && value == Kind::open)
        read_list([](const std::string&, bool) { return false; });
    }
    --depth_;
  }

  void read_graph() {
    draft_.directed = false;
    read_list([&](const std::string& key, bool is_list) {
      if (key == "directed" && !is_list) draft_.directed = is_directed();
      if (!is_list || (key != "node" && key != "edge")) return false;
      key == "node" ? read_node() : read_edge();
      return true;
    });
    // The graph's own word may come last.
    for (std::uint64_t arc = 0; !own_directions_.empty() && arc < draft_.arcs.size(); ++arc)
      draft_.mark_link(arc, !draft_.directed);
    for (const auto& [arc, directed] : own_directions_) draft_.mark_link(arc, !directed);
    draft_.settle_direction();
  }

  [[nodiscard]] bool is_directed() const {
    const std::string word = lower_case(tokens_.text);
    if (!is_one_of(word, {"0", "1", "false", "true"}))
      fail(fmt::format("'directed' must be 0 or 1, not {}", in_quotes(tokens_.text)));
    return word == "1" || word == "true";
  }

  void read_node() {
    const std::uint64_t line = tokens_.line;
    std::optional<Node> node;
    std::optional<std::string> name;
    std::string id;
    std::string label;
    read_list([&](const std::string& key, bool is_list) {
      if (key == "id" && !is_list) set_once(node, nodes_.declare(tokens_.text, tokens_.line), key);
      if (key == name_key_ && !is_list) name = tokens_.text;
      if ((key == "id" || key == "label") && !is_list) (key == "id" ? id : label) = tokens_.text;
      return false;
    });
    if (!node) input_.fail_at(line, "the node has no id");
    if (name) nodes_.name(*node, *name, line);
    draft_.mention_label(input_, id, label);
  }

  void read_edge() {
    const std::uint64_t line = tokens_.line;
    std::optional<Node> source;
    std::optional<Node> target;
    std::optional<std::pair<std::string, std::uint64_t>> value;
    std::map<std::string, std::pair<std::string, std::uint64_t>> others;
    bool has_wanted = false;
    const bool chooses = draft_.options.lengths && draft_.arcs.size() == 0;
    read_list([&](const std::string& key, bool is_list) {
      if (is_list) return false;
      if (key == "source" || key == "target") {
        set_once(key == "source" ? source : target, nodes_.mention(tokens_.text, tokens_.line), key);
      } else if (key == "directed") {
        own_directions_.emplace_back(draft_.arcs.size(), is_directed());
      } else if (chooses) {
        others.try_emplace(key, tokens_.text, tokens_.line);
      } else if (key == wanted_ ? !std::exchange(has_wanted, true)
                                : key == "value" && !value && takes_value_ && to_number(tokens_.text)) {
        value = {tokens_.text, tokens_.line};
      }
      return false;
    });
    if (!source || !target)
      input_.fail_at(line, fmt::format("the edge has no {}", source ? "target" : "source"));
    if (chooses) {
      // Lengths come from one key, which the first edge decides.
      std::vector<std::string> keys;
      for (const auto& [key, own] : others) {
        if (to_number(own.first) || key == wanted_ || names_lengths(key)) keys.push_back(key);
      }
      wanted_ = draft_.choose_attribute(input_, keys).value_or("");
      takes_value_ = false;
      if (others.contains(wanted_)) value = others[wanted_];
    }
    if (value) draft_.found_weights();
    draft_.has_attributes = true;
    draft_.arcs.add(
        *source, *target,
        value ? draft_.weight(value->first, input_, value->second) : draft_.unstated_weight(input_, line));
  }

  void set_once(std::optional<Node>& slot, Node node, const std::string& key) const {
    if (slot) fail(fmt::format("'{}' is given twice; a ']' may be missing", key));
    slot = node;
  }

  [[noreturn]] void fail(std::string_view message) const { input_.fail_at(tokens_.line, message); }

  TextInput& input_;
  Draft& draft_;
  GmlTokens tokens_;
  DeclaredNodes nodes_;
  std::string name_key_ = lower_case(draft_.options.label_attribute);
  std::size_t depth_ = 0;
  std::string wanted_ = draft_.weight_attributes().front();
  bool takes_value_ = draft_.options.weight_attribute.empty();
  std::vector<std::pair<std::uint64_t, bool>> own_directions_;  ///< Of the edges that state one.
};

}  // namespace

void read_gml(TextInput& input, Draft& draft) { GmlReader(input, draft).read(); }

}  // namespace hyperball
