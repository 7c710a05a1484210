// What we write reads back as the same graph, or a notice says what is lost.
#include <random>

#include "hyperball/error.hpp"
#include "hyperball/generate.hpp"
#include "tests/io/loading.hpp"

namespace hyperball::test {
namespace {

enum class Ids : std::uint8_t { from_one, sparse, text };

Graph random_graph(unsigned seed, Ids ids, bool directed, bool weighted, bool fit_for_metis) {
  std::mt19937_64 random(seed);
  const auto nodes = static_cast<Node>(1 + random() % 150);
  std::vector<Node> ends[2];
  std::vector<double> weights;
  for (std::uint64_t arcs = 1 + random() % (3 * nodes); arcs > 0; --arcs) {
    const auto source = static_cast<Node>(random() % nodes);
    const auto target = static_cast<Node>(random() % nodes);
    if (fit_for_metis && source == target) continue;
    ends[0].push_back(source);
    ends[1].push_back(target);
    if (weighted) weights.push_back(static_cast<double>(1 + random() % 99) / (fit_for_metis ? 1 : 7));
  }
  GraphData data = Graph::from_arcs(nodes, ends[0], ends[1], directed, weights).data();
  data.labels = Labels::range(1);
  if (ids == Ids::sparse) {
    std::vector<std::uint64_t> values(nodes);
    for (Node node = 0; node < nodes; ++node)
      values[node] = node == 0 ? 0 - std::uint64_t{9} : std::uint64_t{node} << 56U;
    data.labels = Labels::integers(values, 1);
  } else if (ids == Ids::text) {
    constexpr std::string_view pieces[] = {"#", "%41", " ", "\t", "\n", "\r",     "\"",
                                           ",", ";",   "é", "0",  "=",  "source", "\xc2\xa0"};
    TextList names;
    for (Node node = 0; node < nodes; ++node) {
      const std::string_view front = pieces[random() % std::size(pieces)];
      names.push_back(fmt::format("{}n{}_{}", front, node, pieces[random() % std::size(pieces)]));
    }
    data.labels = Labels::text(std::move(names));
  }
  return Graph(std::make_shared<const GraphData>(std::move(data)));
}

std::string notices_of_saving(std::string_view content, const std::string& name) {
  const TempFolder folder;
  std::string notices;
  Context context;
  context.on_notice = [&](std::string_view line) { notices += line; };
  convert_graph({folder.write("in", content)}, folder.path(name), {}, "", context);
  return notices + "\n" + read_file(folder.path(name));
}

}  // namespace

TEST_CASE("random graphs come back from every format that can hold them") {
  const TempFolder folder;
  for (unsigned seed = 0; seed < 36; ++seed) {
    const auto ids = static_cast<Ids>(seed % 3);
    const bool directed = seed / 3 % 2 == 0;
    const bool weighted = seed / 6 % 2 == 0;
    for (const std::string name : {"g.tsv", "g.txt.gz", "g.hbg", "g.mtx.zst", "g.graph"}) {
      const bool metis = name == "g.graph";
      if ((ids != Ids::from_one && (metis || name == "g.mtx.zst")) || (metis && directed)) continue;
      const Graph graph = random_graph(seed, ids, directed, weighted, metis);
      save_graph(graph, folder.path(name));
      const Outcome found = outcome_of_paths({folder.path(name)}, graph.weighted() ? "weighted" : "");
      CAPTURE(seed, name, found.messages);
      CHECK(found.graph == sketch(graph));
    }
  }
}

TEST_CASE("a generated file holds the generated graph") {
  const TempFolder folder;
  for (const Recipe& recipe :
       {Recipe(Kronecker{7, 2, 1}), Recipe(Grid{1}), Recipe(Grid{9}), Recipe(Barbell{70, 3})}) {
    for (const char* name : {"g.txt", "g.hbg"}) {
      CAPTURE(recipe.index(), name);
      generate_file(recipe, folder.path(name));
      CHECK((outcome_of_paths({folder.path(name)}).graph == sketch(generate(recipe))));
    }
  }
}

TEST_CASE("conversion keeps what it can and says what it cannot") {
  CHECK(notices_of_saving("1 2\n2 2\n", "g.tsv") == "\n1\t2\n2\t2\n");
  CHECK(notices_of_saving("1 2 0.5\n", "g.csv") == "\nsource,target,weight\n1,2,0.5\n");
  CHECK(notices_of_saving("3 1\n3\n\n1\n", "g.mtx") ==
        "\n%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n3 1\n");
  CHECK(notices_of_saving("1 2\n2 1\n", "g.metis") == "\n2 1\n2\n1\n");
  const std::tuple<const char*, const char*, const char*> losses[] = {
      {"1 2 1\n2 1 -1\n", "g.tsv", "line 2: the weight '-1' is negative, so no weights are kept\n1\t2\n2\t1\n"},
      {"1 2\n1 2\n", "g.hbg", "merged 1 repeated arc"},
      {"3 1\n3\n\n1\n", "g.csv", "undirected"},
      {"3 1\n3\n\n1\n", "g.csv", "1 isolated node"},
      {"=a b\n", "g.csv", "apostrophe"},
      {"0 1\n", "g.mtx", "own ids are not kept"},
      {"% sym\n1 2\n2 2\n", "g.graph", "1 self-loop"},
      {"% sym\n1 2 0.5\n", "g.graph", "weights are left out"}};
  for (const auto& [content, name, notice] : losses)
    CHECK_THAT(notices_of_saving(content, name), mentions(notice));
  CHECK_THROWS_WITH(notices_of_saving("1 2\n", "g.graph"), mentions("`undirected`"));
  CHECK_THROWS_AS(notices_of_saving("1 2\n", "g.gml"), UsageError);
  CHECK_THROWS_AS(notices_of_saving("1 2\n", "g.hbg.gz"), UsageError);

  const TempFolder folder;
  const std::vector<std::string> twins{"a", "a"};
  CHECK_THROWS_WITH(save_graph(Graph::from_arcs(2, {}, {}, true, {}, twins), folder.path("g")),
                    mentions("merge"));
}

}  // namespace hyperball::test
