#include "host/io/draft/draft.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "host/base/machine.hpp"
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/graph/build.hpp"
#include "host/io/bytes/encodings.hpp"
#include "host/io/tables/column_choice.hpp"

namespace hyperball {

std::string_view IdCleaner::clean(std::string_view id, const Origin& input, std::uint64_t line) {
  if (id.size() > limits::id_bytes) {
    input.fail_at(line, fmt::format("the id {} is longer than the limit of {}", in_quotes(id),
                                    byte_size(limits::id_bytes)));
  }
  if (std::all_of(id.begin(), id.end(), [](unsigned char c) { return c - 1U < 0x7fU; })) return id;
  if (id.find('\0') != std::string_view::npos)
    input.fail_at(line, fmt::format("the id {} holds a zero byte; the file seems damaged", in_quotes(id)));
  if (is_utf8(id)) return id;
  converted_ = from_windows_1252(id);
  if (remark_.empty()) {
    remark_ = input.located(line, fmt::format("text that is not UTF-8 is read as Windows-1252, such as {}; if "
                                              "that is wrong, save the file as UTF-8",
                                              in_quotes(converted_)));
  }
  return converted_;
}

Draft::Draft(LoadOptions load_options, Purpose use, const Context& job)
    : options([&] {
        load_options.weighted = load_options.weighted || load_options.lengths;
        return std::move(load_options);
      }()),
      purpose(use),
      context(job),
      arcs(options.weighted || !for_analysis(),
           use == Purpose::storage ? ArcList::Overflow::spill : ArcList::Overflow::refuse, job),
      ids(arcs, job) {
  arcs.lengths = options.lengths;
}

void Draft::remark(std::string line) {
  // A thousand parts should not bring a thousand notices.
  constexpr std::size_t most = 12;
  if (remarks.size() < most && std::find(remarks.begin(), remarks.end(), line) == remarks.end())
    remarks.push_back(std::move(line));
}

void Draft::doubt_last_line(const TextInput& input) {
  if (input.ends_abruptly())
    remark(input.located(0, "the last line has no line break; check that the file is not cut short there"));
}

void Draft::mention_label(const Origin& input, std::string_view id, std::string_view label) {
  if (label_mentioned_ || label.empty() || label == id || !options.label_attribute.empty() ||
      !options.labels.empty())
    return;
  label_mentioned_ = true;
  remark(input.located(
      0, fmt::format("nodes go by their ids, such as {} for the one labelled {}; `label-attribute` label "
                     "takes the labels"_msg,
                     in_quotes(id), in_quotes(label))));
}

void Draft::found_weights(std::string what) {
  if (weights_found.empty()) weights_found = std::move(what);
}

void Draft::found_no_weights(std::string_view file) {
  if (options.weighted)
    throw Error(fmt::format(
        "{} has no arc {}s{}; leave out {}", file, noun(),
        options.weight_attribute.empty() ? "" : " named " + in_quotes(options.weight_attribute), option()));
  arcs.drop_weights();
}

double Draft::weight(std::string_view text, const Origin& input, std::uint64_t line) {
  if (!arcs.weighted()) return 1;
  const std::optional<double> number = to_number(text);
  // Adding 0 turns -0 into 0.
  if (number && std::isfinite(*number) && *number >= 0) return *number + 0.0;

  std::string fault = fmt::format("the {} is missing", noun());
  if (number && *number < 0) {
    fault = fmt::format("the {} {} is negative", noun(), in_quotes(text));
  } else if (!text.empty()) {
    const bool comma = text.find(',') != std::string_view::npos;
    fault = fmt::format("the {} {} is not a finite number{}", noun(), in_quotes(text),
                        comma ? " (write a decimal point, and no commas)" : "");
  }
  if (options.weighted) input.fail_at(line, fault + "; correct it, or leave out " + option());
  remark(input.located(line, fault + ", so no weights are kept"));
  arcs.drop_weights();
  return 1;
}

double Draft::unstated_weight(const Origin& input, std::uint64_t line) const {
  if (options.lengths) input.fail_at(line, "the length is missing; add it, or leave out `lengths`"_msg);
  return 1;
}

std::vector<std::string> Draft::weight_attributes() const {
  if (!options.weight_attribute.empty()) return {lower_case(options.weight_attribute)};
  if (options.lengths) return {length_names.begin(), length_names.end()};
  return {"weight"};
}

std::optional<std::string> Draft::choose_attribute(const Origin& input, std::span<const std::string> declared) {
  has_attributes = true;
  const std::string told =
      options.weight_attribute.empty() && !options.lengths ? "weight" : options.weight_attribute;
  if (!told.empty()) {
    const std::optional<std::size_t> place = named_column(declared, told);
    return place ? std::optional(declared[*place]) : std::nullopt;
  }
  const Verdict verdict = hyperball::choose_attribute(Need::length, declared);
  std::vector<std::string> choices;
  for (const std::size_t i :
       std::span(verdict.contenders).first(std::min<std::size_t>(verdict.contenders.size(), 6)))
    choices.push_back(
        fmt::format("{} (`weight-attribute` {})"_msg, in_quotes(declared[i]), printable(declared[i])));
  if (!choices.empty()) input.fail_at(0, "the lengths could be " + in_series(choices, "or"));
  if (!verdict.winner) return std::nullopt;
  remark(input.located(0, fmt::format("lengths are from the attribute {}; `weight-attribute` names another"_msg,
                                      in_quotes(declared[*verdict.winner]))));
  return declared[*verdict.winner];
}

void Draft::require_plausible(std::uint64_t nodes, std::string_view file) const {
  const std::string subject = fmt::format("{} declares {}", file, counted(nodes, "node"));
  if (context.memory == 0 && nodes > limits::free_nodes + limits::nodes_per_arc * arcs.size()) {
    throw Error(fmt::format("{} but has only {}; if that is meant, allow the memory for it with `memory`"_msg,
                            subject, counted(arcs.size(), "arc")));
  }
  if (purpose != Purpose::storage)
    require_memory(16 * static_cast<double>(nodes), subject + ", which", context);
}

void Draft::number_from_one(std::uint64_t nodes, std::string_view file) {
  require_plausible(nodes, file);
  numbering = {checked_node_count(nodes), Labels::range(1)};
}

void Draft::number_matrix(std::uint64_t rows, std::uint64_t columns, std::uint64_t first,
                          std::string_view file) {
  const std::uint64_t nodes = rows == columns ? rows : rows + columns;
  require_plausible(nodes, file);
  numbering = {checked_node_count(nodes), Labels::range(first)};
  if (rows == columns) return;
  require_memory(32 * static_cast<double>(nodes), "naming the rows and columns", context);
  TextList sides;
  for (std::uint64_t row = 0; row < rows; ++row) sides.push_back(fmt::format("row:{}", first + row));
  for (std::uint64_t column = 0; column < columns; ++column)
    sides.push_back(fmt::format("column:{}", first + column));
  numbering->labels = Labels::text(std::move(sides));
  remark(std::string(not_square));
}

GraphData Draft::build() {
  GraphData built = build_graph(numbering.value().nodes, arcs, directed, context);
  built.labels = numbering.value().labels;
  built.zones = zones;
  built.self_loops += merged_loops;
  built.repeated_arcs += merged_arcs;
  return built;
}

void Draft::add_link(Node source, Node target, double weight, bool is_edge) {
  arcs.add(source, target, weight);
  is_edge_.push_back(is_edge);
}

void Draft::mark_link(std::uint64_t arc, bool is_edge) {
  if (arc >= is_edge_.size()) is_edge_.resize(arc + 1);
  is_edge_[arc] = is_edge;
}

void Draft::settle_direction() {
  if (is_edge_.empty()) return;
  is_edge_.resize(arcs.size());
  const auto edges = static_cast<std::size_t>(std::count(is_edge_.begin(), is_edge_.end(), true));
  directed = edges < is_edge_.size();
  if (edges == 0 || options.undirected || (!directed && !may_list_both_ways)) return;

  std::vector<std::tuple<Node, Node, double>> reversed;
  std::size_t link = 0;
  arcs.scan([&](const ArcChunk& chunk) {
    for (std::size_t i = 0; i < chunk.size; ++i) {
      if (is_edge_[link++] && chunk.sources[i] != chunk.targets[i])
        reversed.emplace_back(chunk.targets[i], chunk.sources[i], arcs.weighted() ? chunk.weights[i] : 1);
    }
  });
  if (may_list_both_ways && !reversed.empty()) {
    std::vector<std::pair<Node, Node>> listed;
    listed.reserve(reversed.size());
    for (const auto& [target, source, weight] : reversed) listed.emplace_back(source, target);
    std::ranges::sort(listed);
    const auto is_listed = [&](const auto& arc) {
      return std::ranges::binary_search(listed, std::pair(std::get<0>(arc), std::get<1>(arc)));
    };
    if (std::ranges::all_of(reversed, is_listed)) {
      directed = true;
      return remark("every two-way street is listed from both ends, so each row is read as one arc");
    }
  }
  if (!directed) return;
  remark(fmt::format("the file mixes arcs with {}; each edge is read as two arcs", counted(edges, "edge")));
  for (const auto& [source, target, weight] : reversed) arcs.add(source, target, weight);
}

}  // namespace hyperball
