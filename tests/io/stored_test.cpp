// The stored graph: its lists, its sorting on disk, its size, and its refusal of anything damaged.
#include <algorithm>
#include <cstring>
#include <random>

#include "host/base/machine.hpp"
#include "host/graph/gap_encoder.hpp"
#include "host/graph/gap_lists.hpp"
#include "host/io/formats/stored/stored.hpp"
#include "host/io/formats/stored/stored_format.hpp"
#include "host/io/load.hpp"
#include "hyperball/error.hpp"
#include "hyperball/generate.hpp"
#include "kernels/common/random.hpp"
#include "tests/io/loading.hpp"

namespace hyperball::test {
namespace {

std::string stored_bytes(const std::string& input, std::string_view words, std::uint64_t memory,
                         unsigned threads) {
  const TempFolder folder;
  Context context = with_threads(threads);
  context.memory = memory;
  context.scratch = folder.path();
  // convert_graph would allow a small budget only one thread.
  const ThreadScope team(threads);
  const LoadOptions options = options_from(words);
  Draft draft(options, Draft::Purpose::storage, context);
  read_draft({input}, draft);
  Sink sink(folder.path("g.hbg"));
  write_stored(draft, sink);
  sink.commit();
  return read_file(folder.path("g.hbg"));
}

void seal(std::string& bytes) {
  const std::size_t end = bytes.size() - sizeof(std::uint64_t);
  const std::uint64_t sum = stored::checksum({reinterpret_cast<const std::uint8_t*>(bytes.data()), end});
  std::memcpy(&bytes[end], &sum, sizeof sum);
}

std::vector<ListedArc> turned(std::vector<ListedArc> arcs) {
  for (auto& [source, target, weight] : arcs) std::swap(source, target);
  std::sort(arcs.begin(), arcs.end());
  return arcs;
}

}  // namespace

TEST_CASE("gaps of every width decode alike with and without shuffles") {
  std::vector<std::uint64_t> sizes{300, 1U << 24U, (1U << 24U) + 1, 0xfffffffeU};
  if (sizeof(Node) == 8) sizes.push_back(std::uint64_t{1} << 47U);
  for (const std::uint64_t nodes : sizes) {
    // Only the first two groups are encoded, of a graph that claims to be larger.
    std::mt19937_64 random(nodes);
    std::vector<std::uint64_t> offsets{0};
    std::vector<Node> targets;
    for (Node node = 0; node < 128; ++node) {
      std::uint64_t target = node % 3 == 0 ? nodes - 1 - random() % 250 : random() % 200;
      for (Node i = 0; i < (node % 7 == 0 ? 200 : node % 19) && target < nodes; ++i) {
        targets.push_back(static_cast<Node>(target));
        target += node % 7 == 0 && i != 150 ? 1 : 1 + (random() % nodes >> (random() % 48));
      }
      offsets.push_back(targets.size());
    }
    GapEncoder encoder;
    encoder.encode(GapCodes(nodes), 0, 128, {offsets.data(), targets.data(), nullptr});
    const std::size_t size = encoder.bytes.size();
    encoder.entries.push_back({targets.size(), size});
    encoder.bytes.resize(size + gap_padding, 0xff);

    std::vector<Node> wanted;
    std::vector<std::uint64_t> expected_offsets{0};
    std::vector<Node> expected;
    for (Node i = 0; i < 300; ++i) {
      const Node node = wanted.emplace_back(i < 128 ? i : static_cast<Node>(random() % 128));
      expected.insert(expected.end(), targets.data() + offsets[node], targets.data() + offsets[node + 1]);
      expected_offsets.push_back(expected.size());
    }
    for (const Simd simd : {Simd::automatic, Simd::portable}) {
      CAPTURE(nodes, simd);
      const GapLists lists(static_cast<Node>(nodes), encoder.entries.data(), {encoder.bytes.data(), size},
                           nullptr, simd);
      CHECK((lists.group_is_sound(0) && lists.group_is_sound(1)));
      CHECK(std::all_of(wanted.begin(), wanted.end(), [&](Node node) {
        return lists.arcs_before(node) == offsets[node] &&
               lists.degree(node) == offsets[node + 1] - offsets[node];
      }));
      std::vector<std::uint64_t> found_offsets(wanted.size() + 1);
      std::vector<Node> found;
      lists.decode(wanted, found_offsets.data(), found);
      found.resize(found_offsets.back());
      CHECK((found_offsets == expected_offsets && found == expected));
    }
  }
}

TEST_CASE("sorting on disk writes the same bytes as sorting in memory") {
  std::mt19937 random(3);
  std::string text;
  for (int i = 0; i < 60'000; ++i) {
    const auto end = [&] { return 3 * (i % 10 == 0 ? random() % 40 * 97 : random() % 5000); };
    const auto source = end();
    const auto target = end();
    text += fmt::format("{} {} 0.{}\n", source, target, random() % 1000);
  }
  const TempFolder folder;
  // The last rows force the arcs that are on disk already to take other ids, or to lose their weights.
  const std::pair<const char*, const char*> cases[] = {
      {"", ""}, {"", "undirected"}, {"x 0 1\n", ""}, {"0 3 -1\n", "undirected"}};
  for (const auto& [last_row, words] : cases) {
    CAPTURE(last_row, words);
    const std::string input = folder.write("g.txt", text + last_row);
    const std::string bytes = stored_bytes(input, words, 0, 1);
    CHECK((stored_bytes(input, words, 1U << 20U, 3) == bytes));

    const std::string options =
        fmt::format("{} {}", words, std::strchr(last_row, '-') != nullptr ? "" : "weighted");
    const Graph plain = load_graph({input}, options_from(options));
    const Graph mapped = load_graph({folder.write("g.hbg", bytes)}, options_from(options));
    CHECK((sketch(mapped) == sketch(plain) && listed(mapped.data().in) == listed(plain.data().in)));
    CHECK(std::pair(mapped.data().self_loops, mapped.data().repeated_arcs) ==
          std::pair(plain.data().self_loops, plain.data().repeated_arcs));
    CHECK(mapped.data().bytes() == mapped.data().loops.size() * sizeof(Loop));
  }
  Context nowhere;
  nowhere.memory = 1U << 20U;
  nowhere.scratch = folder.path("absent");
  CHECK_THROWS_WITH(convert_graph({folder.path("g.txt")}, folder.path("h.hbg"), {}, "", nowhere),
                    mentions("`scratch`"));
}

TEST_CASE("a stored graph of version 1 opens, under any name and with any options") {
  const std::string bytes = read_file(source_path("tests/io/version1.hbg"));
  static constexpr std::string_view graph = "a b c d | a>b:1.5 b>a:2 b>c:7 c>c:5";
  const FileCase cases[] = {{bytes, "weighted", graph, "dropped 1 self-loop and merged 1 repeated arc"},
                            {bytes, "name=g.hbg", "a b c d | a>b b>a b>c c>c", "weights are ignored"},
                            {bytes, "weighted undirected", "a b c d | a-b:3.5 b-c:7 c-c:5", "2 repeated arcs"},
                            {"0 1\n", "name=g.hbg", "", "not a stored graph"}};
  check_cases(cases);
  CHECK_THAT(outcome(compressed(bytes, "gz")).messages, mentions("plain file"));
  std::string later = bytes;
  later[8] = 3;
  CHECK_THAT(outcome(later).messages, mentions("version 3"));
}

TEST_CASE("any cut or changed byte is an error, and a forged checksum gains nothing") {
  const TempFolder folder;
  std::string text = "x y 1\n";
  for (int i = 0; i < 70; ++i) text += fmt::format("x n{} 2\n", i);
  const std::string bytes = stored_bytes(folder.write("g.txt", text + "n3 n3 1\n"), "", 0, 1);
  const auto opens = [&](const std::string& content) -> std::optional<Graph> {
    try {
      return load_graph({folder.write("g.hbg", content)}, options_from("weighted"), with_threads(1));
    } catch (const Error&) {
      return std::nullopt;
    }
  };
  const std::vector<ListedArc> arcs = listed(opens(bytes).value().data().out);
  std::size_t accepted = 0;
  std::size_t wrong = 0;
  for (std::size_t place = 0; place < bytes.size(); ++place) {
    std::string changed = bytes;
    changed[place] = static_cast<char>(changed[place] ^ (1U << (place * 5 % 8)));
    if (place % 5 == 0) accepted += opens(changed) || opens(bytes.substr(0, place)) ? 1 : 0;
    // Labels and counts can be forged, but not one direction of the arcs.
    seal(changed);
    if (const auto forged = opens(changed))
      wrong += sketch(*forged).empty() || listed(forged->data().out) != arcs ||
                       turned(listed(forged->data().in)) != arcs
                   ? 1
                   : 0;
  }
  CHECK(accepted == 0);
  CHECK(wrong == 0);
}

TEST_CASE("cliques are stored as runs") {
  const TempFolder folder;
  generate_file(Barbell{1000, 5}, folder.path("g.hbg"));
  CHECK(read_file(folder.path("g.hbg")).size() < 2 * 2005 * 20);
  CHECK(load_graph({folder.path("g.hbg")}).arcs() == 2 * 1000 * 1000 + 4);
}

static void check_stored_size(const std::string& input) {
  const TempFolder folder;
  const std::string bytes = stored_bytes(input, "", 16U << 20U, 2);
  stored::Directory directory;
  std::memcpy(static_cast<void*>(&directory), &bytes[bytes.size() - sizeof directory], sizeof directory);
  for (const stored::Direction& sections : {directory.out, directory.in})
    CHECK(8 * (sections.lists.bytes + sections.index.bytes) <= 12 * directory.arcs);
  CHECK(
      (listed(load_graph({folder.write("g.hbg", bytes)}).data().in) == listed(load_graph({input}).data().in)));
}

TEST_CASE("a crawl takes at most 12 bits an arc in each direction", "[slow]") {
  const TempFolder folder;
  // A page links to half of the next thirty, and to one anywhere.
  std::string crawl;
  constexpr std::uint64_t pages = 70'000;
  for (std::uint64_t page = 0; page < pages; ++page) {
    for (std::uint64_t link = 0; link <= 15; ++link)
      crawl += fmt::format("{} {}\n", page,
                           (link < 15 ? page + 1 + 2 * link + draw(link, page) % 2 : mix(page)) % pages);
  }
  check_stored_size(folder.write("crawl.txt", crawl));
}

TEST_CASE("cnr-2000 takes at most 12 bits an arc in each direction", "[slow]") {
  if (have_data()) check_stored_size(data_path("cnr-2000"));
}

}  // namespace hyperball::test
