// A user's program that names everything that the second release added to the public headers. Never edit it:
// if it fails, a promise is broken.
//
// Structs are filled by position where a user might have done so, which also holds their fields in order.
#include <hyperball/balls.hpp>
#include <hyperball/centrality.hpp>
#include <hyperball/choices.hpp>
#include <hyperball/context.hpp>
#include <hyperball/devices.hpp>
#include <hyperball/distances.hpp>
#include <hyperball/error.hpp>
#include <hyperball/files.hpp>
#include <hyperball/generate.hpp>
#include <hyperball/graph.hpp>
#include <hyperball/plan.hpp>
#include <hyperball/settings.hpp>
#include <hyperball/structure.hpp>
#include <hyperball/table.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <type_traits>

namespace hb = hyperball;

// Named, because clang-tidy reads this file and the first program as one unit.
namespace second_release {

int failures = 0;

void expect(bool holds, const char* what) {
  if (!holds) std::printf("FAILED: %s\n", what);
  failures += holds ? 0 : 1;
}
#define EXPECT(...) expect((__VA_ARGS__), #__VA_ARGS__)

bool near(const std::vector<double>& found, const std::vector<double>& expected, double tolerance = 1e-8) {
  return std::equal(found.begin(), found.end(), expected.begin(), expected.end(),
                    [&](double a, double b) { return std::abs(a - b) <= tolerance * std::abs(b); });
}

std::string written(const std::string& path, const std::string& text) {
  std::ofstream(path) << text;
  return path;
}

std::string content(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

hb::Context on_cpu() { return {2, hb::Simd::portable, hb::Device::cpu}; }

/// a -> b -> c with the lengths 1.5 and 2.5, a longer a -> c, and a longer a -> b.
hb::Graph streets(bool directed = true) {
  const hb::Node sources[] = {0, 1, 0, 0};
  const hb::Node targets[] = {1, 2, 2, 1};
  const double lengths[] = {1.5, 2.5, 5, 7};
  const std::string labels[] = {"a", "b", "c"};
  return hb::Graph::from_lengths(3, sources, targets, directed, lengths, labels, on_cpu());
}

/// 0 -> 1 -> 2 -> 3, each with the length 2.
hb::Graph path() {
  const hb::Node sources[] = {0, 1, 2};
  const hb::Node targets[] = {1, 2, 3};
  const double lengths[] = {2, 2, 2};
  return hb::Graph::from_lengths(4, sources, targets, true, lengths);
}

hb::Table scores(const hb::Graph& graph, const hb::CentralityOptions& options) {
  return hb::centrality(graph, options, on_cpu()).table;
}

void spellings() {
  const hb::Spelling bracketed = [](const std::string& option) { return "<" + option + ">"; };
  EXPECT(hb::Error("my --own `text`").message(bracketed) == "my --own `text`");
  EXPECT(hb::Error(std::string("mine")).message({}) == "mine");
  hb::Settings given;
  std::string spelled;
  try {
    given.set("max-distance", "far");
  } catch (const hb::UsageError& problem) {
    spelled = problem.message(bracketed);
    EXPECT(problem.message({}) == problem.what());
    EXPECT(problem.message({}).find("max_distance") != std::string::npos);
  }
  EXPECT(spelled.find("<max-distance>") != std::string::npos);

  std::string heard;
  const auto listen = [&](std::string_view line) { heard += line; };
  given.context = {2, hb::Simd::portable, hb::Device::cpu, {}, 0, ".", nullptr, {}, listen, {}, bracketed};
  given.set("keep-loops", "true");
  given.notice_unused();
  EXPECT(heard.find("<keep-loops>") != std::string::npos);
  EXPECT(given.context.spelling("top") == "<top>" && !hb::Context().spelling);
}

void choices() {
  namespace graphs = hb::graph_formats;
  namespace tables = hb::table_formats;
  const std::pair<hb::GraphFormat, std::string> of_graphs[] = {{graphs::edge_list, "edgelist"},
                                                               {graphs::csv, "csv"},
                                                               {graphs::tsv, "tsv"},
                                                               {graphs::matrix_market, "mtx"},
                                                               {graphs::metis, "metis"},
                                                               {graphs::stored, "hbg"},
                                                               {graphs::dimacs, "dimacs"},
                                                               {graphs::graphml, "graphml"},
                                                               {graphs::gml, "gml"},
                                                               {graphs::pajek, "pajek"},
                                                               {graphs::gexf, "gexf"},
                                                               {graphs::tntp, "tntp"},
                                                               {graphs::adjacency_lists, "adjlist"},
                                                               {graphs::sif, "sif"},
                                                               {graphs::matrix, "matrix"},
                                                               {graphs::edge_index, "edgeindex"},
                                                               {graphs::parquet, "parquet"},
                                                               {graphs::arrow, "arrow"},
                                                               {graphs::numpy, "npy"},
                                                               {graphs::scipy, "npz"},
                                                               {graphs::webgraph, "webgraph"}};
  for (const auto& [format, text] : of_graphs)
    expect(format.name == text && std::string(format) == text, text.c_str());
  const std::pair<hb::TableFormat, std::string> of_tables[] = {{tables::tsv, "tsv"},
                                                               {tables::csv, "csv"},
                                                               {tables::json, "json"},
                                                               {tables::numpy, "npy"},
                                                               {tables::parquet, "parquet"},
                                                               {tables::feather, "feather"},
                                                               {tables::common_crawl, "commoncrawl"}};
  for (const auto& [format, text] : of_tables)
    expect(format.name == text && std::string(format) == text, text.c_str());
  static_assert(graphs::csv == hb::GraphFormat{"csv"} && tables::csv != tables::tsv);
  static_assert(!std::is_same_v<hb::GraphFormat, hb::TableFormat>);
  static_assert(std::is_convertible_v<hb::Choice<struct Mine>, std::string>);

  hb::save_graph(streets(), "saved", graphs::matrix_market);
  hb::convert_graph({"saved"}, "converted", {.format = graphs::matrix_market}, graphs::stored);
  hb::generate_file(hb::Grid{3}, "generated", graphs::metis);
  EXPECT(hb::load_graph({"converted"}, {.format = graphs::stored}).arcs() == 3);
  EXPECT(hb::load_graph({"generated"}, {.format = graphs::metis}).arcs() == 24);
  EXPECT(hb::Output("scores", tables::json).format() == "json");

  // The path's last node has others at the distances 1, 2 and 3.
  const std::pair<hb::Discount, double> at_the_end[] = {{hb::Discount::log(), 1.5 + 1 / std::log2(3)},
                                                        {hb::Discount::quadratic(), 49.0 / 36},
                                                        {hb::Discount::power(1), 11.0 / 6},
                                                        {hb::Discount::exponential(0.5), 0.875},
                                                        {hb::Discount::table({3, 1}), 4}};
  for (const auto& [discount, score] : at_the_end) {
    hb::CentralityOptions options{{hb::Measure::discounted}};
    options.discount = discount;
    expect(near({scores(path(), options)["discounted"][3]}, {score}), options.discount.c_str());
  }
}

void files() {
  const hb::ColumnNumber second{2};
  const hb::LoadOptions load{
      hb::graph_formats::csv, false, false, {second, "y"}, ';', true, {}, "", true, true, "w"};
  EXPECT(second.from_one == 2 && load.columns[0] == "2");
  EXPECT(load.keep_loops && load.lengths && load.weight_attribute == "w");
  const hb::Graph graph = hb::load_graph({written("arcs", "w;x;y;length\n5;a;b;1\n4;a;b;1\n")}, load, on_cpu());
  hb::CentralityOptions options{{hb::Measure::distance_sum}};
  options.balls.lengths = true;
  EXPECT(near(scores(graph, options)["distance_sum"], {0, 4}));
  EXPECT(!hb::info(graph).read_as.value_or("").empty() && !hb::info(path()).read_as);
  const hb::LoadOptions plain;
  EXPECT(!plain.keep_loops && !plain.lengths && plain.weight_attribute.empty());
}

void lengths() {
  const hb::BallOptions balls{
      hb::Direction::in, hb::CounterType::exact, 0, 1, {}, 0, {}, {}, {}, "", 600, false, true, 2.5, 9};
  EXPECT(balls.lengths && balls.max_length == 2.5 && balls.searches == 9U);
  hb::CentralityOptions options{{hb::Measure::harmonic}, balls};
  EXPECT(near(scores(streets(), options)["harmonic"], {0, 1 / 1.5, 0.4}));

  options = {{hb::Measure::harmonic, hb::Measure::betweenness}};
  EXPECT(!options.balls.lengths && !options.balls.max_length && !options.balls.searches);
  EXPECT(near(scores(streets(), options)["harmonic"], {0, 1, 2}));
  options.balls.lengths = true;
  options.radii = {2.5, HUGE_VAL};
  const hb::Table table = scores(streets(), options);
  EXPECT(near(table["harmonic_2.5"], {0, 1 / 1.5, 0.4}) && near(table["harmonic"], {0, 1 / 1.5, 0.65}));
  EXPECT(near(table["betweenness_2.5"], {0, 0, 0}) && near(table["betweenness"], {0, 1, 0}) && !table.targets);
}

void edges() {
  const hb::BetweennessOptions nearby{std::nullopt, std::nullopt, 2};
  EXPECT(nearby.max_distance == 2U && !hb::BetweennessOptions().max_distance);
  EXPECT(near(scores(path(), {{hb::Measure::betweenness}, {}, {}, nearby})["betweenness"], {0, 1, 1, 0}));

  const hb::Measure measure = hb::Measure::edge_betweenness;
  EXPECT(hb::name(measure) == "edge_betweenness" && hb::parse_measure("edge_betweenness") == measure);
  EXPECT(std::ranges::count(hb::all_measures(), measure) == 0);
  const hb::Table found = scores(path(), {{measure}});
  EXPECT(found.nodes == std::vector<hb::Node>{0, 1, 2} && found.targets == std::vector<hb::Node>{1, 2, 3});
  EXPECT(near(found["edge_betweenness"], {3, 4, 3}));

  const hb::Table table{std::vector<hb::Node>{0, 1}, {{"score", {1, 20}}}, std::vector<hb::Node>{1, 2}};
  hb::Output("edges", hb::table_formats::csv).write(table, streets());
  EXPECT(content("edges") == "source,target,score\na,b,1\nb,c,20\n");
  EXPECT(hb::best_rows(table, "score", 1).targets == std::vector<hb::Node>{2});
}

void estimates() {
  constexpr int side = 20;
  const hb::Graph grid = hb::generate(hb::Grid{side});
  std::vector<double> harmonic;
  std::vector<double> eccentricity;
  for (int node = 0; node < side * side; ++node) {
    double sum = 0;
    int furthest = 0;
    for (int other = 0; other < side * side; ++other) {
      const int distance = std::abs(node / side - other / side) + std::abs(node % side - other % side);
      sum += distance > 0 ? 1.0 / distance : 0;
      furthest = std::max(furthest, distance);
    }
    harmonic.push_back(sum);
    eccentricity.push_back(furthest);
  }

  const hb::CounterType strata = hb::CounterType::strata;
  EXPECT(static_cast<int>(strata) == 4 && hb::name(strata) == "strata");
  hb::CentralityOptions options{{hb::Measure::harmonic},
                                {hb::Direction::in, strata, 128},
                                {},
                                {},
                                false,
                                "log",
                                {},
                                false,
                                {},
                                10,
                                {1e3}};
  EXPECT(options.check == 10U && options.radii == std::vector{1e3});
  EXPECT(hb::plan(hb::size_of(grid), options, on_cpu()).counter == strata);
  options.radii.clear();
  hb::CentralityResult result = hb::centrality(grid, options, on_cpu());
  const hb::RunRecord& record = result.record;
  // Three times the 10% that theory gives for one ball.
  constexpr double tolerance = 0.3;
  EXPECT(record.counter == "strata" && near(result.table["harmonic"], harmonic, tolerance));
  for (const std::optional<double>& error :
       {record.typical_error, record.check_mean_error, record.check_worst_error})
    EXPECT(error > 0.0 && error < tolerance);
  EXPECT(record.check_mean_error <= record.check_worst_error);

  options.measures = {hb::Measure::eccentricity};
  options.check.reset();
  options.balls.searches = 1;
  result = hb::centrality(grid, options, on_cpu());
  EXPECT(record.searches == 1 && record.lower_bounds > 0 && !record.check_mean_error);
  EXPECT(std::ranges::equal(result.table["eccentricity"], eccentricity, std::less_equal()));
  options.balls.searches = UINT64_MAX;
  result = hb::centrality(grid, options, on_cpu());
  EXPECT(record.searches > 1 && record.lower_bounds == 0 && result.table["eccentricity"] == eccentricity);
}

void distributions() {
  hb::DistancesResult result = hb::distances(streets(false), {}, on_cpu());
  EXPECT(result.step == 1 && result.at_step(3) == 3 && result.diameter_length == 1 && result.radius == 1);
  hb::DistancesOptions options;
  options.balls.lengths = true;
  result = hb::distances(streets(false), options, on_cpu());
  EXPECT(result.diameter_length == 4 && result.diameter_exact && result.radius == 2.5 && result.radius_exact);
  EXPECT(near({result.average_distance.value, result.at_step(3)}, {8.0 / 3, 3 * result.step}));
  EXPECT(result.at_step(result.diameter - 1) < 4 && result.at_step(result.diameter) >= 4);
  EXPECT(result.neighbourhood_function.at(result.diameter) == 9);
  EXPECT(near({result.table()["t"].at(1)}, {result.step}) && std::isnan(hb::DistancesResult().radius));
}

void records() {
  const hb::RunRecord record{"cpu", "", 0, "none", 0, 0,   0,   0,   0, false, 0,
                             0,     {}, 0, {},     0, 1.0, 2.0, 3.0, 4, 5};
  EXPECT(record.typical_error == 1.0 && record.check_mean_error == 2.0 && record.check_worst_error == 3.0);
  EXPECT(record.searches == 4 && record.lower_bounds == 5);
  const hb::DistancesResult result{0,  0, 0.9, {},     {}, {}, {},   {}, {},   {},
                                   {}, 0, {},  record, 2,  3,  true, 4,  false};
  EXPECT(result.step == 2 && result.diameter_length == 3 && result.diameter_exact && result.radius == 4);
  EXPECT(!result.radius_exact && result.at_step(5) == 10);
  const hb::GraphInfo facts{0, 0, true, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, "text"};
  EXPECT(facts.read_as == "text");
  const hb::GpuInfo gpu{1, "name", 89, 2, 3, 4, 5, "", true, 6};
  EXPECT(gpu.integrated && gpu.identity == 6);
}

void settings() {
  hb::Settings given;
  const std::pair<std::string, std::string> values[] = {
      {"lengths", "true"}, {"weight-attribute", "w"}, {"check", "7"},          {"radius", "400,all"},
      {"searches", "9"},   {"counter", "strata"},     {"max-distance", "2.5"}, {"keep-loops", "true"}};
  for (const auto& [option, value] : values) {
    given.set(option, value);
    expect(std::ranges::count(hb::all_options(), option, &hb::OptionInfo::name) == 1, option.c_str());
  }
  const hb::CentralityOptions& options = given.centrality;
  EXPECT(given.load.lengths && given.load.weight_attribute == "w" && given.load.keep_loops);
  EXPECT(options.check == 7U && options.radii == std::vector<double>{400, HUGE_VAL});
  EXPECT(options.balls.lengths && options.balls.searches == 9U && options.balls.max_length == 2.5);
  EXPECT(options.balls.counter == hb::CounterType::strata);
  given.set("max-distance", "3");
  EXPECT(options.balls.max_distance == 3U && options.betweenness.max_distance == 3U);
}

}  // namespace second_release

int main() {
  namespace own = second_release;
  std::string folder = std::filesystem::temp_directory_path() / "hyperball-released-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) return 1;
  std::filesystem::current_path(folder);
  for (const auto part : {own::spellings, own::choices, own::files, own::lengths, own::edges, own::estimates,
                          own::distributions, own::records, own::settings})
    part();
  std::filesystem::remove_all(folder);
  return own::failures > 0 ? 1 : 0;
}
