// Tables in each form, and files that appear whole or not at all.
#include <dirent.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <bit>
#include <cmath>
#include <csignal>
#include <cstring>
#include <random>

#include "host/base/tokens.hpp"
#include "host/io/bytes/paths.hpp"
#include "hyperball/table.hpp"
#include "tests/io/loading.hpp"

namespace hyperball::test {
namespace {

Graph named(const std::vector<std::string>& labels) {
  return Graph::from_arcs(labels.size(), {}, {}, true, {}, labels);
}

std::string written(const Table& table, const Graph& graph, const std::string& name,
                    const std::string& format = {}) {
  const TempFolder folder;
  Output(folder.path(name), format).write(table, graph);
  return read_file(folder.path(name));
}

int files_in(const TempFolder& folder) {
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(folder.path().c_str()), closedir);
  int count = -2;
  while (readdir(listing.get()) != nullptr) ++count;
  return count;
}

}  // namespace

TEST_CASE("awkward ids survive in every form, and never become formulas") {
  const Graph graph = named({"a\tb", "q\"", "=1+1", "x,\ny", "-5", "é"});
  const Table table{{}, {{"s", {1, 0.1, 1e21, 1e-7, NAN, 1.0 / 3}}}};
  CHECK(written(table, graph, "t.txt") ==
        "node\ts\n\"a\tb\"\t1\n\"q\"\"\"\t0.1\n=1+1\t1000000000000000000000\n\"x,\ny\"\t1e-07\n-5\tnan\né\t0."
        "3333333333333333\n");
  CHECK(written(table, graph, "t.CSV") ==
        "node,s\n\"a\tb\",1\n\"q\"\"\",0.1\n'=1+1,1000000000000000000000\n\"x,\ny\",1e-07\n-5,nan\né,0."
        "3333333333333333\n");
  const Table some{{{4, 0, 1}}, {{"s", {NAN, 2, 3}}}};
  CHECK(written(some, graph, "t.json") ==
        "[\n{\"node\": \"-5\", \"s\": null},\n{\"node\": \"a\\u0009b\", \"s\": 2},\n{\"node\": \"q\\\"\", "
        "\"s\": 3}\n]\n");
  CHECK(written({{}, {{"s", {1, 2}}}}, named({"a;=b,", "@c,d"}), "t.csv") ==
        "node,s\n\"a;=b,\",1\n\"'@c,d\",2\n");
}

TEST_CASE("integer ids stay exact in JSON and .npy") {
  const TempFolder folder;
  const Table table{{}, {{"s", {0.5, 2}}}};
  const Graph small = load_graph({folder.write("small", "-3 4")});
  const Graph large = load_graph({folder.write("large", "1 18446744073709551615")});
  CHECK(written(table, small, "t.json") == "[\n{\"node\": -3, \"s\": 0.5},\n{\"node\": 4, \"s\": 2}\n]\n");
  CHECK_THAT(written(table, large, "t.json"), mentions("\"18446744073709551615\""));

  const std::string array = written(table, small, "t.npy");
  REQUIRE(array.size() == 128 + 32);
  CHECK(array.starts_with(
      std::string("\x93NUMPY\1\0v\0", 10) +
      "{'descr': [('node', '<i8'), (\"s\", '<f8'), ], 'fortran_order': False, 'shape': (2,), }"));
  const std::int64_t rows[] = {-3, std::bit_cast<std::int64_t>(0.5), 4, std::bit_cast<std::int64_t>(2.0)};
  CHECK(std::memcmp(array.data() + 128, rows, sizeof rows) == 0);
  CHECK_THAT(written(table, large, "t.npy"), mentions("'<u8'"));
  CHECK(written(table, named({"é", "ab"}), "t.npy").substr(128, 8) == std::string("\xe9\0\0\0\0\0\0\0", 8));
}

