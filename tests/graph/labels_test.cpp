// Ids keep their spelling, take the documented order, and can be found again.
#include "host/graph/dictionary.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {

TEST_CASE("ids are in numeric order if all are integers, and else in order of first appearance") {
  using Ids = std::vector<std::string>;
  const struct {
    Ids seen;
    Ids ordered;
    Labels::Kind kind;
  } cases[] = {
      {{"3", "1", "2", "1"}, {"1", "2", "3"}, Labels::Kind::range},
      {{"18446744073709551615", "-1", "0", "-9223372036854775808", "10"},
       {"-9223372036854775808", "-1", "0", "10", "18446744073709551615"},
       Labels::Kind::integers},
      {{"10", "007", "7", "-02", "18446744073709551616", "-3"},
       {"-3", "-02", "007", "7", "10", "18446744073709551616"},
       Labels::Kind::text},
      {{"10", "b", "2", "", "b", "-"}, {"10", "b", "2", "", "-"}, Labels::Kind::text},
  };
  for (const auto& [seen, ordered, kind] : cases) {
    CAPTURE(seen);
    Dictionary dictionary;
    TextList wanted;
    for (const std::string& id : seen) {
      dictionary.add(Dictionary::key(id));
      wanted.push_back(id);
    }
    wanted.push_back("4");
    wanted.push_back("01");
    const auto nodes = static_cast<Node>(dictionary.size());
    const Labels labels = std::move(dictionary).ordered().labels;
    CHECK(labels.kind() == kind);
    Ids found;
    for (Node node = 0; node < nodes; ++node) found.push_back(labels[node]);
    CHECK(found == ordered);

    found.clear();
    for (const auto node : labels.find(wanted, nodes)) {
      if (node) found.push_back(labels[*node]);
    }
    CHECK(found == seen);

    const Labels some = labels.subset(std::vector<Node>{0, 2});
    CHECK(Ids{some[0], some[1]} == Ids{ordered[0], ordered[2]});
  }
}

TEST_CASE("ids that differ only in their high bits stay apart as the table grows") {
  Dictionary dictionary;
  bool in_order = true;
  for (int pass = 0; pass < 2; ++pass) {
    for (std::uint64_t i = 0; i < 100'000; ++i) {
      const std::string id = (i % 2 == 0 ? "" : "n") + std::to_string(i << 40U);
      in_order = in_order && dictionary.add(Dictionary::key(id)) == i;
    }
  }
  CHECK(in_order);
}

}  // namespace hyperball::test
