// Edge lists in their many spellings.
#include "host/io/bytes/limits.hpp"
#include "tests/io/loading.hpp"

namespace hyperball::test {

TEST_CASE("ids are labels and come back as written") {
  static constexpr FileCase cases[] = {
      {"310000017 25000003\n", "", "25000003 310000017 | 310000017>25000003", ""},
      {"9007199254740993 9007199254740992\n18446744073709551615 1\n", "",
       "1 9007199254740992 9007199254740993 18446744073709551615 | 9007199254740993>9007199254740992 "
       "18446744073709551615>1",
       ""},
      {"18446744073709551616 0", "", "0 18446744073709551616 | 18446744073709551616>0", ""},
      {"4294967294 4294967295\n4294967296 0", "",
       "0 4294967294 4294967295 4294967296 | 4294967294>4294967295 4294967296>0", ""},
      {"5 -3\n-10 5\n", "", "-10 -3 5 | -10>5 5>-3", ""},
      {"007 7\n7 2\n", "", "2 007 7 | 007>7 7>2", ""},
      {"u#1 v#2\n", "", "u#1 v#2 | u#1>v#2", "space-separated without a header"},
      {"9 2\n2 x\nx 1\n", "", "9 2 x 1 | 9>2 2>x x>1", "without a header"},
      {"1 2\n2 3\nTotal 2\n", "", "1 2 3 Total | 1>2 2>3 Total>2", "line 3: the id 'Total' is not an integer"},
      {"東京\tМосква\n", "", "東京 Москва | 東京>Москва", "tab-separated"},
      {"caf\xe9,b\nb,caf\xc3\xa9\n", "", "café b | café>b b>café", "line 1: text that is not UTF-8"},
      {"a b\n#tag a\n", "", "a b | a>b", "line 2: lines that start with #"},
      {"\"#tag\" \"a b\"\n", "no-header", "#tag a b | #tag>a b", "space-separated"},
      {"\"a\"\"b\",\"c\nd\"\n\"c\nd\",\" e,\"\n", "", "a\"b c\nd  e, | a\"b>c\nd c\nd> e,", "comma"},
      {"\"Al\" Y\t5\" disk\n", "", "\"Al\" Y 5\" disk | \"Al\" Y>5\" disk", "tab"},
      {"<http://a> <http://b>\n", "", "<http://a> <http://b> | <http://a>><http://b>", "space"},
  };
  check_cases(cases);
}

TEST_CASE("delimiters, comments, titles and headers are recognised") {
  constexpr std::string_view path = "0 1 2 | 0>1 1>2";
  constexpr std::string_view words = "a b c | a>b b>c";
  static constexpr FileCase cases[] = {
      {"0 1\n1 2", "", path, ""},
      {"  0 \t 1  \r\n\r\n1\t2\t\r\n", "", path, ""},
      {"0\t1\n1 2\n", "", path, ""},
      {"0\t1\n1\t\t2\n", "", path, ""},
      {"0,1\r1,2\r", "", path, ""},
      {"0; 1;\n;;\n1; 2;\n", "", path, ""},
      {"0|1\n1|2\n\x1a", "", path, ""},
      {"0:1\n1:2\n", "delimiter=:", path, ""},
      {"sep=:\n0:1\n1:2\n", "", path, ""},
      {"\"0\",\"1\"\n\"1\",\"2\"\n", "", path, ""},
      {"# a, b; c\n0 1 # first\n% more\n1 2\n", "", path, ""},
      {"0 1 {}\n1 2 {'weight': 1, 'c': 2}\n", "", path, "weights in column 3 are ignored"},
      {"0 1 0,5\n1 2 1,5\n", "", path, ""},
      {"p,q\n0,1\n1,2\n", "", path, "with a header row, with arcs from 'p' to 'q'"},
      {"source,target\n0,1\nsource,target\n1,2\n", "", path, "header"},
      {"Target,Source\n1,0\n2,1\n", "", path, "from 'Source' to 'Target'"},
      {",from,to\n0,0,1\n1,1,2\n", "", path, "from 'from' to 'to'"},
      {"Export of 2024\n\nsrc;dst\n0;1\n1;2\n", "", path, "below 1 title line"},
      {"My small graph\n0 1\n1 2\n", "", path, "below 1 title line"},
      {"Links,,\nid,x,y\n7,0,1\n8,1,2\n", "columns=x,Y", path, "title"},
      {"7,0,1\n8,1,2\n", "columns=2,3", path, ""},
      {"3 2\n0 1\n1 2\n", "header", path, ""},
      {"3\n0 1\n1 2\n", "header", path, ""},
      {",5,6\n0,0,1\n,5,6\n0,1,2\n", "header columns=2,3", path, ""},
      {"1 2\n0 1\n# so that rows are read one by one\n\"1\" 2\n", "header", path, ""},
      {"from,to\na,b\nb,c\n", "", words, "with a header"},
      {"My links\nSource\tTarget\na\tb\nb\tc\n", "", words, "title"},
      {"who,whom\na,b\nb,c\n", "header", words, "with a header"},
      {"who,whom,since\na,b,1\nb,c,2\n", "", words, "with a header"},
      {"a b {'x': 1, 'y': 2}\nb c {'x': 1, 'y': 2}\n", "", words, "space"},
      {"a;b;0,5\nb;c;1,5\n", "", words, "semicolon"},
      {"from,to\nto,b\n", "no-header", "from to b | from>to to>b", "without a header"},
      {"New York,Los Angeles\n", "", "New York Los Angeles | New York>Los Angeles", "comma"},
  };
  check_cases(cases);
}

TEST_CASE("an edge list that could be misread is refused with the line and the remedy") {
  using namespace std::string_view_literals;
  static constexpr FileCase cases[] = {
      {"", "", "", "is empty"},
      {"# nothing\n\n", "", "", "is empty"},
      {"source,target\n", "", "", "is empty"},
      {"0 1\n1 2\n3", "", "", "line 3: expected two"},
      {"0,1\n\n,2\n", "", "", "line 3: the source (column 1) is empty"},
      {"0\t1\t7\n1\t2\t7\n2\t\t5\n", "", "", "line 3: the target"},
      {"0,1\n1;2\n2,3\n", "", "", "line 2"},
      {"3\n0 1\n1 2\n", "", "", "`header`"},
      {"a,b\nc,\"d\ne,f\n", "", "", "line 2: a quote opens"},
      {"a,b\nc,\"d\ne,\"f\"\n", "", "", "line 2: a quote opens"},
      {"Boston Austin\nNew York Boston\n", "", "", "line 2: 'Boston' follows"},
      {"from,to\nDoe, J,Roe\n", "", "", "line 2: the row has 3 fields"},
      {"Doe, J;Roe, K\nRoe, K;Poe, E\n", "", "", "`delimiter`"},
      {"name,friend\nann,bob\n", "", "", "`header` or `header` = false"},
      {"id,p,q\n0,5,6\n", "", "", "`columns` 2,3"},
      {"10 20 30 40\n20 30\n30 10 40\n", "", "", "`columns` 1,2"},
      {"from,to\n0,1\n", "columns=form,to", "", "did you mean 'from'"},
      {"0,1\n", "columns=1,3", "", "column 3"},
      {"0,1\n", "columns=0,1", "", "counts from 1"},
      {"0,1\n", "columns=1", "", "`columns` takes"},
      {"0 1\n", "format=edgelst", "", "did you mean 'edgelist'"},
      {"0 1\n\0\0\0"sv, "", "", "is not text"},
      {"PK\3\4abc", "", "", "cannot be unpacked"},
      {"{\"nodes\": [], \"links\": []}", "", "", "JSON is not supported"},
      {"digraph G {\na -> b\n}\n", "", "", "Graphviz"},
  };
  check_cases(cases);
}

TEST_CASE("weights, loops, repeats and direction follow the options and the comments") {
  static constexpr FileCase cases[] = {
      {"1 2 1\n2 1 -1\n", "weighted", "", "line 2: the weight '-1' is negative"},
      {"1 2 1\n2 1 nan\n", "weighted", "", "line 2: the weight 'nan'"},
      {"1 2 1\n2 1 1e999\n", "weighted", "", "line 2"},
      {"1 2 1\n2 1\n", "weighted", "", "line 2: the weight is missing"},
      {"1;2;0,5\n", "weighted", "", "decimal point"},
      {"1 2\n", "weighted", "", "no column of weights"},
      {"1 2 1\n2 1 -1\n", "", "1 2 | 1>2 2>1", "weights in column 3 are ignored"},
      {"1 2 0.5\n1 2 +2e0\n2 2 3\n2 2 4\n", "weighted", "1 2 | 1>2:2.5 2>2:7",
       "dropped 2 self-loops and merged 1 repeated arc"},
      {"from,to,year,weight\n1,2,1999,4\n", "weighted", "1 2 | 1>2:4", "header"},
      {"1 2 9 4\n", "weighted columns=2,1,4", "1 2 | 2>1:4", ""},
      {"1 2\n2 1\n3 2\n", "undirected", "1 2 3 | 1-2 2-3", "1 repeated arc"},
      {"% sym unweighted\n% 2 3 3\n1 2 1\n3 2 1\n", "", "1 2 3 | 1-2 2-3", ""},
      {"% asym posweighted\n1 2  1.5\n", "weighted", "1 2 | 1>2:1.5", ""},
      {"% bip unweighted\n1 1\n2 1\n", "", "left:1 right:1 left:2 | left:1-right:1 right:1-left:2",
       "bipartite"},
      {"% asym unweighted\n% 3 3 3\n1 2\n", "", "", "line 2 announces 3 arcs, but there are 1"},
      {"# Undirected graph: x.txt\n# Nodes: 2 Edges: 1\n2\t1\n", "", "1 2 | 1-2", "undirected"},
      {"# Nodes: 3 Edges: 2\n2\t1\n", "", "", "cut short"},
      {"# hyperball edge list, version 1: undirected, 1 rows\n# nodes 3 to 5\n3\t5\n", "", "3 4 5 | 3-5", ""},
      {"# hyperball edge list, version 1: directed, 1 rows\n# node x%20y\n# node to\n# node from\nfrom\tto\n",
       "", "x y to from | from>to", ""},
      {"# hyperball edge list, version 1: directed, 0 rows\n# nodes 0 to 3000000000\n", "", "", "`memory`"},
      {"# hyperball edge list, version 2: directed, 1 rows\n0 1\n", "", "", "later version"},
  };
  check_cases(cases);
}

TEST_CASE("headers are found in comments and by their first words, and arcs are not taken for them") {
  constexpr std::string_view path = "1 2 3 | 1>2 2>3";
  constexpr std::string_view words = "a b c | a>b b>c";
  static constexpr FileCase cases[] = {
      {"# time,source,target\n100,1,2\n101,2,3\n", "", path, "in a comment, with arcs from 'source'"},
      {"# t p q\n100,1,2\n101,2,3\n", "columns=p,q", path, ""},
      {"#target\tsource\n2\t1\n3\t2\n", "", path, "in a comment"},
      {"# target source\n1 2\n2 3\n", "no-header", path, ""},
      {"# FromNodeId\tToNodeId\n1\t2\n2\t3\n", "", path, ""},
      {"# source -> target\n1 2 x\n2 3 x\n", "", path, ""},
      {"# Columns: source target\n1 2 x\n2 3 x\n", "", path, ""},
      {"#ai,#ml\n#ml,a\na,b\nb,c\n", "", words, "line 1: lines that start with #"},
      {"node1,node2\na,b\nb,c\n", "", words, "with a header"},
      {"source_airport,destination_airport\na,b\nb,c\n", "", words, "with a header"},
      {"SOURCE_SUBREDDIT\tTARGET_SUBREDDIT\tPOST\na\tb\tx\nb\tc\ty\n", "", words, "with a header"},
      {"tx_hash,from_address,to_address\nx,a,b\ny,b,c\n", "", words, "from 'from_address'"},
      {"time,user_a,user_b\n9,1,2\n9,2,3\n", "", path, "from 'user_a'"},
      {"p,q,start_time,end_time\n1,2,x,y\n2,3,x,y\n", "", path, "from 'p'"},
      {"p,q,from_city,to_city\n1,2,x,y\n", "", "", "`columns` 3,4"},
      {"node1,node2\nnode2,node3\n", "", "node1 node2 node3 | node1>node2 node2>node3", "without a header"},
      {"v1,v2\nv3,v4\n", "", "v1 v2 v3 v4 | v1>v2 v3>v4", "without a header"},
      {"a,b,NA\nc,d,2\n", "", "a b c d | a>b c>d", "without a header"},
  };
  check_cases(cases);
}

TEST_CASE("what only looks like an edge list is refused, and further columns are not") {
  constexpr std::string_view path = "1 2 3 | 1>2 2>3";
  constexpr std::string_view words = "a b c | a>b b>c";
  static constexpr FileCase cases[] = {
      {"source,target\n1,2.0\n2,3.0\n", "", "", "both '2' and '2.0'"},
      {"1,1.0\n", "format=edgelist", "1 1.0 | 1>1.0", "two nodes"},
      {"1.0,2.0\n", "", "1.0 2.0 | 1.0>2.0", "comma"},
      {"\"from\" \"to\"\n\"7\" 1 2\n\"8\" 2 3\n", "", "", "`columns` 2,3"},
      {"\"from\" \"to\"\n\"7\" 1 2\n\"8\" 2 3\n", "columns=from,to", "", "`columns` 2,3"},
      {"\"from\" \"to\"\n\"7\" 1 2\n\"8\" 2 3\n", "columns=2,3", path, "from 'from' to 'to'"},
      {"\"V1\" \"V2\"\n\"7\" 1 2\n\"8\" 2 3\n", "", "", "`columns` 2,3"},
      {"0,1,1,0\n1,0,0,1\n1,0,0,1\n0,1,1,0\n", "", "", "adjacency matrix"},
      {"0 2.5 1\n2.5 0 0\n1 0 0\n", "", "", "adjacency matrix"},
      {"0 1 1\n1 0 1\n", "weighted", "0 1 | 0>1:1 1>0:1", ""},
      {"Evelyn Jefferson E1 {}\nLaura Mandeville E1 {}\n", "", "", "`columns`"},
      {"a\tpp\tb\nb\tpp\tc\n", "", "", "`columns` 1,3"},
      {"a\tpp\tb\nb\tpp\tc\n", "columns=1,3", words, "column 3"},
      {"a -> b\nb -> c\n", "", words, "from column 1 to column 3"},
      {"ann,bob\nSmith, John,cy\n", "", "", "line 2: 'cy' follows"},
      {"a,b,friend\nb,c,foe\n", "", words, "the first is 'a' to 'b', and column 3 ('friend') is ignored"},
      {"source,target,kind\na,b,c\nb,c,a\n", "", words, "with a header"},
      {"1 2 friend\n2 3 foe\n", "", path, ""},
      {"1,2,2020-01-01\n2,3,2020-01-02\n", "", path, ""},
      {"1 2 {}\n2 3 {'c': 2, 'weight': 0.5, 'd': 1}\n", "weighted", "1 2 3 | 1>2:1 2>3:0.5", ""},
      {"1\t2\t{'weight': np.float64(3.0)}\n", "weighted", "1 2 | 1>2:3", ""},
      {"1 2 {'weight': 'x'}\n", "weighted", "", "not a finite number"},
      {"1 2 {}\n", "weighted", "", "no column of weights"},
      {"*Vertices 2\n*Arcs\n1 2 NA\n", "weighted", "", "line 3: the weight 'NA'"},
      {"# Nodes: 3 Edges: 2\n1 2\n2 3", "", path, "no line break"},
      {"p edge 3 1\ne 1 2", "", "1 2 3 | 1-2", "no line break"},
      {"%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3", "", path, "no line break"},
  };
  check_cases(cases);

  std::string rows;
  for (int i = 0; i < 300; ++i) rows += "ann,bob\n";
  CHECK_THAT(outcome(rows + "Smith, John,cy\n").messages, mentions("line 301: the row has 3 fields"));
}

TEST_CASE("a first row that may count the nodes and arcs gets a notice") {
  std::string rows;
  for (int i = 0; i < 12; ++i) rows += fmt::format("{} {}\n", i, i + 1);
  CHECK_THAT(outcome("13 12\n" + rows).messages, mentions("`header`"));
  CHECK(outcome("13 11\n" + rows).messages.empty());
}

TEST_CASE("blocks join up whatever the thread count, and errors keep their line") {
  // Small ids, then a quoted id that is longer than what is left of its block, then large ids.
  std::string text;
  for (unsigned i = 0; i < 60'000; ++i) text += fmt::format("{},{}\r\n", i * 7 % 1000, i % 999);
  const std::size_t to_block_end = (5U << 17U) - (1U << 16U) - text.size();
  text += "5,\"" + std::string(std::min<std::size_t>(to_block_end, 60'000), '\n') + "x\"\n";
  for (unsigned i = 0; i < 30'000; ++i) text += fmt::format("{}00000000000,\"{}\n1,2\"\n", 1 + i % 50, i % 3);
  const Outcome alone = outcome(text, "", with_threads(1));
  CHECK(alone.graph.starts_with("0 7 1 14 2 "));
  CHECK_THAT(alone.graph, mentions(" 5000000000000>2\n1,2"));
  CHECK((outcome(text, "", with_threads(3)).graph == alone.graph));

  const auto lines = std::count(text.begin(), text.end(), '\n');
  CHECK_THAT(outcome(text + "oops\n" + text + "later\n", "", with_threads(3)).messages,
             mentions(fmt::format("line {}: expected", lines + 1)));
}

TEST_CASE("lines, ids and rows past the limits are refused", "[slow]") {
  const std::string long_id(limits::id_bytes + 1, 'x');
  CHECK_THAT(outcome("a b\nb " + long_id).messages, mentions("line 2: the id"));
  CHECK(outcome("a " + long_id.substr(1)).graph.size() > limits::id_bytes);
  CHECK_THAT(outcome("a,b" + std::string(limits::columns, ',')).messages, mentions("more columns"));
  const std::string long_line(limits::line_bytes + 1, 'x');
  CHECK_THAT(outcome(long_line).messages, mentions("line 1: the line is longer"));
  CHECK_THAT(outcome("1 2\n2 3 " + long_line + "\n").messages, mentions("line 2: the line is longer"));

  Context small;
  small.memory = 1U << 20U;
  CHECK(outcome("310000017 25000003\n", "", small).messages.empty());
  std::string many;
  for (int i = 0; i < 200'000; ++i) many += "1 2\n";
  CHECK_THAT(outcome(many, "", small).messages, mentions("hyperball convert"));
}

}  // namespace hyperball::test
