// A short run of the fuzzer that needs no libFuzzer, and is the same each time.
#include <filesystem>
#include <random>

#include "tests/fuzz/readers.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/data.hpp"

namespace hyperball::test {

static std::string mutated(std::string bytes, std::mt19937& random) {
  constexpr std::string_view telling = "0129-,; \t\n\"(#%e.";
  for (auto changes = 1 + random() % 3; changes > 0 && !bytes.empty(); --changes) {
    const std::size_t place = random() % bytes.size();
    const std::size_t length = 1 + random() % 12;
    switch (random() % 5) {
      case 0:
        bytes[place] = static_cast<char>(random());
        break;
      case 1:
        bytes[place] = telling[random() % telling.size()];
        break;
      case 2:
        bytes.erase(place, length);
        break;
      case 3:
        bytes.insert(place, bytes.substr(random() % bytes.size(), length));
        break;
      default:
        bytes.insert(place, length, '9');
    }
  }
  return bytes;
}

TEST_CASE("readers refuse changed seeds or make sound graphs of them") {
  const TempFolder folder;
  unsigned accepted = 0;
  unsigned refused = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_path("tests/fuzz/seeds"))) {
    const std::string name = entry.path().filename();
    const std::string seed = read_file(entry.path());
    std::mt19937 random(static_cast<unsigned>(seed.size()));
    for (int turn = 0; turn < 80; ++turn) {
      const std::string bytes = turn == 0 ? seed : mutated(seed, random);
      const Fuzzed result =
          fuzz_reader(name.substr(0, name.find('-')), bytes, turn % 2 * (random() % 256), folder.path());
      CAPTURE(name, turn);
      CHECK(result.fault.empty());
      ++(result.accepted ? accepted : refused);
    }
  }
  CHECK(std::min(accepted, refused) > 100);
}

}  // namespace hyperball::test
