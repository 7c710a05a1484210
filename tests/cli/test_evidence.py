"""Tables whose columns, shape or direction must be told from their names and values."""

import csv
import io
import json
import random

from harness import CommandTest

GRAPHML = """<graphml>{}<graph edgedefault="directed"><node id="a"/><node id="b"/>
<edge source="a" target="b">{}</edge></graph></graphml>"""
GEXF = """<gexf><graph defaultedgetype="directed"><attributes class="edge">{}</attributes>
<nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b"><attvalues>{}</attvalues></edge></edges>
</graph></gexf>"""


def with_attributes(values):
    """The arc from a to b with these attributes, in each format that has names for them."""
    items = list(enumerate(values.items()))
    yield "g.csv", f"source,target,{','.join(values)}\na,b,{','.join(values.values())}\n"
    yield "g.jsonl", json.dumps({"source": "a", "target": "b"} | {k: float(v) for k, v in values.items()}) + "\n"
    keys = "".join(f'<key id="k{i}" for="edge" attr.name="{name}"/>' for i, (name, _) in items)
    yield "g.graphml", GRAPHML.format(keys, "".join(f'<data key="k{i}">{value}</data>' for i, (_, value) in items))
    keys = "".join(f'<attribute id="{i}" title="{name}"/>' for i, (name, _) in items)
    yield "g.gexf", GEXF.format(keys, "".join(f'<attvalue for="{i}" value="{value}"/>' for i, (_, value) in items))
    pairs = " ".join(f"{name} {value}" for name, value in values.items())
    yield "g.gml", f'graph [ directed 1 node [ id "a" ] node [ id "b" ] edge [ source "a" target "b" {pairs} ] ]'


