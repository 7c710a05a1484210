// The formats that have a header or a grammar, each found by its content.
#include "host/io/bytes/limits.hpp"
#include "hyperball/generate.hpp"
#include "tests/io/loading.hpp"

namespace hyperball::test {

TEST_CASE("Matrix Market") {
  static constexpr FileCase cases[] = {
      {"%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n", "", "1 2 3 | 1>2", ""},
      {"%MatrixMarket MATRIX Coordinate Real Symmetric\r\n% c\r\n\r\n3 3 2\r\n2 1 .5\r\n3 3 2\r\n", "weighted",
       "1 2 3 | 1-2:0.5 3-3:2", "1 self-loop"},
      {"%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 -4\n", "", "1 2 | 1-2", "ignored"},
      {"%%MatrixMarket matrix coordinate complex hermitian\n2 2 1\n2 1 1 -1\n", "", "1 2 | 1-2", ""},
      {"%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 2\n", "",
       "row:1 column:1 column:2 | row:1>column:2", "bipartite"},
      {"%%MatrixMarket matrix array real general\n2 2\n0\n3\n0\n0\n", "weighted", "1 2 | 2>1:3", ""},
      {"%%MatrixMarket matrix array integer symmetric\n3 3\n0 0 1\n0 2\n0\n", "weighted", "1 2 3 | 1-3:1 2-3:2",
       ""},
      {"%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n0\n2\n", "weighted", "1 2 3 | 1-2:1 2-3:2",
       ""},
      {"%%MatrixMarket matrix array real general\n2 2\n0\n3\n", "", "",
       "announces 4 entries, but the file has 2"},
      {"%%MatrixMarket matrix coordinate pattern general\n3 3 3000000000\n1 2\n2 3\n", "", "",
       "line 2: this line announces 3000000000 entries, but the file has 2"},
      {"%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n2 3\n", "", "", "the file has 2"},
      {"%%MatrixMarket matrix coordinate pattern general\n2000000000 2000000000 1\n1 2\n", "", "", "`memory`"},
      {"%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n0 1\n", "", "",
       "line 4: '0' is not a row"},
      {"%%MatrixMarket matrix coordinate pattern general\n3 2 1\n1 3\n", "", "", "'3' is not a column"},
      {"%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2\n", "", "", "line 3: the banner says real"},
      {"%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 -1\n", "weighted", "", "line 3: the weight"},
      {"%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n", "weighted", "", "has no arc weights"},
      {"%%MatrixMarket matrix coordinate pattern symmetric\n3 2 0\n", "", "", "must be square"},
      {"%%MatrixMarket matrix coordinate pattern upper\n", "", "", "'upper'"},
      {"%%MatrixMarket matrix coordinate unsigned-integer general\n2 2 1\n1 2 7\n", "weighted", "1 2 | 1>2:7",
       ""},
      {"%%MatrixMarket matrix coordinate integer general\n% 3 3 2\n3 2 1\n1 2 5\n", "", "",
       "line 2: the size line"},
      {"%%MatrixMarket matrix coordinate pattern general\n% 3 3 1\n1 2\n", "", "",
       "if line 2 is the size line"},
      {"%%MatrixMarket matrix coordinate pattern general\n% 2 2 1\n2 2 1\n1 2\n", "", "1 2 | 1>2", ""},
      {"3 3 1\n1 2\n", "name=g.mtx", "", "expected a banner"},
  };
  check_cases(cases);
}

TEST_CASE("METIS") {
  static constexpr FileCase cases[] = {
      {"3 1\n3\n\n1\n", "", "1 2 3 | 1-3", ""},
      {"2 1 011\n5 2 7\n6 1 7\n", "weighted name=g.graph", "1 2 | 1-2:7", ""},
      {"2 1 011\n5 2 7\n6 1 7\n", "weighted", "1 2 | 1-2:7", ""},
      {"% c\n2 1 110 2\n9 5 5 2\n% c\n9 6 6 1\n\n\n", "", "1 2 | 1-2", ""},
      {"3 1\r2\r1\r", "", "1 2 3 | 1-2", ""},
      {"3 0\n\n\n\n", "", "1 2 3 |", ""},
      {"3 3\n2 3\n1 3\n1 2\n", "name=g.graph", "1 2 3 | 1-2 1-3 2-3", ""},
      {"3 3\n2 3\n1 3\n1 2\n", "", "", "`format` edgelist or `format` metis"},
      {"3 3\n2 3\n1 3\n1 2\n", "format=edgelist", "1 2 3 | 1>2 1>3 2>3 3>3", "self-loop"},
      {"1 2\n2 3\n", "name=g.graph", "1 2 3 | 1>2 2>3", ""},
      {"4 3\n2\n1 3\n", "name=g.graph", "", "announces 4 nodes, but the file is cut short after 2"},
      {"4 3\n2\n1 3\n", "", "", "cut short"},
      {"3 2\n3\n\n1\n", "name=g.graph", "", "announces 2 edges"},
      {"3 1\n3\n\n2\n", "name=g.graph", "", "an edge of node 1"},
      {"2 1 1\n2 3\n1 4\n", "weighted name=g.graph", "", "not listed alike"},
      {"2 1\n2\n3\n", "name=g.graph", "", "line 3: '3' is not a node"},
      {"2 1\n2\n1\n1\n", "name=g.graph", "", "line 4: there are more"},
      {"2 1 1\n2 3\n1\n", "name=g.graph", "", "line 3: the header announces edge weights"},
      {"4000000000 1\n2\n1\n", "format=metis", "", "cut short"},
  };
  check_cases(cases);
}

TEST_CASE("DIMACS and Pajek") {
  static constexpr FileCase cases[] = {
      {"c road\np sp 3 2\nc x\na 1 2 7\na 2 1 8\n", "weighted", "1 2 3 | 1>2:7 2>1:8", ""},
      {"p edge 3 1\nn 1 5\ne 3 1\nc end\n", "", "1 2 3 | 1-3", ""},
      {"p edge 2 1\ne 1 2\ne 2 1\n", "", "1 2 | 1-2", "1 repeated"},
      {"p sp 3 2\na 1 2 7\n", "", "", "announces 2 arcs, but the file has 1"},
      {"p sp 3 2\na 1 2 7\na 2 3\n", "", "", "line 3: the weight is missing"},
      {"p sp 3 1\na 1 4 7\n", "", "", "line 2: '4' is not a node"},
      {"p edge 3 1\na 1 2\n", "", "", "line 2"},
      {"p cnf 3 1\n1 2 0\n", "", "", "'cnf' is not supported"},
      {"c a\np q\n", "", "c a p q | c>a p>q", "without a header"},
      {"*Vertices 3\n*Arcs :1 \"a\"\n1 2\n*Arcs :2 \"b\"\n2 3\n", "", "1 2 3 | 1>2 2>3", ""},
      {"% c\n*Network n\n*vertices 3\n1 \"A a\" 0.1 0.2\n3 c\n*Arcs\n*edges\n1 2 2.5 c Red\n2 3 c Blue\n",
       "weighted attribute=label", "A a 2 c | A a-2:2.5 2-c:1", "no name is given for 1 node"},
      {"*Vertices 3\n*Arcslist\n1 2 3\n*Edgeslist\n2 3\n", "", "1 2 3 | 1>2 1>3 2>3 3>2",
       "mixes arcs with 1 edge"},
      {"*Vertices 2\n*Matrix\n0 2\n0 0\n*Partition p\n*Vertices 2\n7\n7\n", "weighted", "1 2 | 1>2:2", ""},
      {"*Vertices 3 1\n*Matrix\n0 1\n", "weighted", "1 2 3 | 1-3:1", ""},
      {"*Vertices 2\n*Matrix\n0 2\n0\n", "", "", "announces 4 matrix entries"},
      {"*Vertices 2\n*Arcs\n1 3\n", "", "", "line 3: '3' is not a node"},
      {"*Vertices 2\n*Arcs\n1", "", "", "line 3: a node number is missing"},
      {"Two towns\n*Vertices 2\n1 2\n2 1\n*Arcs\n1 2\n", "", "1 2 | 1>2", "`label_attribute` label"},
      {"*Vertices 2\n*Vertices 2\n", "", "", "second network"},
      {"*Vertices 4000000000\n", "", "", "`memory`"},
  };
  check_cases(cases);
}

TEST_CASE("GML") {
  static constexpr FileCase cases[] = {
      {"graph [ node [ id 1 ] node [ id 2 ] node [ id 0 ] edge [ source 1 target 2 ] edge [ source 1 target 2 "
       "] ]",
       "", "0 1 2 | 1-2", "merged 1 repeated arc"},
      {"Creator \"x ]\"\n# c\ngraph\n[\n edge [ source \"b\" target \"a\" value 2 graphics [ source 9 ] ]\n "
       "node [ id \"a\" ] node [ id \"b\" ] directed 1 ]",
       "weighted", "b a | b>a:2", ""},
      {"graph[node[id 0 label \"&#233; &amp; &x;\"]node[id 1 label \"b\"]edge[source 0 target 1]]",
       "attribute=label", "é & &x; b | é & &x;-b", ""},
      {"graph[node[id 0 label \"&Aring;&yuml;\"]]", "attribute=label", "Åÿ |", ""},
      {"graph[node[id 0 label \"1\"]]", "", "0 |", "such as '0' for the one labelled '1'"},
      {"graph[node[id 0]node[id 1]node[id 2]edge[source 0 target 1 directed 0]edge[source 1 target 2]directed "
       "1]",
       "", "0 1 2 | 0>1 1>0 1>2", "mixes"},
      {"graph [ node [ id 0 ] ]", "attribute=name", "", "has the attribute 'name'"},
      {"graph [\nnode [ id 0 ]\nedge [ source 0 target 1 ] ]", "", "", "line 3: an edge names the node '1'"},
      {"graph [\nnode [ id 0 ]\r\nnode [ id 0 ] ]", "", "", "line 3: two nodes"},
      {"graph [\nnode [ id 0 ]\nedge [ source 0 ] ]", "", "", "line 3: the edge has no target"},
      {"graph [\nnode [ id 0 ]\n", "", "", "cut short"},
      {"graph [\nnode [ label \"a ] ]", "", "", "line 2: a quote opens"},
      {"graph [ node [ id 0 ] ] graph [ ]", "", "", "second graph"},
  };
  check_cases(cases);
  std::string deep = "graph [ ";
  for (std::size_t i = 0; i < 100'000; ++i) deep += "a [ ";
  CHECK_THAT(outcome(deep).messages, mentions("nested deeper"));
}

TEST_CASE("GraphML") {
  static constexpr FileCase cases[] = {
      {"<graphml><graph edgedefault='undirected'><node id='b'/><node id='a&amp;'/><node id='c'/><edge "
       "source='a&amp;' target='b'/></graph></graphml>",
       "", "b a& c | b-a&", ""},
      {"\n<?xml version='1.0'?><g:graphml xmlns:g='http://graphml.graphdrawing.org/xmlns'><g:graph "
       "edgedefault='directed'><g:edge source='2' target='1'/><g:node id='1'/><g:node "
       "id='2'/></g:graph></g:graphml>",
       "", "1 2 | 2>1", ""},
      {"<graphml xmlns='http://graphml.graphdrawing.org/xmlns'><key id='w' for='edge' "
       "attr.name='weight'><default>3</default></key><key id='n' for='node' attr.name='name'/><graph "
       "edgedefault='directed'><node id='0'><data key='n'>x</data></node><node id='1'><data "
       "key='n'>y</data><data key='z'><node id='no'/></data></node><edge source='0' target='1'/><edge "
       "source='1' target='0'><data key='w'>\n 2 </data></edge></graph></graphml>",
       "weighted attribute=name", "x y | x>y:3 y>x:2", ""},
      {"<graphml><graph edgedefault='directed'><node id='a'><graph edgedefault='directed'><node "
       "id='b'/></graph></node><node id='c'/><edge source='a' target='b' directed='false'/><edge source='b' "
       "target='c'/></graph></graphml>",
       "", "a b c | a>b b>a b>c", "mixes"},
      {"<?xml version='1.0' encoding='windows-1252'?><graphml><graph><node id='\x80'/></graph></graphml>", "",
       "€ |", ""},
      {"<graphml><graph><edge source='a' target='b'/></graph></graphml>", "", "a b | a>b", "does not declare"},
      {"<!DOCTYPE g [<!ENTITY a 'aaaa'>]><graphml><graph><node id='&a;'/></graph></graphml>", "", "",
       "DOCTYPE"},
      {"<graphml><graph>\n<node id='a'/>", "", "", "line 2: the XML is cut short"},
      {"<graphml><graph>\n<node/></graph></graphml>", "", "", "line 2: the <node> has no id"},
      {"<graphml><graph>\n<node id='\xe9'/></graph></graphml>", "", "", "save it as UTF-8"},
      {"<graphml><graph><hyperedge/></graph></graphml>", "", "", "hyperedges"},
      {"<graphml><graph/><graph/></graphml>", "", "", "second graph"},
      {"<?xml version='1.0'?><osm/>", "", "", "not GraphML"},
  };
  check_cases(cases);
  std::string deep = "<graphml>";
  for (std::size_t i = 0; i < limits::nesting; ++i) deep += "<a>";
  CHECK_THAT(outcome(deep).messages, mentions("nested deeper"));
}

TEST_CASE("GEXF") {
  static constexpr FileCase cases[] = {
      {"<gexf><graph><nodes><node id='a'/><node id='b'/><node id='c'/></nodes><edges><edge source='b' "
       "target='a' "
       "weight='2'/></edges></graph></gexf>",
       "weighted", "a b c | a-b:2", ""},
      {"<?xml version='1.0' encoding='UTF_8'?><!-- <graphml> --><gexf><graph "
       "defaultedgetype='directed'><nodes><node id='0' "
       "label='é'><nodes><node id='1' label='y'/></nodes></node></nodes><edges><edge source='0' target='1' "
       "type='mutual'/>"
       "<edge source='1' target='1'/></edges></graph></gexf>",
       "attribute=label", "é y | é>y y>é y>y", "mixes"},
      {"<gexf><graph><attributes class='node'><attribute id='0' title='City'/></attributes><attributes "
       "class='edge'>"
       "<attribute id='0' title='Weight'/></attributes><nodes><node id='a'><attvalues><attvalue for='0' "
       "value='Ulm'/>"
       "</attvalues></node></nodes><edges><edge source='a' target='b'><attvalues><attvalue for='0' "
       "value='3'/></attvalues>"
       "</edge></edges></graph></gexf>",
       "weighted attribute=city", "Ulm b | Ulm-b:3", "does not declare"},
      {"<gexf><graph mode='dynamic'><edges><edge source='a' target='b'><attvalues><attvalue for='weight' "
       "value='1'/>"
       "<attvalue for='weight' value='2'/></attvalues></edge></edges></graph></gexf>",
       "weighted", "", "changes with time"},
      {"<gexf><graph><nodes><node id='0' label='x'/></nodes></graph></gexf>", "", "0 |",
       "`label_attribute` label"},
      {"<gexf><graph><edge source='a' target='b'/></graph></gexf>", "", "", "lies outside"},
      {"<gexf><graph defaultedgetype='both'/></gexf>", "", "", "not 'both'"},
      {"<gexf><graph><nodes>\n<node id='a'/>", "", "", "line 2: the XML is cut short"},
  };
  check_cases(cases);
}

TEST_CASE("TNTP") {
  static constexpr FileCase cases[] = {
      {"<NUMBER OF NODES> 3\t\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n\n~ \tInit node \tTerm node \tCapacity "
       "\tLength \t;\n"
       "\t2\t1\t900\t4;\n",
       "weighted columns=1,2,Length", "1 2 3 | 2>1:4", ""},
      {"<NUMBER OF NODES> 2\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n70 80 9 ;\n",
       "weighted", "70 80 | 70>80:9", "zones 1 to 1"},
      {"<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n1 2 ;\n", "", "", "announces 2 links"},
      {"<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n", "", "", "name the network file"},
      {"Node X Y ;\n1 5 7 ;\n", "name=a_node.tntp", "", "<END OF METADATA>"},
  };
  check_cases(cases);
}

TEST_CASE("a known format that is not read is named") {
  using namespace std::string_view_literals;
  static constexpr FileCase cases[] = {
      {"/* a\nb */\nstrict digraph\n{\na -> b\n}", "", "", "DOT"},
      {"nodedef>name VARCHAR\na\n", "", "", "GDF"},
      {"DL n=2\ndata:\n", "", "", "UCINET"},
      {"1 a\n2 b\n#\n1 2\n", "name=g.tgf", "", "TGF"},
      {"\x89HDF\r\n\x1a\n", "", "", "HDF5"},
      {"MATLAB 5.0 MAT-file", "", "", "loadmat"},
      {"SQLite format 3\0"sv, "", "", "SQLite"},
      {"graph theory {}\n", "", "graph theory | graph>theory", "without a header"},
  };
  check_cases(cases);
}

TEST_CASE("generated and public graphs open with their counts, under a name that tells nothing") {
  const TempFolder folder;
  for (const GraphFormat format :
       {graph_formats::edge_list, graph_formats::metis, graph_formats::matrix_market}) {
    generate_file(Grid{70}, folder.path("graph"), format);
    const Graph grid = load_graph({folder.path("graph")});
    CHECK(std::tuple(grid.nodes(), grid.arcs(), grid.directed()) == std::tuple(70 * 70, 4 * 70 * 69, false));
  }
}

TEST_CASE("public graphs have their published sizes") {
  if (!have_data()) return;
  const TempFolder folder;
  // Arcs include loops here, and an edge counts twice.
  const std::tuple<const char*, Node, std::uint64_t, bool> graphs[] = {
      {"wiki-Vote.txt", 7115, 103'689, true},
      {"astro-ph.graph", 16'706, 2 * 121'251, false},
      {"PGPgiantcompo.graph", 10'680, 2 * 24'316, false},
      {"power.graph", 4941, 2 * 6594, false},
      {"polblogs.graph", 1490, 2 * 16'715, false},
      {"karate.graph", 34, 2 * 78, false},
      {"lesmis.graph", 77, 2 * 254, false},
      {"tiny_03.graph", 7, 2 * 11, false},
      {"foodweb-baydry.konect", 128, 2137, true},
      {"chesapeake.mtx", 39, 2 * 170, false},
      {"Ragusa16.mtx", 24, 81, true},
      {"jazz2_directed.gml", 5, 4, true}};
  for (const auto& [name, nodes, arcs, directed] : graphs) {
    CAPTURE(name);
    const Graph graph = load_graph({folder.write("graph", read_file(data_path(name)))});
    CHECK(std::tuple(graph.nodes(), graph.arcs() + graph.data().self_loops, graph.directed()) ==
          std::tuple(nodes, arcs, directed));
  }
}

}  // namespace hyperball::test
