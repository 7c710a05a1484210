// The ways in which the same text can reach us: encodings, compression, pipes, parts, and files beside it.
#include <unistd.h>

#include "host/io/bytes/encodings.hpp"
#include "hyperball/error.hpp"
#include "tests/io/loading.hpp"

namespace hyperball::test {
namespace {

std::string widened(std::string_view text, unsigned width, bool big_endian) {
  std::string bytes;
  const auto put = [&](char32_t unit) {
    for (unsigned i = 0; i < width; ++i)
      bytes += static_cast<char>(unit >> (8 * (big_endian ? width - 1 - i : i)));
  };
  while (!text.empty()) {
    const char32_t code = take_character(text);
    if (width == 2 && code > 0xffff) put(0xd7c0 + (code >> 10U));
    put(width == 2 && code > 0xffff ? 0xdc00 + (code & 0x3ffU) : code);
  }
  return bytes;
}

std::string replaced(std::string_view text, char from, std::string_view to) {
  std::string result;
  for (const char c : text) result += c == from ? to : std::string_view(&c, 1);
  return result;
}

}  // namespace

TEST_CASE("every format gives the same graph however its text is saved") {
  const std::string clean_files[] = {
      "from,to\nZoë,𝄞\n𝄞,李\n",
      "# c\n0 3\n1 2\n",
      "3 1\n3\n\n1\n",
      "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n",
      "p sp 2 1\na 1 2 3\n",
      "*Vertices 2\n*Edges\n1 2\n",
      "graph [\nnode [ id \"é\" ]\n]\n",
      "<?xml version='1.0' encoding='UTF-8'?>\n<graphml><graph><node id='é'/></graph></graphml>\n"};
  const std::string mark = "\xef\xbb\xbf";
  for (const std::string& clean : clean_files) {
    const std::string expected = outcome(clean).graph;
    REQUIRE(!expected.empty());
    const std::string half = clean.substr(0, clean.size() / 2);
    const std::string rest = clean.substr(half.size());
    const std::string variants[] = {mark + clean,
                                    replaced(clean, '\n', "\r\n"),
                                    replaced(clean, '\n', "\r"),
                                    clean.substr(0, clean.size() - 1),
                                    clean + "\n\n",
                                    widened(mark + clean, 2, false),
                                    widened(mark + clean, 2, true),
                                    widened(clean, 2, false),
                                    widened(mark + clean, 4, false),
                                    widened(clean, 4, true),
                                    compressed(widened(mark + clean, 2, false), "gz"),
                                    compressed(half, "gz") + compressed(rest, "gz") + std::string(9, '\0'),
                                    compressed(half, "zst") + compressed(rest, "zst")};
    for (const std::string& variant : variants) {
      const Outcome found = outcome(variant);
      CAPTURE(clean, &variant - variants, found.messages);
      CHECK(found.graph == expected);
    }
  }
}

TEST_CASE("compressed or wide text that is cut short or damaged is an error") {
  const std::string text = "0 3\n1 2\n2 3\n";
  for (const char* ending : {"gz", "zst"}) {
    std::string bytes = compressed(text, ending);
    CHECK(outcome(bytes).graph == "0 1 2 3 | 0>3 1>2 2>3");
    for (std::size_t length = 4; length < bytes.size(); ++length) {
      CAPTURE(ending, length);
      CHECK_THAT(outcome(bytes.substr(0, length)).messages, mentions("cut short"));
    }
    bytes[bytes.size() - 6] ^= 1;
    CHECK_THAT(outcome(bytes).messages, mentions("compress the file again"));
  }
  CHECK_THAT(outcome(widened(text, 2, false).substr(0, 9)).messages, mentions("middle of a character"));
  CHECK_THAT(outcome(widened(text, 2, true) + "\xdc\x01").messages, mentions("does not exist"));
}

TEST_CASE("a graph can come through a pipe") {
  int ends[2] = {};
  REQUIRE(pipe(ends) == 0);
  const std::string bytes = compressed("3 1\n3\n\n1\n", "gz");
  REQUIRE(write(ends[1], bytes.data(), bytes.size()) == static_cast<ssize_t>(bytes.size()));
  close(ends[1]);
  const int saved = dup(STDIN_FILENO);
  dup2(ends[0], STDIN_FILENO);
  const Outcome found = outcome_of_paths({"-"});
  dup2(saved, STDIN_FILENO);
  close(saved);
  close(ends[0]);
  CHECK(found.graph == "1 2 3 | 1-3");
}

TEST_CASE("parts and folders read as one file") {
  const TempFolder folder;
  CHECK(outcome_of_paths({folder.write("a", "0 1"), folder.write("b", "1 2")}).graph == "0 1 2 | 0>1 1>2");

  folder.write("parts/part-9.csv", "to,from\nb,a\n");
  folder.write("parts/part-10.csv.gz", compressed("to,from\nc,b\n", "gz"));
  folder.write("parts/part-11.csv", "");
  folder.write("parts/part-12.csv", "d,c\n");
  folder.write("parts/_SUCCESS", "x");
  folder.write("parts/.part-9.crc", "x");
  CHECK(outcome_of_paths({folder.path("parts")}).graph == "a b c d | a>b b>c c>d");

  CHECK_THAT(outcome_of_paths({folder.path("a"), folder.write("c", "1 2\n3\n")}).messages,
             mentions("/c, line 2"));
  CHECK_THAT(outcome_of_paths({folder.path("a"), folder.write("d", "*Vertices 1")}).messages,
             mentions("only edge lists"));
  CHECK_THAT(outcome_of_paths({folder.path()}).messages, mentions("holds the folder 'parts'"));
  CHECK_THAT(outcome_of_paths({folder.path("absent")}).messages, mentions("absent: No such file"));
}

TEST_CASE("a later part keeps its first arc, and a table of nodes is no part") {
  const struct {
    std::string_view first, second, graph, message;
  } cases[] = {
      {"source,target,w\na,b,1\n", "c,d,NA\nx,y,2\n", "a b c d x y | a>b c>d x>y", ""},
      {"a,b,1\n", "c,d,unknown\nd,a,2\n", "a b c d | a>b c>d d>a", ""},
      {"source,target\n1,2\n", "target,source\n3,2\n", "1 2 3 | 1>2 2>3", ""},
      {"source,target\n1,2\n", "id,name\n1,Ann\n2,Bob\n", "", "`labels`"},
      {"source,target\n1,2\n", "Id,Label\n1,Ann\n2,Bob\n", "", "`labels`"},
      {"id,name\n1,Ann\n2,Bob\n", "source,target\n1,2\n", "", "`labels`"},
  };
  const TempFolder folder;
  for (const auto& [first, second, graph, message] : cases) {
    const Outcome found = outcome_of_paths({folder.write("1.csv", first), folder.write("2.csv", second)});
    INFO(first << second << found.messages);
    CHECK((found.graph == graph && found.messages.find(message) != std::string::npos));
  }
}

TEST_CASE("a list of names is read whole or refused") {
  constexpr std::string_view named = "Ann Bob | Ann>Bob";
  static constexpr FileCase cases[] = {
      {"index,title\n1,Ann\n2,Bob\n", "", named, ""},
      {"key\twho\n1\tAnn\n2\tBob\n", "", named, ""},
      {"id,group,name\n1,x,Ann\n2,x,Bob\n", "", named, "names from 'name'"},
      {"1,\"Li, Ann\"\n2,Bob\n", "", "Li, Ann Bob | Li, Ann>Bob", ""},
      {"Ann\t1\nBob\t2\n", "", "", "put the ids first"},
      {"1,Smith, Ann\n2,Bob\n", "", "", "line 1: expected an id and a name"},
      {"1\t\"Weird\n2\t12\"\n", "", "", "line 1: a quote opens"},
  };
  const TempFolder folder;
  for (const FileCase& row : cases) {
    const std::string words = "labels=" + folder.write("names", row.content);
    const FileCase arcs[] = {{"1 2\n", words, row.graph, row.message}};
    INFO(row.content);
    check_cases(arcs);
  }
}

TEST_CASE("Common Crawl's vertex parts name the nodes, isolated ones too") {
  const TempFolder folder;
  folder.write("vertices/0.txt.gz", compressed("0\tcom.a\t3\n1\tcom.b\t1\n", "gz"));
  folder.write("vertices/1.txt.gz", compressed("2\torg.c\t1\n", "gz"));
  const std::string labels = "labels=" + folder.path("vertices");
  CHECK(outcome("2\t0\n", labels).graph == "com.a com.b org.c | org.c>com.a");
  CHECK_THAT(outcome("2\t7\n", labels).messages, mentions("no name is given for 1 node"));
  CHECK_THAT(outcome("*Vertices 2\n", labels).messages, mentions("the id '0', which is not a node"));
  CHECK_THAT(outcome("0 1\n", "labels=" + folder.write("twice", "0\ta\n0\tb\n")).messages,
             mentions("two names"));
  CHECK_THAT(outcome("0 1\n", "labels=" + folder.write("short", "0\ta\n1\n")).messages, mentions("line 2"));
}

TEST_CASE("files of nodes, node weights and preferences go by the graph's ids") {
  const TempFolder folder;
  const Graph graph = load_graph({folder.write("g", "New York,b\nb,007\n")});
  const auto file = [&](std::string_view text) { return folder.write("side", text); };
  CHECK(load_nodes(file("# c\n007\r\nNew York\n"), graph) == std::vector<Node>{2, 0});
  CHECK(load_nodes(file("node\tharmonic\nb\t1.5\n"), graph) == std::vector<Node>{1});
  CHECK(load_node_weights(file("id,size\nNew York,5\n007,0.0\n"), graph) ==
        std::vector<std::uint64_t>{5, 1, 0});
  CHECK(load_preference(file("b 0.25\n"), graph) == std::vector<double>{0, 0.25, 0});
  CHECK(load_nodes(file("b\n7\n"), graph) == std::vector<Node>{1, 2});
  CHECK_THROWS_WITH(load_nodes(file("b\n70\n"), graph), mentions("line 2: the graph has no node '70'"));
  CHECK_THROWS_WITH(load_nodes(file(""), graph), mentions("no nodes"));
  CHECK_THROWS_WITH(load_node_weights(file("b 1.5\n"), graph), mentions("line 1: a node's weight"));
  CHECK_THROWS_WITH(load_node_weights(file("b 1\nb 2\n"), graph),
                    mentions("line 2: the node 'b' is listed twice"));
  CHECK_THROWS_WITH(load_preference(file("b -1\n"), graph), mentions("line 1: a preference"));
  CHECK_THROWS_WITH(load_preference(file("b,0,5\n"), graph), mentions("decimal point"));
}

TEST_CASE("ids taken for comments and weights that only later parts have get a notice") {
  const TempFolder folder;
  std::string said;
  Context context;
  context.on_notice = [&](std::string_view notice) { said += notice; };
  const Graph tags = load_graph({folder.write("tags.txt", "a #b\nc a\n")});
  load_nodes(folder.write("nodes.txt", "a\n#b\n"), tags, context);
  CHECK_THAT(said, mentions("line 2: lines that start with #"));
  const std::vector<std::string> parts{folder.write("1.txt", "0 1\n"), folder.write("2.txt", "1 2 0.5\n")};
  convert_graph(parts, folder.write("out.tsv", ""), {}, "", context);
  CHECK_THAT(said, mentions("an earlier part has no weights"));
}

}  // namespace hyperball::test
