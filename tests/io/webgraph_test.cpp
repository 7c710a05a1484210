// The BV reader, against an encoder written from the format's definition and against a real crawl.
#include <algorithm>
#include <bit>
#include <cstdio>
#include <random>
#include <set>

#include "host/io/formats/webgraph/bit_stream.hpp"
#include "tests/io/loading.hpp"

namespace hyperball::test {
namespace {

struct BitWriter {
  std::string bytes;
  std::uint64_t size = 0;
  bool little = false;

  void bits(std::uint64_t value, unsigned count) {
    for (unsigned i = 0; i < count; ++i, ++size) {
      if (size % 8 == 0) bytes += '\0';
      const std::uint64_t bit = (value >> (little ? i : count - 1 - i)) & 1U;
      bytes.back() = static_cast<char>(bytes.back() | bit << (little ? size % 8 : 7 - size % 8));
    }
  }
  void unary(std::uint64_t x) {
    for (; x > 0; --x) bits(0, 1);
    bits(1, 1);
  }
  static unsigned log(std::uint64_t x) { return static_cast<unsigned>(std::bit_width(x)) - 1; }
  void gamma(std::uint64_t x) {
    unary(log(x + 1));
    bits(x + 1, log(x + 1));
  }
  void delta(std::uint64_t x) {
    gamma(log(x + 1));
    bits(x + 1, log(x + 1));
  }
  void zeta(std::uint64_t x, unsigned k) {
    const unsigned h = log(x + 1) / k;
    const std::uint64_t least = std::uint64_t{1} << (h * k);
    unary(h);
    bits(x + 1 < 2 * least ? x + 1 - least : (x + 1) / 2, h * k + k - 1);
    if (x + 1 >= 2 * least) bits(x + 1, 1);
  }
  void pi(std::uint64_t x, unsigned k) {
    unary(log(x + 1) >> k);
    bits(log(x + 1), k);
    bits(x + 1, log(x + 1));
  }
  void omega(std::uint64_t x) {
    std::vector<std::uint64_t> blocks;
    for (++x; x > 1; x = log(x)) blocks.insert(blocks.begin(), x);
    for (const std::uint64_t block : blocks) {
      bits(1, 1);
      bits(block, log(block));
    }
    bits(0, 1);
  }
};

using Successors = std::vector<std::set<std::int64_t>>;

/// Each node refers to the one `1 + node % window` before it, as long as the chain allows.
struct BvEncoder {
  std::size_t window;
  std::size_t longest_chain;
  std::int64_t shortest_interval;
  unsigned k;
  bool other_codes;
  bool as_rust = false;  ///< Which writes the count of blocks in their code.

  static std::uint64_t folded(std::int64_t x) {
    return static_cast<std::uint64_t>(x >= 0 ? 2 * x : -2 * x - 1);
  }

  void write_blocks(BitWriter& out, const std::set<std::int64_t>& model, std::set<std::int64_t>& rest) const {
    std::vector<std::uint64_t> blocks{0};
    for (const std::int64_t target : model) {
      if ((rest.erase(target) == 1) != (blocks.size() % 2 == 1)) blocks.push_back(0);
      ++blocks.back();
    }
    as_rust ? out.delta(blocks.size() - 1) : out.gamma(blocks.size() - 1);
    for (std::size_t i = 0; i + 1 < blocks.size(); ++i) {
      const std::uint64_t length = blocks[i] - (i > 0 ? 1 : 0);
      other_codes ? out.delta(length) : out.gamma(length);
    }
  }

  void write_intervals(BitWriter& out, std::int64_t node, std::set<std::int64_t>& rest) const {
    std::vector<std::pair<std::int64_t, std::int64_t>> intervals;
    for (const std::int64_t target : rest) {
      if (intervals.empty() || intervals.back().second != target) intervals.emplace_back(target, target);
      ++intervals.back().second;
    }
    std::erase_if(intervals, [&](const auto& ends) { return ends.second - ends.first < shortest_interval; });
    out.gamma(intervals.size());
    for (std::size_t i = 0; i < intervals.size(); ++i) {
      const auto [first, end] = intervals[i];
      out.gamma(i == 0 ? folded(first - node)
                       : static_cast<std::uint64_t>(first - intervals[i - 1].second - 1));
      out.gamma(static_cast<std::uint64_t>(end - first - shortest_interval));
      rest.erase(rest.find(first), rest.lower_bound(end));
    }
  }