class Tests(CommandTest):
    def arcs_of(self, *words):
        """As "a>b" or "a>b=2", sorted. An edge is two arcs."""
        self.call("convert", *words, "out.jsonl --force")
        rows = [json.loads(line) for line in (self.folder / "out.jsonl").read_text().splitlines()]
        (self.folder / "out.jsonl").unlink()
        arcs = []
        for row in rows:
            value = row.get("length", row.get("weight"))
            ways = [("source", "target")] + [("target", "source")] * (row.get("directed") is False)
            arcs += [f"{row[a]}>{row[b]}" + ("" if value is None else f"={value}") for a, b in ways]
        return sorted(arcs)

    def reads(self, text, flags, expected, name="g.csv"):
        with self.subTest(text):
            self.assertEqual(self.arcs_of(self.write(name, text), flags), sorted(expected.split()))

    def test_every_format_chooses_the_same_length(self):
        for values in [
            {"lanes": "2", "speed_kph": "50", "len_m": "7.5"},
            {"arrival_time": "480", "travel_time": "7.5", "zone_id": "3"},
            {"max_axle_length": "12", "distance": "7.5", "lat": "52.1"},
            {"trip_count": "12", "duration_s": "7.5"},
        ]:
            for name, text in with_attributes(values):
                self.reads(text, "--lengths", "a>b=7.5", name)

    def test_every_format_refuses_lengths_in_doubt_and_takes_a_name(self):
        for name, text in with_attributes({"walk_time": "4", "drive_time": "7.5"}):
            with self.subTest(name):
                for column in ["walk_time", "drive_time"]:
                    self.refused(1, column, "distances --lengths", self.write(name, text))
                self.reads(text, "--lengths --weight-attribute drive_time", "a>b=7.5", name)
        for name, text in with_attributes({"lanes": "2", "latitude": "52.1"}):
            with self.subTest(name):
                self.call("distances --lengths", self.write(name, text), status=1)

    def test_the_ends_are_found_in_any_order_of_the_columns(self):
        arcs = [("n1", "n2"), ("n2", "n3"), ("n3", "n1"), ("n3", "n4"), ("n4", "n2")]
        others = {"seg_id": [f"s{i}" for i in range(5)], "lanes": "12112", "kind": ["lane", "road"] * 3}
        draw = random.Random(1)
        for source, target in [("seg_from", "seg_to"), ("u", "v"), ("origin_node", "destination_node")]:
            table = {source: [a for a, _ in arcs], target: [b for _, b in arcs]} | others
            for _ in range(6):
                names = draw.sample(list(table), len(table))
                text = "".join(",".join(row) + "\n" for row in [names, *zip(*map(table.get, names))])
                with self.subTest(names):
                    found = self.scores(self.write("g.csv", text), "-m in_degree")["in_degree"]
                    self.assertEqual(found, {"n1": 1, "n2": 2, "n3": 1, "n4": 1})

    def test_a_pair_of_names_with_shared_values_beats_the_rows_own_keys(self):
        self.reads("name,bus0,bus1,kind\n1,2,3,x\n2,3,1,x\n3,3,4,x\n", "", "2>3 3>1 3>4")
        links = "fid,link_id,a_node,b_node,direction\n1,1,7,8,0\n2,2,8,9,1\n3,3,7,9,-1\n"
        self.reads(links, "", "7>8 8>7 8>9 9>7")
        self.reads("source,target,direction\n7,8,0\n8,9,1\n", "", "7>8=0 8>9=1")
        log = "op,key,doc_from,doc_to\n1,50,a,b\n1,51,b,c\n2,50,,\n"
        self.refused(1, "--columns 3,4", "info", self.write("log.csv", log))
        self.reads("u,v,bikeid,tripduration\n1,2,77,300\n", "--lengths", "1>2=300")

    def test_further_columns_do_not_displace_those_next_to_the_ids(self):
        for header in ["shift_start,shift_end", "q1,q2"]:
            self.reads(f"staff_id,boss,{header}\n71,ann,1,2\n72,ann,2,3\n73,bob,1,3\n", "", "71>ann 72>ann 73>bob")
        for header in ["correlation,p_value", "calls,duration", "trips_per_day,line", "jaccard_index,community"]:
            self.reads(f"source,target,{header}\n1,2,0.5,7\n", "--weighted", "1>2=0.5")
        self.refused(1, "'calls'", "info --weighted", self.write("g.csv", "source,target,calls,score\n1,2,3,4\n"))
        for header in ["delay,travel_time", "total_length,length"]:
            self.reads(f"source,target,{header}\n1,2,9,5\n", "--lengths", "1>2=5")
        for header in ["iata_code,country", "city,country_name"]:
            names = self.write("n.csv", f"id,{header}\n1,AMS,NL\n2,RTM,NL\n")
            self.assertEqual(list(self.scores(self.arcs("1>2"), "--labels", names)["harmonic"]), ["AMS", "RTM"])
        self.assertEqual(self.parts("n=100", {"f.csv": "source,target,calls\n1,2,3\n"}), ["1>2=3"])
        self.assertEqual(self.parts("alpha=0.5", {"f.csv": "source,target\n1,2\n"}), ["1>2"])
        self.assertEqual(self.parts("plain", {"a_noheader.csv": "a,b\n", "z.csv": "b,c\n"}), ["a>b", "b>c"])

    def test_what_only_resembles_a_convention_is_read_plainly(self):
        self.reads("source,target,count,reverse_count\na,b,9,3\nb,a,3,9\n", "--weighted", "a>b=9 b>a=3")
        self.reads("source,target,directed\na,b,2019\n", "", "a>b=2019")
        self.reads("a b 1\nb 1 2\n1\n2\n", "--format adjlist", "a>b a>1 b>1 b>2")
        self.reads("%22nd May\n%22Al%22 b\n", "", "%22Al%22>b")
        self.assertEqual(self.parts("cargo", {"manifest.csv": "1,2\n", "z.csv": "2,3\n"}), ["1>2", "2>3"])

    def test_each_row_can_say_which_way_it_runs(self):
        for column, one, both in [("directed", "TRUE", "FALSE"), ("is_bidirectional", 0, 1), ("oneway", "yes", "")]:
            self.reads(f"u,v,{column},length\n1,2,{one},5\n2,3,{both},6\n", "--lengths", "1>2=5 2>3=6 3>2=6")
        self.reads("u,v,oneway,length\n1,2,-1,5\n2,3,yes,6\n", "--lengths", "2>1=5 2>3=6")
        costs = "id,source,target,cost,reverse_cost\n1,1,2,5,7\n2,2,3,-1,6\n3,3,4,2,-1\n"
        self.reads(costs, "--lengths", "1>2=5 2>1=7 3>2=6 3>4=2")
        self.refused(1, "line 3", "info", self.write("g.csv", "u,v,oneway\n1,2,yes\n2,3,perhaps\n"))

    def test_a_street_that_is_listed_both_ways_keeps_the_length_of_each(self):
        for further, cell in [("", ""), (",reversed", ",False")]:
            text = f"u,v,oneway,length{further}\n1,2,False,5{cell}\n2,1,False,6{cell}\n2,3,True,7{cell}\n"
            self.reads(text, "--lengths", "1>2=5 2>1=6 2>3=7")
        self.reads("u,v,length\n1,2,5\n2,1,5\n2,3,7\n", "--undirected", "1>2=5 2>1=5 2>3=7 3>2=7")
        self.reads("p sp 3 3\na 1 2 5\na 2 1 5\na 2 3 7\n", "--undirected", "1>2=5 2>1=5 2>3=7 3>2=7", "g.gr")
        self.reads("1 2 1\n2 1 1\n1 2 2\n2 1 2\n", "--undirected", "1>2=3 2>1=3")
        stairs_and_lift = "u,v,length,is_bidirectional\n1,2,10,1\n2,1,50,1\n2,3,5,0\n"
        self.reads(stairs_and_lift, "--lengths", "1>2=10 2>1=10 2>3=5")
        mirrored = self.write("m.csv", "source,target,weight\n1,2,5\n2,1,5\n")
        self.assertIn("counts twice", self.call("centrality -m pagerank --undirected --weighted", mirrored).stderr)

    def test_shapes_and_dialects(self):
        self.refused(1, "--format adjlist", "info", self.write("l.csv", "a,b\nb,c,d,a\nc,d,a\nd,a,b,c,e\n"))
        for text in ["a b 0.5 c 2\nb c 1.5\nc\n", "a b:0.5 c:2\nb c:1.5\nc\n"]:
            self.reads(text, "--format adjlist --weighted", "a>b=0.5 a>c=2 b>c=1.5", "l.txt")
        self.reads(",1,\n,,\n1,,\n", "--format matrix", "0>1 2>0")
        self.refused(1, "--no-header", "info --format matrix", self.write("m.csv", ",2,3\n,,\n1,,\n"))
        self.reads(",2,3\n,,\n1,,\n", "--format matrix --no-header", "0>1=2 0>2=3 2>0=1")
        self.reads('src,dst\n"a \\"b\\", c",d\nd,e\n'.replace(" ", "_"), "", 'a_"b",_c>d d>e')
        self.reads("source  target\n------  ------\n1       2\n", "", "1>2", "g.txt")
        self.reads("| source | target |\n|--------|--------|\n| 1 | 2 |\n", "", "1>2", "g.txt")
        self.reads("a,1\x01b\nb\x01c\n", "", "a,1>b b>c", "000000_0")
        self.reads("%C3%A9\tb\n% a comment\nb\t%C3%A9\n", "", "%C3%A9>b b>%C3%A9", "g.tsv")

    def parts(self, folder, files):
        for name, text in files.items():
            (self.folder / folder / name).parent.mkdir(parents=True, exist_ok=True)
            self.write(f"{folder}/{name}", text)
        return self.arcs_of(folder)

    def test_parts_with_headers_side_files_and_columns_in_their_folders(self):
        keyed = {"src=a/part-0.csv": "dst\nb\nc\n", "src=b%2Fc/part-0.csv": "dst\na\n", "_SUCCESS": ""}
        self.assertEqual(self.parts("keyed", keyed), ["a>b", "a>c", "b/c>a"])
        sparse = {"p0.csv": "fan,idol\n", "p1.csv": "fan,idol\n1,2\n", "SHA256SUMS": "ab12  p1.csv\n"}
        self.assertEqual(self.parts("sparse", sparse), ["1>2"])
        apart = {"a.csv": "x,1,2\n", "b.csv": "x,2,3\n", "rels_header.csv": ":TYPE,:END_ID,:START_ID\n"}
        self.assertEqual(self.parts("apart", apart), ["2>1", "3>2"])

    def test_json_lines_go_in_and_out(self):
        rows = [{"start": {"id": "1"}, "end": {"id": '2 "b"'}, "tags": [1]}, {"end": {"id": "1"}, "start": {"id": "3"}}]
        self.write("g.ndjson", "".join(json.dumps(row) + "\n" for row in rows))
        self.call("centrality g.ndjson --columns start.id,end.id -m in_degree -o s.jsonl")
        found = [json.loads(line) for line in (self.folder / "s.jsonl").read_text().splitlines()]
        self.assertEqual({row["node"]: row["in_degree"] for row in found}, {"1": 1, '2 "b"': 1, "3": 0})
        self.refused(1, "line 2", "info", self.write("cut.jsonl", '{"u": 1, "v": 2}\n{"u": 2, "v"'))

    def test_formats_of_the_field(self):
        self.reads("c a comment\np tw 3 2\n1 2\n2 3\n", "", "1>2 2>1 2>3 3>2", "g.gr")
        declared = '<attribute id="0" title="length"><default>4</default></attribute>'
        self.reads(GEXF.format(declared, ""), "--lengths", "a>b=4", "g.gexf")
        self.write("g.nodes", "http://a/?x=1,2\nhttp://b/ c\nlast\n")
        found = self.scores(self.arcs("0>1 1>2"), "--labels g.nodes -m in_degree")["in_degree"]
        self.assertEqual(found, {"http://a/?x=1,2": 0, "http://b/ c": 1, "last": 1})

    def reach(self, text, columns=""):
        """With this table as the nodes' weights, on the path 01 > 02 > 03."""
        return list(
            self.scores(self.arcs("01>02 02>03"), "-m reach --node-weights", self.write("n.csv", text) + columns)[
                "reach"
            ].values()
        )

    def test_tables_of_nodes_choose_their_column_by_the_same_evidence(self):
        self.assertEqual(self.reach("id,lat,lon,people\n01,52,4,5\n02,53,5,7\n03,51,4,1\n"), [5, 12, 13])
        two = "id,jobs,people\n01,1,5\n02,2,7\n03,3,1\n"
        self.refused(1, "FILE:jobs", "centrality --node-weights", self.write("two.csv", two), self.arcs("01>02 02>03"))
        self.assertEqual(self.reach(two, ":people"), [5, 12, 13])
        self.assertEqual(self.reach(two.replace("people", "people:int"), ":people:int"), [5, 12, 13])
        self.assertEqual(self.reach("5,01\n7,02\n1,03\n", ":2,1"), [5, 12, 13])

    def test_tables_of_nodes_as_spreadsheets_save_them(self):
        self.assertEqual(self.reach("Census of the town\nid,people\n1.0,5\n2.0,7\n3.0,\n"), [5, 12, 13])
        done = self.call("centrality arcs.txt --node-weights n.csv")
        self.assertIn("leaves out 1 of 3 nodes", done.stderr)
        self.write("names.csv", "Label,Kind,Id\nash,tree,01\nelm,tree,02\n,tree,03\n")
        self.assertEqual(list(self.scores("arcs.txt --labels names.csv")["harmonic"]), ["ash", "elm", "03"])

    def test_what_would_add_a_node_unnoticed_is_noticed(self):
        self.write("totals.csv", "id,name,people\n1,ash,5\n2,elm,7\nTotal,,12\n")
        self.refused(1, "line 4", "info --labels totals.csv", self.arcs("1>2"))
        (self.folder / "g.csv").write_bytes("Old Town,b\nb,Old\xa0Town\n".encode())
        self.assertIn("'Old Town' is also written with a no-break space", self.call("info g.csv").stderr)

    def test_csv_says_how_many_ids_it_guards(self):
        done = self.call("centrality --output-format csv", self.arcs("=a>@b @b>c"))
        self.assertEqual([row[0] for row in csv.reader(io.StringIO(done.stdout))], ["node", "'=a", "'@b", "c"])
        self.assertRegex(done.stderr, "before 2 ids.*jsonl")
