// GEXF, Gephi's format, in versions 1.1 to 1.3. Nodes within nodes are nodes like any other.
#include "host/base/tokens.hpp"
#include "host/io/draft/declared_nodes.hpp"
#include "host/io/formats/readers.hpp"
#include "host/io/formats/xml.hpp"

namespace hyperball {
namespace {

class GexfReader final : XmlReader {
 public:
  GexfReader(TextInput& text, Draft& draft)
      : XmlReader(text, "gexf", "GEXF"), draft_(draft), nodes_(text, draft) {}

  void read() {
    parse(draft_.context);
    if (!has_graph_) input.fail_at(0, "the file has no <graph>");
    if (const std::string fault = nodes_.undeclared(); !fault.empty())
      draft_.remark(fault + "; such nodes are added");
    if (draft_.weights_found.empty()) draft_.found_no_weights(input.name());
    draft_.settle_direction();
  }

 private:
  struct Attribute {
    std::string id;
    std::string title;
    std::optional<std::string> usual;  ///< Its default.
    std::uint64_t line = 0;
  };

  struct Open {
    std::string element;  ///< Empty for one that does not matter.
    Node source = 0;      ///< Or the node itself.
    Node target = 0;
    bool is_edge = false;
    std::optional<double> weight = std::nullopt;
    bool weight_is_attribute = false;
    std::uint64_t line = 0;
  };

  void start(std::string_view name, XmlAttributes attributes) override {
    const std::string_view parent = open_.empty() ? "gexf" : std::string_view(open_.back().element);
    const bool holds_lists = parent == "graph" || parent == "node";
    Open self{std::string(name)};
    if (parent == "gexf" && name == "graph") {
      start_graph(attributes);
    } else if (parent == "nodes" && name == "node") {
      self.source = start_node(attributes);
    } else if (parent == "edges" && name == "edge") {
      start_edge(attributes, self);
    } else if (parent == "graph" && name == "attributes") {
      for_edges_ = attributes["class"] == "edge";
    } else if (parent == "attributes" && name == "attribute") {
      declare_attribute(attributes);
    } else if (parent == "attribute" && name == "default" && for_edges_) {
      attributes_.back().usual = "";
    } else if (parent == "attvalues" && name == "attvalue") {
      take_value(attributes, open_[open_.size() - 2]);
    } else if (name == "node" || name == "edge") {
      fail(fmt::format("this <{0}> lies outside the <{0}s> of the graph", name));
    } else if (!(holds_lists && (name == "nodes" || name == "edges")) &&
               !(name == "attvalues" && (parent == "node" || parent == "edge"))) {
      self.element.clear();
    }
    open_.push_back(std::move(self));
  }

  void characters(std::string_view text) override {
    if (open_.empty() || open_.back().element != "default") return;
    std::string& usual = attributes_.back().usual.value();
    usual += text.substr(0, limits::id_bytes - std::min(usual.size(), limits::id_bytes));
  }

  void end() override {
    const Open& self = open_.back();
    if (self.element == "edge")
      draft_.add_link(self.source, self.target,
                      self.weight ? *self.weight : draft_.unstated_weight(input, self.line), self.is_edge);
    open_.pop_back();
  }

  [[nodiscard]] bool is_undirected(std::string_view type) const {
    if (!is_one_of(type, {"directed", "undirected", "mutual"}))
      fail(fmt::format("an edge type must be directed, undirected or mutual, not {}", in_quotes(type)));
    return type != "directed";
  }

  void start_graph(XmlAttributes attributes) {
    if (std::exchange(has_graph_, true)) fail("a second graph starts here; save each one as a file of its own");
    // Gephi once wrote "mixed", and then a type on each edge.
    const std::string_view type = attributes["defaultedgetype"].value_or("undirected");
    undirected_ = type == "mixed" || is_undirected(type);
    draft_.directed = !undirected_;
    if (attributes["mode"] == "dynamic")
      draft_.remark(
          input.located(0, "the graph changes with time; every node and edge that it ever has is read"));
  }

