// The module's calls that make graphs, or write graphs and tables.
#include "host/graph/graph_data.hpp"
#include "host/io/inputs.hpp"
#include "hyperball/generate.hpp"
#include "python/binding.hpp"

namespace hyperball {
namespace {

using Columns = std::vector<std::tuple<std::string, Input<double>, std::string>>;
using Sizes = std::vector<std::uint64_t>;

Table table_of(const Columns& columns) {
  Table table;
  for (const auto& [title, values, kind] : columns) {
    table.columns.push_back({title, copy(values)});
    table.kinds[title] = static_cast<ColumnKind>(std::ranges::find(kind_names, kind) - std::begin(kind_names));
  }
  return table;
}

std::variant<Recipe, HostGraph> recipe_of(std::string_view kind, const Sizes& sizes) {
  if (kind == "hosts") return HostGraph(sizes.at(0), sizes.at(1));
  if (kind == "grid") return Grid{sizes.at(0)};
  if (kind == "barbell") return Barbell{sizes.at(0), sizes.at(1)};
  return Kronecker{static_cast<unsigned>(std::min<std::uint64_t>(sizes.at(0), UINT32_MAX)), sizes.at(1),
                   sizes.at(2)};
}

Graph with_labels(const Graph& graph, Labels labels) {
  auto data = std::make_shared<GraphData>(graph.data());
  data->labels = std::move(labels);
  return Graph(std::move(data));
}

/// The graph in which node i has the number `numbers[i]`.
Graph renumbered(const GraphData& graph, std::span<const Node> numbers, const Context& context) {
  std::vector<Node> sources;
  std::vector<Node> targets;
  std::vector<double> weights;
  const bool weighted = graph.out.weighted();
  const auto add = [&](Node source, Node target, double weight) {
    sources.push_back(numbers[source]);
    targets.push_back(numbers[target]);
    if (weighted) weights.push_back(weight);
  };
  ListScratch scratch;
  std::uint64_t arc = 0;
  for (Node source = 0; source < numbers.size(); ++source) {
    for (const Node target : graph.out.list(source, scratch)) {
      if (graph.directed || source < target) add(source, target, weighted ? graph.out.csr().weights[arc] : 1);
      ++arc;
    }
  }
  for (const Loop& loop : graph.loops) add(loop.node, loop.node, loop.weight);
  return (graph.lengths ? Graph::from_lengths : Graph::from_arcs)(numbers.size(), sources, targets,
                                                                  graph.directed, weights, {}, context);
}

/// `ends` are the rows' nodes, and for edges also their targets.
void write_table(Job& job, const Graph& graph, const std::vector<Input<Node>>& ends, const Columns& columns,
                 const nb::bytes& path, const std::string& format) {
  Table table = table_of(columns);
  table.nodes = copy(ends.at(0));
  if (ends.size() > 1) table.targets = copy(ends[1]);
  job.run([&, name = from_bytes(path)](Settings& s) { Output(name, format).write(table, graph, s.context); });
}

}  // namespace

void bind_files(nb::module_& module, nb::class_<Job>& job, nb::class_<Graph>& graph) {
  module.def("histogram", [](const Columns& columns) {
    const nb::dict bins;
    for (Column& column : histogram(table_of(columns)).columns)
      bins[column.name.c_str()] = to_numpy(std::move(column.values));
    return bins;
  });
  graph.def("with_integers",
            [](const Graph& own, const Input<std::uint64_t>& ascending, std::uint64_t negatives) {
              return with_labels(own, Labels::integers(copy(ascending), negatives));
            });
  graph.def("with_texts", [](const Graph& own, const std::vector<nb::bytes>& texts) {
    TextList list;
    for (const nb::bytes& text : texts) list.push_back({text.c_str(), text.size()});
    return with_labels(own, Labels::text(std::move(list)));
  });
  job.def("renumbered", [](Job& own, const Graph& old, const Input<Node>& numbers) {
    return own.run([&](Settings& s) { return renumbered(old.data(), view(numbers), s.context); });
  });
  job.def("protect", [](Job& own, const std::vector<nb::bytes>& paths, const nb::bytes& output) {
    refuse_to_replace(from_bytes(paths), from_bytes(output));
    refuse_to_replace(own.settings.load.labels, from_bytes(output));
  });
  job.def("write", write_table);
  job.def("save", [](Job& own, const Graph& saved, const nb::bytes& path, const std::string& format) {
    own.run([&, name = from_bytes(path)](Settings& s) { save_graph(saved, name, format, s.context); });
  });
  job.def("convert",
          [](Job& own, const std::vector<nb::bytes>& paths, const nb::bytes& path, const std::string& format) {
            own.run([&, names = from_bytes(paths), name = from_bytes(path)](Settings& s) {
              convert_graph(names, name, s.load, format, s.context);
            });
          });
  job.def("generate", [](Job& own, std::string_view kind, const Sizes& sizes) {
    return own.run([&](Settings& s) {
      return std::visit([&](const auto& recipe) { return generate(recipe, s.context); },
                        recipe_of(kind, sizes));
    });
  });
  job.def("generate_file", [](Job& own, std::string_view kind, const Sizes& sizes, const nb::bytes& path,
                              const std::string& format) {
    own.run([&, name = from_bytes(path)](Settings& s) {
      std::visit([&](const auto& recipe) { generate_file(recipe, name, format, s.context); },
                 recipe_of(kind, sizes));
    });
  });
}

}  // namespace hyperball
