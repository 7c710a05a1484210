// GraphML. Graphs within nodes and edges are read as part of the outer one.
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/draft/declared_nodes.hpp"
#include "host/io/formats/readers.hpp"
#include "host/io/formats/xml.hpp"

namespace hyperball {
namespace {

class GraphmlReader final : XmlReader {
 public:
  GraphmlReader(TextInput& text, Draft& draft)
      : XmlReader(text, "graphml", "GraphML"), draft_(draft), nodes_(text, draft) {}

  void read() {
    parse(draft_.context);
    if (graphs_ == 0) input.fail_at(0, "the file has no <graph>");
    if (const std::string fault = nodes_.undeclared(); !fault.empty())
      draft_.remark(fault + "; such nodes are added");
    if (draft_.weights_found.empty()) draft_.found_no_weights(input.name());
    draft_.settle_direction();
  }

 private:
  enum class Element : std::uint8_t { root, key, graph, node, edge, value, other };

  struct Key {
    std::string id;
    std::string name;
    std::optional<std::string> usual;  ///< Its default.
    std::uint64_t line = 0;
  };

  struct Open {
    Element element;
    bool edges = false;  ///< Of a graph: its default. Of an edge: whether it is undirected.
    Node source = 0;     ///< Or the node itself.
    Node target = 0;
    std::optional<double> weight = std::nullopt;
    std::uint64_t line = 0;
  };

  void start(std::string_view name, XmlAttributes attributes) override {
    const Open parent = open_.back();
    const bool holds_graphs =
        parent.element == Element::root || parent.element == Element::node || parent.element == Element::edge;
    Open self{Element::other};
    if (parent.element == Element::root && name == "key") {
      if (graphs_ > 0 && draft_.options.weighted && draft_.weights_found.empty())
        fail("this <key> comes after the <graph>; move it to the front");
      self.element = start_key(attributes) ? Element::key : Element::other;
    } else if (holds_graphs && name == "graph") {
      self = start_graph(attributes, parent.element == Element::root);
    } else if (parent.element == Element::graph) {
      self = start_member(name, attributes, parent.edges);
    } else if (parent.element == Element::key
                   ? name == "default"
                   : name == "data" && is_wanted(parent.element, attributes["key"])) {
      self.element = Element::value;
      value_.clear();
    } else if (parent.element == Element::root && (name == "node" || name == "edge")) {
      fail(fmt::format("this <{}> lies outside any <graph>", name));
    }
    open_.push_back(self);
  }

  /// Returns whether edges can have this key.
  bool start_key(XmlAttributes attributes) {
    const std::string_view id = attributes["id"].value_or("");
    const std::string name(attributes["attr.name"].value_or(id));
    const std::string_view owner = attributes["for"].value_or("all");
    if (is_one_of(owner, {"node", "all"}) && !name.empty() &&
        lower_case(name) == lower_case(draft_.options.label_attribute))
      name_keys_.push_back(std::string(id));
    if (keys_.size() + name_keys_.size() > limits::columns)
      fail("the file has more keys than the limit of 65,536");
    // yEd's keys for its drawings have no name.
    if (!is_one_of(owner, {"edge", "all"}) || attributes["yfiles.type"]) return false;
    keys_.push_back({std::string(id), name, std::nullopt, line()});
    return true;
  }

  /// Once all keys are declared.
  void choose_keys() {
    std::vector<std::string> names;
    for (const Key& key : keys_) {
      if (std::ranges::count(names, key.name) == 0 && names.size() < limits::nesting) names.push_back(key.name);
    }
    const std::optional<std::string> chosen = draft_.choose_attribute(input, names);
    // NetworkX declares one key for the weights that are integers and another for the rest.
    for (const Key& key : keys_) {
      if (!chosen || lower_case(key.name) != lower_case(*chosen)) continue;
      weight_keys_.push_back(key.id);
      if (weight_keys_.size() + name_keys_.size() > limits::nesting) fail("too many keys have this name");
      draft_.found_weights();
      if (key.usual) default_weight_ = draft_.weight(*key.usual, input, key.line);
    }
  }

  [[nodiscard]] bool is_wanted(Element owner, std::optional<std::string_view> key) const {
    if (owner != Element::node && owner != Element::edge) return false;
    const auto& keys = owner == Element::node ? name_keys_ : weight_keys_;
    return key && std::find(keys.begin(), keys.end(), *key) != keys.end();
  }

  Open start_graph(XmlAttributes attributes, bool outermost) {
    if (outermost && ++graphs_ > 1) fail("a second graph starts here; save each one as a file of its own");
    if (outermost) choose_keys();
    const std::string_view direction = attributes["edgedefault"].value_or("directed");
    if (!is_one_of(direction, {"directed", "undirected"}))
      fail(fmt::format("edgedefault must be directed or undirected, not {}", in_quotes(direction)));
    if (outermost) draft_.directed = direction == "directed";
    return {Element::graph, direction == "undirected"};
  }

  Open start_member(std::string_view name, XmlAttributes attributes, bool edges) {
    if (name == "hyperedge") fail("hyperedges are not supported; replace each with a node and edges");
    if (name == "node") return {Element::node, false, nodes_.declare(required(name, attributes, "id"), line())};
    if (name != "edge") return {Element::other};
    if (const auto directed = attributes["directed"]) {
      if (!is_one_of(*directed, {"true", "false", "1", "0"}))
        fail(fmt::format("directed must be true or false, not {}", in_quotes(*directed)));
      edges = is_one_of(*directed, {"false", "0"});
    }
    const Node source = nodes_.mention(required(name, attributes, "source"), line());
    return {Element::edge,   edges, source, nodes_.mention(required(name, attributes, "target"), line()),
            default_weight_, line()};
  }

  void characters(std::string_view text) override {
    if (open_.back().element != Element::value) return;
    value_ += text;
    if (value_.size() > limits::line_bytes)
      fail(fmt::format("a value is longer than the limit of {}", byte_size(limits::line_bytes)));
  }

  void end() override {
    const Open self = open_.back();
    open_.pop_back();
    if (self.element == Element::edge) {
      if (weight_keys_.empty() && draft_.options.lengths) draft_.found_no_weights(input.name());
      draft_.add_link(self.source, self.target,
                      self.weight ? *self.weight : draft_.unstated_weight(input, self.line), self.edges);
    }
    if (self.element != Element::value) return;
    Open& owner = open_.back();
    if (owner.element == Element::node) return nodes_.name(owner.source, value_, line());
    std::replace_if(value_.begin(), value_.end(), is_line_end, ' ');
    if (owner.element == Element::key) return void(keys_.back().usual = trimmed(value_));
    owner.weight = draft_.weight(trimmed(value_), input, line());
  }

  Draft& draft_;
  DeclaredNodes nodes_;
  std::vector<Open> open_{{Element::root}};
  std::vector<std::string> weight_keys_;
  std::vector<std::string> name_keys_;
  std::string value_;
  std::vector<Key> keys_;  ///< Of edges.
  std::optional<double> default_weight_;
  unsigned graphs_ = 0;
};

}  // namespace

void read_graphml(TextInput& input, Draft& draft) { GraphmlReader(input, draft).read(); }

}  // namespace hyperball
