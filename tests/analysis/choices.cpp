// The typed forms of string options mean what their names say.
#include <cmath>

#include "host/io/formats/formats.hpp"
#include "hyperball/centrality.hpp"
#include "tests/support/arc_lists.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/data.hpp"

namespace hyperball::test {

TEST_CASE("every format has a typed form") {
  namespace g = graph_formats;
  const GraphFormat typed[] = {
      g::edge_list,  g::csv,     g::tsv,   g::matrix_market, g::metis,           g::dimacs,   g::graphml,
      g::gml,        g::pajek,   g::gexf,  g::tntp,          g::adjacency_lists, g::sif,      g::matrix,
      g::edge_index, g::parquet, g::arrow, g::numpy,         g::scipy,           g::webgraph, g::stored};
  for (std::size_t i = 0; i < std::size(typed); ++i)
    CHECK(parse_format(typed[i].name) == static_cast<Format>(i));
  CHECK(std::size(typed) == static_cast<std::size_t>(Format::stored) + 1);

  namespace t = table_formats;
  const TempFolder folder;
  for (const TableFormat format : {t::tsv, t::csv, t::json, t::numpy, t::common_crawl})
    CHECK(Output(folder.path("scores"), format).format() == format.name);
}

TEST_CASE("a typed discount keeps every digit") {
  const Graph path = arcs_from_text("0>1 1>2").build();
  const double third = 1.0 / 3;
  const std::pair<Discount, double> cases[] = {{Discount::log(), 1 + 1 / std::log2(3)},
                                               {Discount::quadratic(), 1.25},
                                               {Discount::power(third), 1 + std::pow(2, -third)},
                                               {Discount::exponential(third), third + third * third},
                                               {Discount::table({third, 1e-7, 5}), third + 1e-7}};
  for (const auto& [discount, expected] : cases) {
    CentralityOptions options;
    options.measures = {Measure::discounted};
    options.discount = discount;
    CHECK(std::abs(centrality(path, options).table["discounted"][2] - expected) < 1e-15);
  }
}

}  // namespace hyperball::test
