// The module hyperball._core: the library's calls, with options as text and nodes as numbers.
//
// The package beside it turns Python's graphs, labels and keywords into those. Each call releases the GIL and
// takes it back only to call back.
#include <charconv>
#include <cmath>
#include <exception>

#include "host/base/weights.hpp"
#include "host/io/node_files.hpp"
#include "host/io/tables/reading.hpp"
#include "host/settings/fields.hpp"
#include "hyperball/report.hpp"
#include "python/binding.hpp"

namespace hyperball {
namespace {

/// An array of int64 if all the graph's labels are integers and these fit, and otherwise a list of bytes.
nb::object labels(const Graph& graph, const Input<Node>& nodes) {
  std::vector<std::int64_t> numbers;
  for (std::size_t i = 0; graph.integer_labels() && i < nodes.size(); ++i) {
    const std::string label = graph.label(nodes(i));
    std::int64_t number = 0;
    if (std::from_chars(label.data(), label.data() + label.size(), number).ec != std::errc()) break;
    numbers.push_back(number);
  }
  if (graph.integer_labels() && numbers.size() == nodes.size()) return to_numpy(std::move(numbers));
  nb::list texts;
  for (const Node node : view(nodes)) {
    const std::string label = graph.label(node);
    texts.append(nb::bytes(label.data(), label.size()));
  }
  return texts;
}

nb::dict with_fields(const nb::dict& fields, const auto& result) {
  for_each_field(result, [&](const char* key, const auto& value) { fields[key] = value; });
  return fields;
}

nb::dict to_dict(const RunRecord& r) {
  return with(with_fields(with({}, "version", version()), r), "details", r.details, "seconds", r.seconds);
}

nb::tuple run_centrality(Job& job, const Graph& graph) {
  CentralityResult result = job.run([&](Settings& s) { return centrality(graph, s.centrality, s.context); });
  const nb::dict columns;
  const nb::dict kinds;
  for (Column& column : result.table.columns) columns[column.name.c_str()] = to_numpy(std::move(column.values));
  for (const auto& [title, kind] : result.table.kinds)
    kinds[title.c_str()] = kind_names[static_cast<int>(kind)];
  const auto numbers = [](std::optional<std::vector<Node>>& nodes) {
    return nodes ? to_numpy(std::move(*nodes)) : nb::none();
  };
  return nb::make_tuple(numbers(result.table.nodes), numbers(result.table.targets), columns, kinds,
                        to_dict(result.record));
}

nb::dict run_distances(Job& job, const Graph& graph) {
  const DistancesResult r = job.run([&](Settings& s) { return distances(graph, s.distances(), s.context); });
  nb::dict fields = with(
      {}, "nodes", r.nodes, "arcs", r.arcs, "direction",
      std::string(name(job.settings.centrality.balls.direction)), "alpha", r.alpha, "diameter",
      r.diameter_length, "diameter_exact", r.diameter_exact, "radius", r.radius, "radius_exact", r.radius_exact,
      "step", r.step, "effective_diameter_interval", r.effective_diameter_interval, "stats", to_dict(r.record),
      "neighbourhood_function", to_numpy(r.neighbourhood_function), "neighbourhood_function_se",
      r.neighbourhood_function_se.empty() ? nb::none() : to_numpy(r.neighbourhood_function_se));
  if (!job.settings.centrality.balls.lengths) {
    fields["diameter"] = r.diameter;
    if (!std::isnan(r.radius)) fields["radius"] = static_cast<std::uint64_t>(r.radius);
  } else if (const auto& steps = r.effective_diameter_interval) {
    fields["effective_diameter_interval"] = std::pair(r.at_step(steps->first), r.at_step(steps->second));
  }
  const std::pair<std::string, Statistic> statistics[] = {{"reachable_pairs", r.reachable_pairs},
                                                          {"average_distance", r.average_distance},
                                                          {"spid", r.spid},
                                                          {"effective_diameter", r.effective_diameter},
                                                          {"harmonic_diameter", r.harmonic_diameter}};
  for (const auto& [key, statistic] : statistics)
    with(fields, key.c_str(), statistic.value, (key + "_se").c_str(), statistic.standard_error);
  return fields;
}

nb::dict run_info(Job& job, const Graph& graph) {
  return with_fields({}, job.run([&](Settings& s) { return info(graph, s.context); }));
}

std::string run_report(Job& job, const Graph& graph, const nb::bytes& title, const nb::bytes& call,
                       const nb::callable& name_of, const std::vector<std::string>& notices) {
  ReportOptions options(job.settings);
  options.notices = notices;
  options.title = from_bytes(title);
  options.command = from_bytes(call);
  options.name_of = [&](Node node) {
    const nb::gil_scoped_acquire gil;
    return from_bytes(nb::cast<nb::bytes>(name_of(node)));
  };
  return job.run([&](Settings& s) { return report(graph, options, s.context).html; });
}

/// What the library makes of a data frame, from the names of its columns and its first rows as text.
nb::dict read_frame(const std::vector<nb::bytes>& names, const std::vector<std::vector<nb::bytes>>& cells,
                    bool whole, const std::vector<std::string>& columns, bool weighted, bool lengths) {
  std::vector<Row> rows;
  rows.reserve(cells.size());
  for (const std::vector<nb::bytes>& row : cells) rows.push_back({from_bytes(row), 0, {}});
  const Origin origin("the data frame", "row");
  const Evidence table(origin, rows, from_bytes(names), whole);
  Reading reading = read_as_arcs(
      table, {columns, weighted, weighted, true, true, lengths, {length_names.begin(), length_names.end()}});
  Parts().admit(table, reading);
  std::vector<std::string> notices;
  if (reading.notable || (!reading.named && columns.empty() && names.size() > 2))
    notices.push_back(reading.summary);
  for (const std::string& caution : reading.cautions) notices.push_back(spelled(caution, as_keyword));
  nb::object direction = nb::none();
  if (const std::optional<DirectionColumn> column = reading.direction) {
    const auto way_of = [column = *column](const nb::bytes& cell) {
      const std::optional<Way> way = column.way_of(from_bytes(cell));
      if (!way) throw Error(column.fault(from_bytes(cell)));
      return way == Way::both ? 0 : way == Way::forward ? 1 : -1;
    };
    direction = nb::make_tuple(column->column, nb::cpp_function(way_of),
                               column->kind == DirectionColumn::Kind::one_way);
  }
  return with({}, "matrix", reading.matrix, "named", reading.named, "source", reading.source, "target",
              reading.target, "weight", reading.weight, "direction", direction, "costs", reading.costs,
              "spaces", std::pair(reading.spaces[0], reading.spaces[1]), "notices", notices);
}

void set_demand(Job& job, const Input<Node>& origins, const Input<Node>& destinations,
                const Input<double>& amounts) {
  job.run([&](Settings& s) {
    std::vector<Trip>& trips = s.centrality.demand.emplace();
    for (std::size_t i = 0; i < amounts.size(); ++i) trips.push_back({origins(i), destinations(i), amounts(i)});
    s.demand_file.clear();
    if (const std::string notice = add_up_repeats(trips); !notice.empty())
      s.context.notice("in `demand`, "_msg + notice);
  });
}

nb::class_<Job> bind_job(nb::module_& module) {
  return nb::class_<Job>(module, "Job")
      .def(nb::init<nb::object, nb::object>(), nb::arg("progress").none(), nb::arg("notice"))
      .def("stop", [](Job& job) { job.stopped = true; })
      .def("set",
           [](Job& job, std::string_view name, const nb::bytes& value) {
             job.settings.set(name, {value.c_str(), value.size()});
           })
      .def("set_nodes", [](Job& job, const Input<Node>& nodes) { job.settings.centrality.nodes = copy(nodes); })
      .def("set_node_weights",
           [](Job& job, const Input<double>& weights) {
             set_node_weights(job.settings.centrality.balls, copy(weights));
           })
      .def("set_sources",
           [](Job& job, const Input<double>& weights) {
             job.settings.centrality.sources = copy(weights);
             job.settings.sources_file.clear();
           })
      .def("set_targets",
           [](Job& job, const Input<double>& weights) {
             job.settings.centrality.targets = copy(weights);
             job.settings.targets_file.clear();
           })
      .def("set_demand", set_demand)
      .def("set_preference",
           [](Job& job, const Input<double>& values) {
             job.settings.centrality.spectral.preference = copy(values);
           })
      .def("check_centrality",
           [](Job& job) {
             check(job.settings.centrality);
             job.settings.notice_unused();
           })
      .def("check_distances", [](Job& job) { check(job.settings.distances()); })
      .def("check_report",
           [](Job& job) {
             check(ReportOptions(job.settings));
             notice_unused_in_report(job.settings);
           })
      .def("load",
           [](Job& job, const std::vector<nb::bytes>& paths) {
             return job.run(
                 [names = from_bytes(paths)](Settings& s) { return load_graph(names, s.load, s.context); });
           })
      .def("from_arcs",
           [](Job& job, std::uint64_t nodes, const Input<Node>& sources, const Input<Node>& targets,
              const Input<double>& weights, bool directed) {
             return job.run([&](Settings& s) {
               return (s.load.lengths ? Graph::from_lengths : Graph::from_arcs)(
                   nodes, view(sources), view(targets), directed, view(weights), {}, s.context);
             });
           })
      .def("prepare",
           [](Job& job, const Graph& whole) { return job.run([&](Settings& s) { return s.prepare(whole); }); })
      .def("centrality", run_centrality)
      .def("distances", run_distances)
      .def("info", run_info)
      .def("report", run_report);
}

void bind_module(nb::module_& module) {
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const Error& error) {
      const char* kind = dynamic_cast<const UsageError*>(&error) != nullptr ? "UsageError" : "Error";
      PyErr_SetString(nb::module_::import_("hyperball._errors").attr(kind).ptr(),
                      error.message(as_keyword).c_str());
    }
  });
  module.attr("version") = version();
  module.attr("node_bytes") = sizeof(Node);

  const nb::dict options;
  constexpr const char* groups[] = {"input", "measures", "estimation", "distribution", "machine"};
  const nb::dict help;
  for (const OptionInfo& option : all_options()) {
    options[nb::cast(option.name)] = groups[static_cast<int>(option.group)];
    help[nb::cast(option.name)] = option.help;
  }
  module.attr("option_help") = help;
  module.attr("option_groups") = options;
  nb::list measures;
  for (const Measure measure : all_measures()) measures.append(name(measure));
  module.attr("measures") = measures;

  module.attr("length_names") = std::vector(length_names.begin(), length_names.end());
  module.def("read_frame", read_frame);
  module.def("ends_of_trips", [](const std::vector<std::string>& names) { return ends_of_trips(names); });
  module.def("best_rows", [](const std::string& column, const Input<double>& values, std::uint64_t count) {
    return to_numpy(
        best_rows({std::nullopt, {{column, copy(values)}}}, column, count).nodes.value_or(std::vector<Node>()));
  });
  auto graphs = nb::class_<Graph>(module, "Graph")
                    .def_prop_ro("nodes", &Graph::nodes)
                    .def_prop_ro("arcs", &Graph::arcs)
                    .def_prop_ro("directed", &Graph::directed)
                    .def_prop_ro("integer_labels", &Graph::integer_labels)
                    .def("labels", labels)
                    .def("find", [](const Graph& graph, const std::vector<nb::bytes>& wanted) {
                      return graph.find(from_bytes(wanted));
                    });
  nb::class_<Job> jobs = bind_job(module);
  bind_files(module, jobs, graphs);
  bind_machine(jobs);
}

}  // namespace
}  // namespace hyperball

NB_MODULE(_core, module) { hyperball::bind_module(module); }