TEST_CASE("numbers read back exactly, in order, on any number of threads") {
  std::mt19937_64 random(7);
  Table table{{}, {{"x", {}}}};
  while (table.rows() < 20'000)
    table.columns[0].values.push_back(
        std::ldexp(static_cast<double>(random()), static_cast<int>(random() % 200) - 150));
  const TempFolder folder;
  Output(folder.path("t")).write(table, with_threads(3));
  const std::string text = read_file(folder.path("t"));
  std::string_view rest = text;
  CHECK(take_line(rest) == "x");
  std::vector<double> read;
  while (!rest.empty()) read.push_back(std::strtod(std::string(take_line(rest)).c_str(), nullptr));
  CHECK((read == table["x"]));
}

TEST_CASE("Common Crawl's ranks are sorted by harmonic centrality, ties by id") {
  const Table table{{{2, 1, 0}}, {{"pagerank", {0.5, 0.25, 0.25}}, {"harmonic", {1, 2.5, 1}}}};
  const Graph graph = named({"com.a", "com.b", "org.c"});
  CHECK(written(table, graph, "ranks", "commoncrawl") ==
        "#harmonicc_pos\t#harmonicc_val\t#pr_pos\t#pr_val\t#host_rev\n1\t2.5\t3\t0.25\tcom.b\n2\t1\t2\t0."
        "25\tcom.a\n3\t1\t1\t0.5\torg.c\n");
  CHECK_THROWS_WITH(written({{}, {{"harmonic", {1}}}}, graph, "ranks", "commoncrawl"),
                    mentions("`measures` harmonic,pagerank"));
  CHECK_THROWS_AS(written(table, graph, "ranks", "xls"), UsageError);
}

TEST_CASE("an output appears whole or not at all") {
  const TempFolder folder;
  const std::string path = folder.write("out.tsv", "old");
  CHECK_THROWS_WITH(Output(folder.path("absent/out.tsv")), mentions("No such file"));
  CHECK_THROWS_WITH(Output(folder.path()), mentions("Is a directory"));
  { const Output abandoned(path); }

  // A limit on file size stands in for a full disk.
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{1000, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  std::string failure;
  try {
    Output(path).write(std::string(2000, 'x'));
  } catch (const Error& error) {
    failure = error.what();
  }
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  CHECK_THAT(failure, mentions("cannot write " + path));
  CHECK(read_file(path) == "old");
  CHECK(files_in(folder) == 1);

  chmod(path.c_str(), 0600);
  REQUIRE(symlink("out.tsv", folder.path("link").c_str()) == 0);
  Output(folder.path("link")).write("new");
  struct stat status {};
  stat(path.c_str(), &status);
  CHECK(read_file(path) == "new");
  CHECK((status.st_mode & 0777U) == 0600);
  CHECK(files_in(folder) == 2);
}

TEST_CASE("an ending that promises another format or compression is refused") {
  const TempFolder folder;
  for (const char* name : {"r.xlsx", "r.ORC.gz", "r.csv.bz2", "r.xz", "r.zip"}) {
    CAPTURE(name);
    CHECK_THROWS_WITH(Output(folder.path(name)), mentions("end its name with"));
    CHECK_THROWS_WITH(save_graph(named({"a"}), folder.path(name)), mentions("end its name with"));
  }
  CHECK_THROWS_WITH(Output(folder.path("r.xz"), "csv"), mentions(".gz or .zst"));
  CHECK_THROWS_WITH(Output(folder.path("r.parquet.gz")), mentions("end its name with .parquet"));
  CHECK_THROWS_WITH(save_graph(named({"a"}), folder.path("r.parquet")), mentions("cannot be written"));
  CHECK_NOTHROW(Output(folder.path("r.xls"), "tsv"));
}

TEST_CASE("a closed pipe is told apart from other failures") {
  int ends[2] = {};
  REQUIRE(pipe(ends) == 0);
  const Descriptor writing(ends[1]);
  Output output(fmt::format("/dev/fd/{}", ends[1]));
  close(ends[0]);
  const auto handler = std::signal(SIGPIPE, SIG_IGN);
  CHECK_THROWS_AS(output.write("row"), ClosedPipe);
  std::signal(SIGPIPE, handler);
}

}  // namespace hyperball::test