  void write(const Successors& lists, const TempFolder& folder) const {
    BitWriter out;
    BitWriter offsets;
    offsets.gamma(0);
    std::vector<std::size_t> chain(lists.size());
    std::uint64_t arcs = 0;
    for (std::size_t node = 0; node < lists.size(); ++node) {
      const std::uint64_t start = out.size;
      std::set<std::int64_t> rest = lists[node];
      arcs += rest.size();
      other_codes ? out.delta(rest.size()) : out.gamma(rest.size());
      if (!rest.empty() && window > 0) {
        std::size_t back = 1 + node % window;
        if (back > node || chain[node - back] == longest_chain) back = 0;
        other_codes ? out.gamma(back) : out.unary(back);
        if (back > 0) write_blocks(out, lists[node - back], rest);
        if (back > 0) chain[node] = chain[node - back] + 1;
      }
      auto previous = static_cast<std::int64_t>(node);
      if (!rest.empty() && shortest_interval > 0) write_intervals(out, previous, rest);
      for (const std::int64_t target : rest) {
        out.zeta(target == *rest.begin() ? folded(target - previous)
                                         : static_cast<std::uint64_t>(target - previous - 1),
                 k);
        previous = target;
      }
      offsets.gamma(out.size - start);
    }
    folder.write("g.graph", out.bytes);
    folder.write("g.offsets", offsets.bytes);
    folder.write("g.properties",
                 fmt::format("#BVGraph "
                             "properties\nnodes={}\narcs={}\nwindowsize={}\nmaxrefcount={}"
                             "\nminintervallength={}\nzetak={}\ncompressionflags={}\n{}",
                             lists.size(), arcs, window, longest_chain, shortest_interval, k,
                             other_codes ? "OUTDEGREES_DELTA | REFERENCES_GAMMA | BLOCKS_DELTA" : "",
                             as_rust ? "endianness=big\n" : ""));
  }
};

/// Lists that resemble their neighbours, with loops, stretches and far arcs.
Successors web_like(std::int64_t nodes) {
  std::mt19937 random(1);
  Successors lists(static_cast<std::size_t>(nodes));
  for (std::int64_t node = 0; node < nodes; ++node) {
    if (random() % 5 == 0) continue;
    auto& list = lists[static_cast<std::size_t>(node)];
    for (std::int64_t near = node / 8 * 8; near < std::min(nodes, node / 8 * 8 + 9); ++near) {
      if (random() % 4 != 0) list.insert(near);
    }
    list.insert(static_cast<std::int64_t>(random()) % nodes);
  }
  return lists;
}

Graph graph_of(const Successors& lists, bool directed) {
  std::vector<Node> sources;
  std::vector<Node> targets;
  for (Node node = 0; node < lists.size(); ++node) {
    for (const std::int64_t target : lists[node]) targets.push_back(static_cast<Node>(target));
    sources.resize(targets.size(), node);
  }
  return Graph::from_arcs(lists.size(), sources, targets, directed);
}

}  // namespace

TEST_CASE("every code reads back numbers of every length, in either order of bits") {
  using enum BitCode::Kind;
  const TempFolder folder;
  std::vector<std::uint64_t> values;
  for (unsigned bits = 0; bits < 52; ++bits) {
    for (const unsigned more : {0, 1, 2}) values.push_back((std::uint64_t{1} << bits) + more - 1);
    values.push_back(values.back() * 3 / 2);
  }
  const bool little = GENERATE(false, true);
  const BitCode::Kind kind = GENERATE(delta, omega, zeta, pi);
  for (unsigned k = 1; k <= (kind == zeta || kind == pi ? 7 : 1); ++k) {
    BitWriter out{"", 0, little};
    for (const std::uint64_t value : values) {
      kind == delta   ? out.delta(value)
      : kind == omega ? out.omega(value)
      : kind == zeta  ? out.zeta(value, k)
                      : out.pi(value, k);
      out.unary(value % 70);
    }
    const MappedFile file(folder.write("bits", out.bytes));
    const BitCode code(kind, k, little);
    const BitCode counting(unary, 1, little);
    BitReader in(file, 0);
    CAPTURE(kind, k, little);
    CHECK(std::all_of(values.begin(), values.end(), [&](std::uint64_t value) {
      return in.read(code) == value && in.read(counting) == value % 70;
    }));
    CHECK(in.position() == out.size);
    CHECK_THROWS_AS(in.read(counting), BadBits);
  }
}

TEST_CASE("BV graphs decode to their lists, with or without offsets") {
  const Successors lists = web_like(17'000);
  const Graph expected = graph_of(lists, true);
  const TempFolder folder;
  for (const BvEncoder encoder : {BvEncoder{7, 3, 4, 3, false},
                                  {0, 0, 0, 1, false},
                                  {1, 2'000'000'000, 2, 5, true},
                                  {7, 3, 4, 3, true, true}}) {
    encoder.write(lists, folder);
    for (const bool offsets : {true, false}) {
      CAPTURE(encoder.window, offsets);
      if (!offsets) std::remove(folder.path("g.offsets").c_str());
      const Graph graph = load_graph({folder.path(offsets ? "g" : "g.graph")}, {}, with_threads(3));
      CHECK((listed(graph.data().out) == listed(expected.data().out)));
      CHECK((listed(graph.data().in) == listed(expected.data().in)));
      CHECK(graph.data().self_loops == expected.data().self_loops);
    }
  }
}

TEST_CASE("a transpose beside a BV graph is used only if it is one") {
  const Successors lists = web_like(300);
  Successors reversed(lists.size());
  for (std::size_t node = 0; node < lists.size(); ++node) {
    for (const std::int64_t target : lists[node])
      reversed[static_cast<std::size_t>(target)].insert(static_cast<std::int64_t>(node));
  }
  const BvEncoder encoder{7, 3, 4, 3, false};
  const TempFolder folder;
  folder.write("g.ef", "offsets in another form");
  for (const bool right : {true, false}) {
    encoder.write(right ? reversed : lists, folder);
    for (const std::string ending : {".graph", ".properties", ".offsets"})
      folder.write("g-t" + ending, read_file(folder.path("g" + ending)));
    encoder.write(lists, folder);
    CHECK((listed(load_graph({folder.path()}).data().in) == listed(graph_of(lists, true).data().in)));
    CHECK((outcome_of_paths({folder.path()}).messages.find("not the transpose") == std::string::npos) == right);
  }
}

TEST_CASE("a BV graph that is cut short or contradicts its properties is refused") {
  const Successors lists = web_like(50);
  const TempFolder folder;
  BvEncoder{7, 3, 4, 3, false}.write(lists, folder);
  const auto load = [&](unsigned threads = 2) {
    return outcome_of_paths({folder.path("g")}, "", with_threads(threads));
  };
  CHECK(outcome_of_paths({folder.path()}).graph == sketch(graph_of(lists, true)));
  CHECK(outcome_of_paths({folder.path("g.properties")}, "undirected").graph == sketch(graph_of(lists, false)));

  const std::string properties = read_file(folder.path("g.properties"));
  const std::pair<const char*, const char*> changes[] = {
      {"arcs=100", "its properties announce"},
      {"arcs=2000", "its properties announce 2,000"},
      {"arcs=9000000000000", "memory"},
      {"nodes=3000000000", "too short"},
      {"nodes=49", "does not exist"},
      {"windowsize=1", "outside its window"},
      {"nodes=", "'nodes' is missing"},
      {"compressionflags=RESIDUALS_NIBBLE", "'RESIDUALS_NIBBLE' is not supported"},
      {"endianness=middle", "'middle'"},
      {"graphclass=it.unimi.dsi.webgraph.EFGraph", "EFGraph"}};
  for (const auto& [line, message] : changes) {
    folder.write("g.properties", properties + line);
    CHECK_THAT(load().messages, mentions(message));
  }
  folder.write("g.properties", properties);

  const std::string bits = read_file(folder.path("g.graph"));
  for (std::size_t length = 0; length < bits.size(); length += 3) {
    folder.write("g.graph", bits.substr(0, length));
    CHECK_THAT(load(1 + length % 2).messages, mentions("g.graph cannot be read"));
  }
  folder.write("g.graph", bits);
  folder.write("g.offsets", std::string(50, '\xff'));
  CHECK_THAT(load().messages, mentions("offsets"));
}

TEST_CASE("a crawl decodes to its list of arcs", "[slow]") {
  const TempFolder folder;
  const Successors lists = web_like(40'000);
  BvEncoder{7, 3, 4, 3, false}.write(lists, folder);
  std::string arcs;
  for (std::size_t node = 0; node < lists.size(); ++node) {
    for (const std::int64_t target : lists[node]) arcs += fmt::format("{}\t{}\n", node, target);
  }
  for (const unsigned threads : {1, 3}) {
    save_graph(load_graph({folder.path("g")}, {}, with_threads(threads)), folder.path("arcs.tsv"));
    // Comments before them name the isolated nodes.
    const std::string written = read_file(folder.path("arcs.tsv"));
    CHECK((written.substr(written.find('\n', written.rfind('#')) + 1) == arcs));
  }
}

TEST_CASE("WebGraph's own files decode to their arcs, and cnr-2000 to its published checksum", "[slow]") {
  if (!have_data()) return;
  const TempFolder folder;
  for (const char* name : {"little", "omega", "pi"}) {
    save_graph(load_graph({data_path(std::string("webgraph-rs/") + name)}), folder.path("arcs.tsv"));
    CHECK(outcome_of_paths({folder.path("arcs.tsv")}).graph ==
          outcome_of_paths({data_path("webgraph-rs/arcs.tsv")}).graph);
  }
  for (const unsigned threads : {1, 3}) {
    const Graph graph = load_graph({data_path("cnr-2000")}, {}, with_threads(threads));
    CHECK(graph.arcs() + graph.data().self_loops == 3'216'152);
    save_graph(graph, folder.path("arcs.tsv"));
    const std::unique_ptr<FILE, int (*)(FILE*)> sum(
        // NOLINTNEXTLINE(bugprone-command-processor)
        popen(("sha256sum " + folder.path("arcs.tsv")).c_str(), "r"), pclose);
    std::string digest(64, ' ');
    REQUIRE(std::fread(digest.data(), 1, digest.size(), sum.get()) == digest.size());
    CHECK(digest == "db55a42aeba48ffea2a740285d9df875112869cd8fc7d7af65867f9414d72f41");
  }
}

}  // namespace hyperball::test
