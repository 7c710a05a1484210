// Pajek: '*Vertices n', then sections of arcs, edges, neighbour lists or a matrix.
#include <fmt/core.h>

#include "host/io/draft/numbered_rows.hpp"
#include "host/io/formats/readers.hpp"
#include "kernels/common/messages.hpp"

namespace hyperball {
namespace {

class PajekReader {
 public:
  PajekReader(TextInput& input, Draft& draft) : input_(input), draft_(draft) {}

  void read() {
    if (!is_one_of(draft_.options.label_attribute, {"", "label"}))
      throw UsageError("the only `label-attribute` of a Pajek file is 'label'"_msg);
    input_.allow_long_lines();
    while (const auto next = input_.read_line()) {
      const std::string_view line = trimmed(*next);
      if (line.empty() || line[0] == '%' || line[0] == '#') continue;
      line[0] == '*' ? start_section(line) : take(line);
      if (input_.line() % (1U << 16U) == 0)
        draft_.context.progress({"reading", 0, {}, input_.share_read(), {}});
    }
    end_section();
    if (!nodes_) input_.fail_at(0, "the file has no line '*Vertices COUNT'");
    if (draft_.weights_found.empty()) draft_.found_no_weights(input_.name());
    draft_.settle_direction();
    draft_.number_from_one(*nodes_, input_.name());
  }

 private:
  enum class Section : std::uint8_t { none, vertices, pairs, lists, matrix, aside };

  void start_section(std::string_view line) {
    end_section();
    const std::string name = lower_case(take_word(line));
    section_line_ = input_.line();
    if (is_one_of(name, {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"})) {
      section_ = Section::aside;
    } else if (name == "*network" || name == "*vertices") {
      // Partitions and vectors have a line '*Vertices' of their own.
      if (name == "*vertices" && section_ == Section::aside) return;
      if (nodes_) input_.fail("a second network starts here; save each one as a file of its own");
      section_ = Section::none;
      if (name == "*vertices") start_vertices(line);
    } else if (is_one_of(name, {"*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"})) {
      if (!nodes_) input_.fail("'*Vertices COUNT' must come before this section");
      edges_ = name.starts_with("*edges") || (name == "*matrix" && first_mode_ > 0);
      section_ =
          name == "*matrix" ? Section::matrix : (name.ends_with("list") ? Section::lists : Section::pairs);
      draft_.directed = !edges_;
      cells_ = 0;
    } else {
      input_.fail(fmt::format("the section {} is not supported", in_quotes(name)));
    }
  }

  void start_vertices(std::string_view line) {
    nodes_ = to_count(take_word(line));
    first_mode_ = to_count(take_word(line)).value_or(0);
    if (!nodes_ || first_mode_ > *nodes_) input_.fail("expected '*Vertices COUNT'");
    checked_node_count(*nodes_);
    section_ = Section::vertices;
  }

  // In a two-mode network a matrix's rows are the nodes of the first mode, and its columns the rest.
  [[nodiscard]] std::uint64_t matrix_rows() const { return first_mode_ > 0 ? first_mode_ : nodes_.value_or(0); }
  [[nodiscard]] std::uint64_t matrix_columns() const { return nodes_.value_or(0) - first_mode_; }

  void end_section() const {
    if (section_ == Section::matrix)
      require_announced(matrix_rows() * matrix_columns(), cells_, "matrix entries", input_, section_line_);
  }

  [[nodiscard]] Node node(std::string_view word) const {
    return numbered(word, nodes_.value_or(0), "node", input_);
  }

  void take(std::string_view line) {
    // A title may stand above the first section.
    if (section_ == Section::none && section_line_ > 0) input_.fail("expected '*Vertices COUNT'");
    if (section_ == Section::none || section_ == Section::aside) return;
    if (section_ == Section::matrix) return take_cells(line);
    const Node first = node(take_word(line));
    if (section_ == Section::vertices) return take_name(first, trimmed(line));
    if (section_ == Section::lists) {
      for (std::string_view word; !(word = take_word(line)).empty();)
        draft_.add_link(first, node(word), draft_.unstated_weight(input_, input_.line()), edges_);
      return;
    }
    const Node second = node(take_word(line));
    // Drawing instructions may follow in place of a weight.
    const std::string_view value = take_word(line);
    if (value.empty() || (is_word(value) && !is_missing(value)))
      return draft_.add_link(first, second, draft_.unstated_weight(input_, input_.line()), edges_);
    add(first, second, value);
  }

  void take_name(Node vertex, std::string_view rest) {
    if (rest.empty()) return;
    const std::size_t close = rest.find('"', 1);
    const bool open = rest[0] == '"' && close == std::string_view::npos;
    const std::string_view name = rest[0] == '"' ? rest.substr(1, close - 1) : take_word(rest);
    const std::string id = std::to_string(std::uint64_t{vertex} + 1);
    if (draft_.options.label_attribute.empty()) return draft_.mention_label(input_, id, name);
    if (open) input_.fail("the label's quote never closes");
    draft_.names.ids.push_back(id);
    draft_.names.names.push_back(draft_.cleaner.clean(name, input_, input_.line()));
  }

  void take_cells(std::string_view line) {
    for (std::string_view word; !(word = take_word(line)).empty(); ++cells_) {
      const auto value = to_number(word);
      if (!value) input_.fail(fmt::format("expected a number, not {}", in_quotes(word)));
      if (*value == 0 || matrix_columns() == 0 || cells_ / matrix_columns() >= matrix_rows()) continue;
      add(static_cast<Node>(cells_ / matrix_columns()),
          static_cast<Node>(first_mode_ + cells_ % matrix_columns()), word);
    }
  }

  void add(Node source, Node target, std::string_view value) {
    draft_.found_weights();
    draft_.add_link(source, target, draft_.weight(value, input_, input_.line()), edges_);
  }

  TextInput& input_;
  Draft& draft_;
  Section section_ = Section::none;
  std::uint64_t section_line_ = 0;
  bool edges_ = false;
  std::optional<std::uint64_t> nodes_;
  std::uint64_t first_mode_ = 0;
  std::uint64_t cells_ = 0;
};

}  // namespace

void read_pajek(TextInput& input, Draft& draft) { PajekReader(input, draft).read(); }

}  // namespace hyperball
