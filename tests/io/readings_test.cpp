// What is made of a table: the exports of common tools, other shapes, and tables of nodes.
#include "hyperball/structure.hpp"
#include "tests/io/loading.hpp"

namespace hyperball::test {

TEST_CASE("the ends of arcs are found behind indexes, keys and times, and a notice names them") {
  constexpr std::string_view path = "5 6 7 | 5>6 6>7";
  constexpr std::string_view words = "ann bob cy | ann>bob bob>cy";
  static constexpr FileCase cases[] = {
      {",p,q\n0,5,6\n1,6,7\n", "", path, "from 'p' to 'q'"},
      {",0,1\n4,5,6\n9,6,7\n", "", path, "from '0' to '1'"},
      {",Unnamed: 0,p,q\n0,3,5,6\n1,4,6,7\n", "", path, "from 'p' to 'q'"},
      {",who,whom\n0,ann,bob\n1,bob,cy\n", "", words, "from 'who' to 'whom'"},
      {",osmid,u,v\n0,91,5,6\n1,92,6,7\n", "", path, "from 'u' to 'v'"},
      {"edge_id,p,q\n1,5,6\n2,6,7\n", "", path, "from 'p' to 'q'"},
      {"time,p,q\n1700000000,5,6\n1700000009,6,7\n", "", path, "from 'p' to 'q'"},
      {"date,who,whom\n2024-01-01,ann,bob\n2024-01-02,bob,cy\n", "", words, "from 'who' to 'whom'"},
      {"createdAt|Forum1Id|Forum2Id\n1|5|6\n2|6|7\n", "", path, "from 'Forum1Id'"},
      {"~id,~label,~from,~to\ne1,x,ann,bob\ne2,x,bob,cy\n", "", words, "from '~from' to '~to'"},
      {"subject\tpredicate\tobject\nann\tknows\tbob\nbob\tknows\tcy\n", "", words, "to 'object'"},
      {"tail,head\n5,6\n6,7\n", "", path, "from 'tail' to 'head'"},
      {"V1,V2\nann,bob\nbob,cy\n", "", words, "with a header"},
      {"0,1\nann,bob\nbob,cy\n", "", words, "with a header"},
      {"column_1,column_2,column_3\nann,bob,x\nbob,cy,x\n", "", words, "with a header"},
      {"5 => 6\n6 => 7\n", "", path, "from column 1 to column 3"},
      {"u v\nx y\n", "", "u v x y | u>v x>y", "without a header"},
      {"(0, 'a'),(1, 'b')\n", "", "(0, 'a') (1, 'b') | (0, 'a')>(1, 'b')", "comma"},
      {"((0, 1), 2) (3, 4) {}\n", "", "((0, 1), 2) (3, 4) | ((0, 1), 2)>(3, 4)", "space"},
      {"\"a; b\" \"c; d\"\n", "", "a; b c; d | a; b>c; d", "space"},
      {"who:START_ID(A),:END_ID(B)\n1,1\n", "", "A:1 B:1 | A:1>B:1", "written A:ID"},
      {":END_ID(A),:START_ID(A)\n6,5\n7,6\n", "", path, "from ':START_ID(A)'"},
      {"Source;Target;Type\n5;6;undirected\n6;7;Undirected\n", "", "5 6 7 | 5-6 6-7", "direction from 'Type'"},
      {"Source,Target,Type\n5,6,Directed\n6,7,Undirected\n", "", "5 6 7 | 5>6 6>7 7>6", "mixes"},
      {"Source,Target,Type\n5,6,Directed\n6,7,Other\n", "", "", "line 3: the type must be"},
      {"source,target,type\n5,6,friend\n6,7,foe\n", "", path, "with a header"},
  };
  check_cases(cases);
}

TEST_CASE("a first column is not passed over for its name alone") {
  static constexpr FileCase cases[] = {
      {"level_0,level_1,0\n5,6,9\n6,7,8\n", "weighted", "5 6 7 | 5>6:9 6>7:8", "from 'level_0'"},
      {",,0\n5,6,9\n6,7,8\n", "", "5 6 7 | 5>6 6>7", "from column 1 to column 2"},
      {"link_id,next,n\n5,6,9\n5,7,8\n", "", "5 6 7 | 5>6 5>7", "from 'link_id'"},
      {"index,next,count\n5,6,9\n6,7,8\n", "", "5 6 7 | 5>6 6>7", "from 'index'"},
      {"year,cited_year,n\n5,6,9\n6,7,8\n", "", "5 6 7 | 5>6 6>7", "from 'year'"},
      {"employee_id,manager_id\nann,bob\n", "", "ann bob | ann>bob", "with a header"},
      {"season,winner,loser\n1,a,b\n1,b,c\n2,c,a\n", "", "", "'winner' to 'loser' (`columns` 2,3)"},
      {" p q\n0 5 6\n1 6 7\n", "", "", "(`columns` 2,3)"},
      {"\"p\" \"q\" \"n\"\n\"1\" 5 6 9\n", "weighted columns=2,3", "5 6 | 5>6:9", "weights from 'n'"},
      {"9,7,5\n1,5,6\n4,6,7\n12,5,7\n", "", "1 4 5 6 7 9 12 | 1>5 4>6 9>7 12>5", "`columns` 2,3"},
      {"0,1\n0,3\n1,3\n2,3\n", "", "0 1 2 3 | 0>1 0>3 1>3 2>3", "add `header`"},
      {"0,1,2\n0,3,9\n1,3,2\n2,3,3\n", "", "0 1 2 3 | 0>1 0>3 1>3 2>3", "add `header`"},
      {"source,4,5,6\n4,0,1,0\n5,0,0,1\n6,0,0,0\n", "", "4 5 6 | 4>5 5>6", "3 by 3"},
      {"source,5,6,7\n4,2,0,0\n5,0,3,0\n", "", "", "`format` matrix"},
      {",a,b\na,0,#REF!\nb,1,#N/A\n", "", "", "line 2: expected a number"},
  };
  check_cases(cases);
}

TEST_CASE("a weight is never a key or a time, and a guess is named") {
  static constexpr FileCase cases[] = {
      {"u,v,key,osmid,length\n5,6,0,77,2.5\n", "weighted", "5 6 | 5>6:2.5", "weights from 'length'"},
      {"u,v,key,lanes,length\n5,6,0,2,2.5\n", "weighted", "5 6 | 5>6:2.5", "weights from 'length'"},
      {"from,to,kind,rating\n5,6,x,4\n", "weighted", "5 6 | 5>6:4", "weights from 'rating'"},
      {"from,to,time\n5,6,12\n", "weighted", "5 6 | 5>6:12", "weights from 'time'"},
      {":START_ID,:END_ID,year:int,weight:float\n5,6,1999,3\n", "weighted", "5 6 | 5>6:3", "'weight:float'"},
      {"from,to,time\n5,6,1700000000\n", "weighted", "", "no column of weights, only 'time'"},
      {"from,to,year,up,down\n5,6,1999,1,2\n", "weighted", "",
       "'up' (`columns` 1,2,4) or 'down' (`columns` 1,2,5)"},
      {"5 6 1700000000\n", "weighted", "5 6 | 5>6:1700000000", "look like timestamps"},
      {"5 6 2 9\n", "weighted", "5 6 | 5>6:2", "weights from column 3"},
  };
  check_cases(cases);
}

TEST_CASE("a table with several readings is refused with the flag for each") {
  static constexpr FileCase cases[] = {
      {"0,5,6\n1,6,7\n2,7,5\n3,7,8\n", "", "",
       "(`columns` 2,3) or arcs from column 1 to column 2 (`columns` 1,2)"},
      {"1700000000 5 6\n1700000007 6 7\n", "", "", "looks like a time"},
      {"5 binds 6\n6 binds 7\n", "", "", "`columns` 1,3"},
      {"s,p,o\nann,likes,bob\nbob,likes,cy\n", "header", "", "`columns` 1,3"},
      {",p,q\nx,ann,bob\ny,bob,cy\n", "", "", "`columns` 2,3"},
      {"0 1 1 2\n1 0 2 1\n", "", "", "`format` edgeindex"},
      {"5 6 7 8 9 5\n6 7 8 9 5 7\n", "", "", "`format` edgeindex"},
      {"1 2 4\n2 1 3\n3 2 4\n4 1 3\n", "", "", "`format` adjlist"},
      {"1: 2 3\n2: 3\n", "", "", "`format` adjlist"},
      {"1\t2,3\n2\t3\n", "", "", "`format` adjlist"},
      {"1 .5 0\n.5 1 .2\n0 .2 1\n", "", "", "`format` matrix"},
      {"a,b,c\n0,1,1\n0,0,1\n1,0,0\n", "", "", "`format` matrix"},
      {",e1,e2,e3\n0,1,0,1\n1,0,1,1\n2,1,1,0\n3,0,0,1\n", "", "", "`format` matrix"},
      {"1 2 9\n2  7\n3 4 9\n", "", "", "line 2: the row lacks a field"},
      {"1 2 9\n 2 7\n", "", "", "line 2: the row lacks a field"},
      // These only resemble the above.
      {"0 1 2\n1 2 5\n2 3 1\n", "weighted", "0 1 2 3 | 0>1:2 1>2:5 2>3:1", ""},
      {"1  2  9\n2  7\n", "", "1 2 7 | 1>2 2>7", "are ignored"},
      {"1 ash 5\n2 elm 3\n", "weighted", "1 ash 2 elm | 1>ash:5 2>elm:3", "without a header"},
  };
  check_cases(cases);

  std::string rows;
  for (int i = 0; i < 40'000; ++i) rows += "1 2 9\n";
  CHECK_THAT(outcome(rows + "2  7\n").messages, mentions("line 40001: the row lacks"));
}

TEST_CASE("doubtful rows and ids get a notice") {
  static constexpr FileCase cases[] = {
      {"#REF!,3\n3,4\n", "no-header", "#REF! 3 4 | #REF!>3 3>4", "line 1: '#REF!' is read as one node"},
      {"ann,bob\nbob,nan\n", "", "ann bob nan | ann>bob bob>nan", "line 2: 'nan' is read as one node"},
      {"1,2,\"x\n2,3,y\n3,4,z\"\n", "", "1 2 | 1>2", "line 1: a quote opens"},
      {"0\t1\n5\t6\n6\t7\n7\t5\n", "", "0 1 5 6 7 | 0>1 5>6 6>7 7>5", "`header`"},
      {"userId,movieId\n1,2\n2,3\n", "", "1 2 3 | 1>2 2>3", "share some ids"},
      {"1 2\n1 2\n", "", "1 2 | 1>2", "merged 1 repeated arc"},
  };
  check_cases(cases);
  CHECK_THAT(outcome("1 2\n1 2\n").messages, !mentions("loop"));
}

TEST_CASE("matrices, adjacency lists, SIF and edge indexes") {
  constexpr std::string_view named = "a b c | a>b a>c b>c";
  constexpr std::string_view numbered = "0 1 2 | 0>1 0>2 1>2";
  static constexpr FileCase cases[] = {
      {",a,b,c\na,0,1,1\nb,0,0,1\nc,0,0,0\n", "", named, "adjacency matrix, 3 by 3"},
      {"who;a;b;c\na;;1;1\nb;;;1\nc;;;\n", "", named, "adjacency matrix"},
      {"\"a\" \"b\" \"c\"\n\"a\" NA 1 1\n\"b\" 0 NA 1\n\"c\" 0 0 NA\n", "", named, "adjacency matrix"},
      {",0,1,2\n0,0,1,1\n1,0,0,1\n2,0,0,0\n", "", numbered, "adjacency matrix"},
      {",a,b\na,0,2.5\nb,0,0\n", "weighted", "a b | a>b:2.5", "adjacency matrix"},
      {",c,b\na,1,1\nb,1,0\n", "format=matrix", "a b c | a>b a>c b>c", ""},
      {"a,b,c\n0,1,1\n0,0,1\n0,0,0\n", "format=matrix", named, ""},
      {"a,0,1,1\nb,0,0,1\nc,0,0,0\n", "format=matrix", named, ""},
      {"0,1,2\n0,1,1\n0,0,1\n0,0,0\n", "format=matrix", numbered, ""},
      {"0 1 2\n0 0 1\n0 0 0\n", "format=matrix weighted", "0 1 2 | 0>1:1 0>2:2 1>2:1", ""},
      {"0 1\n", "format=matrix", "row:0 column:0 column:1 | row:0>column:1", "bipartite"},
      {",a,b,c\na,0,1,1\nb,0,0,1\n", "format=matrix", "", "cut short"},
      {",a,b,c\na,0,1,1\nb,0,0,1\nc,0,0", "", "", "line 4: the row has 3 fields"},
      {",a,a\na,0,1\na,1,0\n", "", "", "comes twice"},
      {"a b c\nb c\nc\n", "name=g.adjlist", named, "adjacency lists"},
      {"#x.py\n# GMT Mon\n# \n0 1 2\n1 2\n2\n", "", numbered, "adjacency lists"},
      {"0: 1 2\n1: 2\n2:\n", "format=adjlist", numbered, ""},
      {"0\t[1, 2]\n1\t[2]\n2\t[]\n", "format=adjlist", numbered, ""},
      {"#x.py\n# GMT Mon\n# \n0 1\n1 {}\n", "", "", "multiline"},
      {"a pp b c\nb pd c\nd\n", "name=g.sif", "a b c d | a>b a>c b>c", "SIF"},
      {"a a\tbinds to\tb b\n", "format=sif", "a a b b | a a>b b", ""},
      {"a pp b\n", "name=g.sif columns=1,3 no-header delimiter=,", "", "expected two"},
      {"a b\n", "format=sif", "", "line 1: expected a node, a relation"},
      {"0 0 1\n1 2 2\n", "format=edgeindex", numbered, ""},
      {"0,0\n1,2\n.5,3\n", "format=edgeindex weighted", "0 1 2 | 0>1:0.5 0>2:3", ""},
      {"0 0 1\n1 2\n", "format=edgeindex", "", "line 2: the row has 2 fields"},
  };
  check_cases(cases);
}

TEST_CASE("a matrix whose rows are longer than the first look at a file is still recognised", "[slow]") {
  std::string text;
  std::string zeros;
  for (int i = 0; i < 9000; ++i) {
    text += fmt::format(",node{}", i);
    zeros += ",0.000000";
  }
  CHECK_THAT(outcome(text + "\nnode0" + zeros + "\nnode1" + zeros + "\n").messages, mentions("matrix"));
}

TEST_CASE("tables of nodes go by their headers") {
  const TempFolder folder;
  const Graph graph = load_graph({folder.write("g", "0 1\n1 2\n")});
  const auto file = [&](std::string_view text) { return folder.write("side", text); };
  for (const char* text :
       {"score,node\n5,2\n", ",0\n2,5\n", ",0,1\n0,2,5\n", "sep=|\n2|5\n", "id,node,weight\n0,2,5\n",
        "name\tyear\tvalue\n2\t1999\t5\n", "index,vertex,size\n0,2,5\n", "weight,station\n5,2\n",
        "\"node\" \"p\"\n\"1\" 2 5\n"}) {
    CAPTURE(text);
    CHECK(load_preference(file(text), graph) == std::vector<double>{0, 0, 5});
  }
  for (const char* text :
       {",node\n0,2\n", ",0\n0,2\n", "rank,node\n1,2\n", "node,harmonic\n2,1.5\n", ",score\n2,0.5\n"}) {
    CAPTURE(text);
    CHECK(load_nodes(file(text), graph) == std::vector<Node>{2});
  }
  CHECK_THROWS_WITH(load_preference(file("2 ann\n1 bob\n"), graph), mentions("line 1"));
  CHECK_THROWS_WITH(load_preference(file("3 ann\n1 2\n"), graph), mentions("line 1"));
  CHECK_THROWS_WITH(load_preference(file("1;0,5\n2;0,25\n"), graph), mentions("'0,5'"));
  CHECK_THROWS_WITH(load_preference(file(",p,q\n0,2,5\n"), graph), mentions("name their column 'node'"));
  for (const char* text : {"title,id\nAnn,0\nBob,1\n", ",name\n0,Ann\n1,Bob\n", ",id,who\n1,0,Ann\n0,1,Bob\n",
                           ":LABEL,key:ID,name\nX,0,Ann\nX,1,Bob\n", "station,name\n0,Ann\n1,Bob\n"}) {
    CAPTURE(text);
    CHECK(outcome("0 1\n", "labels=" + file(text)).graph == "Ann Bob | Ann>Bob");
  }
}

TEST_CASE("a table of nodes among the parts is refused, and folders of partitions are read") {
  const TempFolder folder;
  const std::string arcs = folder.write("a", "1,2\n2,3\n");
  const std::string names = folder.write("b", "1,ash\n2,elm\n");
  CHECK_THAT(outcome_of_paths({arcs, names}).messages, mentions("`labels`"));
  CHECK_THAT(outcome_of_paths({names, arcs}).messages, mentions("`labels`"));
  CHECK_THAT(outcome_of_paths({arcs, folder.write("nodes.csv", "1,5\n")}).messages, mentions("`labels`"));

  folder.write("years/year=1/part-0", "1,2\n");
  folder.write("years/year=2/part-0", "2,3\n");
  folder.write("years/year=2/part-0~", "8,9\n");
  CHECK(outcome_of_paths({folder.path("years")}).graph == "1 2 3 | 1>2 2>3");
  CHECK_THAT(outcome_of_paths({folder.path("years")}).messages, mentions("'year' is in the names"));
  for (const char* name : {"k/out.x", "k/meta.x", "k/ent.x.name"})
    folder.write(name, name[2] == 'o' ? "1 2\n" : "a b\n");
  CHECK(outcome_of_paths({folder.path("k")}).graph == "1 2 | 1>2");
  folder.write("by/src=1/part-0", "2,7\n");
  CHECK_THAT(outcome_of_paths({folder.path("by")}).messages, mentions("with a header"));
  folder.write("years/_delta_log/0.json", "");
  CHECK_THAT(outcome_of_paths({folder.path("years")}).messages, mentions("Delta Lake"));
}

TEST_CASE("info says what was made of a table") {
  const TempFolder folder;
  CHECK(info(load_graph({folder.write("g", ",u,v\n0,5,6\n")})).read_as ==
        "edge list, comma-separated with a header row, with arcs from 'u' to 'v'");
}

}  // namespace hyperball::test