  Node start_node(XmlAttributes attributes) {
    const std::string_view id = required("node", attributes, "id");
    const Node node = nodes_.declare(id, line());
    const std::optional<std::string_view> label = attributes["label"];
    if (label && lower_case(draft_.options.label_attribute) == "label") nodes_.name(node, *label, line());
    draft_.mention_label(input, id, label.value_or(""));
    return node;
  }

  void start_edge(XmlAttributes attributes, Open& edge) {
    edge.source = nodes_.mention(required("edge", attributes, "source"), line());
    edge.target = nodes_.mention(required("edge", attributes, "target"), line());
    const std::optional<std::string_view> type = attributes["type"];
    edge.is_edge = type ? is_undirected(*type) : undirected_;
    edge.line = line();
    if (!std::exchange(chosen_, true)) choose_attribute();
    const std::optional<std::string_view> weight = attributes["weight"];
    edge.weight = weight && takes_own_weight_ ? weight_of(*weight) : default_weight_;
  }

  void declare_attribute(XmlAttributes attributes) {
    const std::string title(attributes["title"].value_or(""));
    if (for_edges_) {
      if (attributes_.size() == limits::columns) fail("the file has more attributes than the limit of 65,536");
      attributes_.push_back(
          {std::string(required("attribute", attributes, "id")), title, std::nullopt, line()});
    } else if (!title.empty() && lower_case(title) == lower_case(draft_.options.label_attribute)) {
      name_key_ = required("attribute", attributes, "id");
    }
  }

  /// Every edge can have a weight without a declaration.
  void choose_attribute() {
    std::vector<std::string> titles;
    titles.reserve(attributes_.size() + 1);
    for (const Attribute& attribute : attributes_) titles.push_back(attribute.title);
    if (!named_column(titles, "weight")) titles.emplace_back("weight");
    weight_key_ = draft_.choose_attribute(input, titles);
    takes_own_weight_ = lower_case(weight_key_.value_or("")) == "weight";
    const auto found = std::ranges::find(attributes_, weight_key_.value_or("weight"), &Attribute::title);
    if (!weight_key_ || found == attributes_.end()) return;
    weight_key_ = found->id;
    if (!found->usual) return;
    draft_.found_weights();
    default_weight_ = draft_.weight(trimmed(*found->usual), input, found->line);
  }

  void take_value(XmlAttributes attributes, Open& owner) {
    // Version 1.0 said id for "for".
    const std::optional<std::string_view> key = attributes["for"] ? attributes["for"] : attributes["id"];
    const bool of_node = owner.element == "node";
    if (!key || key != (of_node ? name_key_ : weight_key_)) return;
    const std::string_view value = required("attvalue", attributes, "value");
    if (of_node) return nodes_.name(owner.source, value, line());
    const double weight = weight_of(value);
    if (std::exchange(owner.weight_is_attribute, true) && owner.weight != weight) {
      if (draft_.options.weighted)
        fail("the edge's weight changes with time; export one moment, or leave out " + draft_.option());
      if (draft_.arcs.weighted())
        draft_.remark(input.located(line(), "a weight changes with time, so no weights are kept"));
      draft_.arcs.drop_weights();
    }
    owner.weight = weight;
  }

  double weight_of(std::string_view text) {
    draft_.found_weights();
    return draft_.weight(trimmed(text), input, line());
  }

  Draft& draft_;
  DeclaredNodes nodes_;
  std::vector<Open> open_;
  std::vector<Attribute> attributes_;  ///< Of edges.
  bool chosen_ = false;
  bool takes_own_weight_ = false;
  std::optional<std::string> weight_key_;
  std::optional<double> default_weight_;
  std::optional<std::string> name_key_;
  bool has_graph_ = false;
  bool undirected_ = true;
  bool for_edges_ = false;
};

}  // namespace

void read_gexf(TextInput& input, Draft& draft) { GexfReader(input, draft).read(); }

}  // namespace hyperball
