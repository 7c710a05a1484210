"""The files behind --sources and --demand as people write them, and the typed columns in the results."""

import json
import os
import sys

from harness import CommandTest, library

np = library("numpy")
TRIPS = {("1", "2"): 5, ("2", "3"): 7, ("3", "4"): 0, ("4", "1"): 1.5}


class Tests(CommandTest):
    def weights_in(self, text, graph="1>9 2>9 3>9", columns=""):
        """Each listed node reaches only itself among them."""
        done = self.call("centrality -m reach --sources", self.write("s.csv", text) + columns, self.arcs(graph))
        return [float(line.split("\t")[1]) for line in done.stdout.splitlines()[1:4]], done.stderr

    def test_lists_open_with_or_without_weights(self):
        for text in (
            "1\n3\n",
            "node\n1\n3\n1\n",
            "id,name\n1,Ann\n3,Bo\n",
            ",node\n0,1\n1,3\n",
            "name,id\nAnn,1\nBo,3\n",
        ):
            self.assertEqual(self.weights_in(text)[0], [1, 0, 1], text)
        for text in (
            "1 2.5\n3 4\n",
            "1\t2.5\n3\t4\n",
            "1;2.5\n2;0\n3;4\n",
            "id,name,jobs\n1,A,2.5\n3,B,4\n",
            "weight,node\n2.5,1\n4,3\n",
        ):
            self.assertEqual(self.weights_in(text)[0], [2.5, 0, 4], text)
        self.assertIn("weights from 'year'", self.weights_in("id,year\n1,1999\n")[1])
        self.assertEqual(self.weights_in("id,is_seed\n1,True\n2,False\n3,True\n")[0], [1, 0, 1])
        self.assertEqual(self.weights_in("seeds\n1\n3\n")[0], [1, 0, 1])
        table = "id,lat,lon\n1,2.5,7.5\n3,4.5,8.5\n"
        self.assertEqual(self.weights_in(table, columns=":id")[0], [1, 0, 1])
        self.assertEqual(self.weights_in(table, columns=":lon")[0], [7.5, 0, 8.5])

    def test_ids_in_a_list_may_hold_blanks_and_numbers(self):
        self.write("g.tsv", "Route 66\tOld Harbour\nOld Harbour\tRoute\n")
        for text, reach in (("Route 66\n", 1), ("Route 66\t3\n", 3), ("node,jobs\nRoute 66,2\nOld Harbour,4\n", 6)):
            self.assertEqual(
                self.scores("g.tsv -m reach --sources", self.write("s", text))["reach"]["Old Harbour"], reach
            )

    def test_a_bad_list_names_its_line(self):
        for text, cause in {
            "1\n7\n": "line 2: the graph has no node '7'",
            "1 2\n3 -1\n": "line 2: a node's weight must be a number from 0 up, not '-1'",
            "1 2\n3\n": "line 2: ",
            "1\t2\n3\n": "line 2: a node's weight is missing",
            "id,jobs\n1,2\n3,\n": "line 3: a node's weight is missing",
            "id,jobs\n1,2\n3,NA\n": "line 3: a node's weight is missing",
            "id,jobs\n1,0\n3,0\n": "line 2: this weight and all others are 0",
            "1 2\n1 3\n": "line 2: the node '1' is listed twice",
            "id;jobs\n1;1,5\n2;2,5\n": "line 2: a node's weight must be a number",
            "id,jobs\n1,$5\n": "line 2: a node's weight must be a number",
            "1 2 3\n": "line 1: expected an id and at most one weight",
            "1 inf\n": "line 1: a node's weight must be",
            "node\n1\n3\t5\n": "line 3: this line has more fields than the header",
            "id,lat,lon\n1,2.5,7.5\n3,4.5,8.5\n": "or FILE:id for none",
        }.items():
            with self.subTest(text=text):
                self.refused(1, cause, "centrality --sources", self.write("s", text), self.arcs("1>9 2>9 3>9"))

    def flows_of(self, name):
        done = self.call("centrality -m edge_betweenness --demand", name, self.arcs("1>2 2>3 3>4 4>1"))
        return {tuple(row[:2]): float(row[2]) for row in map(str.split, done.stdout.splitlines()[1:])}, done.stderr

    def test_a_demand_opens_as_a_table_or_a_matrix(self):
        for text in (
            "1 2 5\n2 3 7\n4 1 1.5\n",
            "origin,destination,trips\n1,2,5\n2,3,7\n4,1,1.5\n",
            "o;d;flow\n1;2;5\n2;3;7\n4;1;1.5\n",
            ",trips,destination,origin,mode\n0,5,2,1,car\n1,7,3,2,car\n2,1.5,1,4,bus\n",
            "n,dest,orig\n5,2,1\n7,3,2\n1.5,1,4\n",
            "0 5 0 0\n0 0 7 0\n0 0 0 0\n1.5 0 0 0\n",
            ",4,3,2,1\n4,0,0,0,1.5\n3,0,0,0,0\n2,0,7,0,0\n1,0,0,5,0\n",
            "4,3,2,1\n0,0,0,1.5\n0,0,0,0\n0,7,0,0\n0,0,5,0\n",
            '"4" "3" "2" "1"\n"4" 0 0 0 1.5\n"3" 0 0 0 0\n"2" 0 7 0 0\n"1" 0 0 5 0\n',
            "origin,1,2,3\n1,,5,\n2,,,7\n4,1.5,,\n",
        ):
            self.assertEqual(self.flows_of(self.write("od.csv", text))[0], TRIPS, text)
        self.write("od.csv", "from,to,am,pm\n1,2,9,5\n2,3,9,7\n4,1,9,1.5\n")
        self.assertEqual(self.flows_of("od.csv:pm")[0], TRIPS)
        # Its first row could pass for the ids of the columns.
        bare = self.flows_of(self.write("od.csv", "0 2 3 4\n1 0 5 2\n2 7 0 1\n3 1 1 0\n"))[0]
        self.assertEqual(list(bare.values()), [18, 16, 17, 15])
        if np:
            np.save(self.folder / "od.npy", np.array([[0, 5, 0, 0], [0, 0, 7, 0], [0, 0, 0, 0], [1.5, 0, 0, 0]]))
            self.assertEqual(self.flows_of("od.npy")[0], TRIPS)
        flows, said = self.flows_of(self.write("od.csv", "1 2 2\n2 3 7\n1 2 3\n4 1 1.5\n"))
        self.assertEqual(flows, TRIPS)
        self.assertIn("the amounts of 1 repeat were added", said)

    def test_a_bad_demand_names_its_line(self):
        for text, cause in {
            "1 2 5\n2 7 1\n": "line 2: the graph has no node '7'",
            "1 2 5\n2 3 -1\n": "line 2: an amount must be a number from 0 up",
            "from,to,trips\n1,2,5\n2,3,\n": "line 3: an amount is missing",
            "1 2 0\n2 3 0\n": "line 1: this amount and all others are 0",
            "1 2\n2 3\n": "line 1: expected an origin, a destination and an amount",
            "from,to,trips\n1,2,5,5\n2,3,1\n": "line 2: this line has more fields",
            "from,to,am,pm\n1,2,9,5\n": "name them after the file",
            ",1,2\n1,0,1\n2,1\n": "line 3: expected 2 amounts",
            ",1,9\n1,0,30\n9,5,0\n": "line 1: the graph has no node '9'",
            "zone,1,2,Total\n1,0,3,3\n": "line 1: the graph has no node 'Total'",
            "0 1 0 0 0\n" * 5: "could be a matrix or a table",
            "<END OF METADATA>\nOrigin 1\n2 : 5; 9 : 1;\n": "line 3: the graph has no node '9'",
            "<END OF METADATA>\n2 : 5;\n": "line 2: expected a line such as 'Origin 1'",
        }.items():
            with self.subTest(text=text):
                self.refused(
                    1, cause, "centrality -m betweenness --demand", self.write("od", text), self.arcs("1>2 2>3 3>4")
                )

    def test_a_demand_keeps_to_the_memory_budget(self):
        words = [
            "centrality -m betweenness --memory 8M --demand",
            self.write("od", "1 2 5\n" * 200_000),
            self.arcs("1>2 2>3 3>4"),
        ]
        self.refused(1, "does not fit in 8", *words)

    def test_whole_numbers_ids_and_empty_cells_keep_their_types(self):
        for ids in ((1, 2, 3), ("=a", "b c", "é")):
            self.write("g.tsv", f"source\ttarget\n{ids[0]}\t{ids[1]}\n{ids[2]}\t{ids[1]}\n")
            words = [
                "centrality g.tsv -m nearest,nearest_distance,core,degree --sources",
                self.write("s", f"{ids[0]}\n"),
            ]
            names = ["node", "nearest", "nearest_distance", "core", "degree"]
            rows = [[ids[0], ids[0], 0, 1, 0], [ids[1], ids[0], 1, 1, 2], [ids[2], None, None, 1, 0]]
            expected = [dict(zip(names, row)) for row in rows]
            self.assertEqual(json.loads(self.call(*words, "--output-format json").stdout), expected)
            text = self.call(*words, "--output-format csv").stdout.splitlines()
            self.assertEqual(text[2:], ["2,1,1,1,2", "3,,,1,0"] if ids[0] == 1 else ["b c,'=a,1,1,2", "é,,,1,0"])
            self.call(*words, "-o out.npy")
            if not np:
                continue
            array = np.load(self.folder / "out.npy")
            self.assertEqual(array["nearest"].tolist(), [str(ids[0])] * 2 + [""])
            self.assertEqual([array.dtype[name].kind for name in names[2:]], ["f", "i", "f"])
            if "HYPERBALL_PYARROW" not in os.environ:
                continue
            sys.path.append(os.environ["HYPERBALL_PYARROW"])
            from pyarrow import feather, parquet

            for name, read in (("out.parquet", parquet.read_table), ("out.feather", feather.read_table)):
                self.call(*words, "-o", name)
                table = read(self.folder / name)
                self.assertEqual(table.to_pylist(), expected)
                self.assertEqual([str(kind) for kind in table.schema.types[2:]], ["int64", "int64", "double"])

    def test_the_nearest_rows_come_first_and_empty_ones_last(self):
        words = ["centrality -m nearest_distance --sources", self.write("s", "3\n"), self.arcs("1>3 3>4 4>2")]
        self.assertEqual(self.call(*words, "--top 4").stdout.split("\n")[1:5], ["3\t0", "4\t1", "2\t2", "1\t"])
        bins = self.call(*words, "--histogram").stdout.splitlines()[1:]
        self.assertEqual([line.split("\t")[2] for line in bins], ["1", "1", "1"])
        self.refused(2, "nearest names a node", "centrality -m nearest --histogram --sources s arcs.txt")
