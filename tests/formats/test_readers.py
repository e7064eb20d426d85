"""Small files of every dialect, with the reading that each must get."""

import io
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from hardcover.problems import InputError


def picture(loaded):
    """Return the edges, then the isolated vertices, in the file's labels."""
    names = [str(label) for label in loaded.labels]
    edges = sorted("-".join(sorted((names[u], names[v]))) for u, v in loaded.instance.to_edges())
    alone = [names[v] for v in np.flatnonzero(loaded.instance.degrees() == 0)]
    return " ".join(edges + alone)


PATH = "1-2 2-3"
GRAPHS = [
    ("pace-ds", "c hi\nP DS 4 2\n1 2\nc mid\n2 3", PATH + " 4"),
    ("pace-ds", "p tw 3 2\n1 2\n2 3\n", PATH),
    ("pace-ds", "p edge 3 2\n1 2\n2 3\n", PATH),
    ("dimacs", "c\np  col\t4 5\nd 7\nn 1 9\ne 1 2\ne 2 1\nE 2 3\ne 3 2\ne 3 3\n", PATH + " 4"),
    ("dimacs", "p edge 3 4\ne 1 2\ne 2 3\n", PATH),
    ("dimacs", "p sp 3 2\na 1 2 70\na 3 2 5\n", PATH),
    ("dimacs", "p edge 2 0\n", "1 2"),
    ("dimacs-binary", b"11\np edge 4 2\n\x00\x80\x40\x00", PATH + " 4"),
    ("snap", "# Nodes: 3 Edges: 2\n10\t7\n7\t5000000000\n", "10-7 5000000000-7"),
    ("snap", "0 1\n1 2\n9 9", "0-1 1-2 9"),
    ("snap", "1 2 0.5\n2 3 -1e3\n", PATH),
    ("snap", "1 2 0,5\n2 3 1,5\n", PATH),
    ("snap", "2 1 1200000000\n2 3 1200000001\n", PATH),
    ("snap", "1 2 {}\n2 3 {'weight': 2, 'a': 1}\n", PATH),
    ("snap", "1 2 # first\n2 3\n", PATH),
    ("snap", "1.0 2.0\n2.000000000000000000e+00 3.0\n", PATH),
    ("snap", "1e+05 2\n2 100000\n", "100000-2"),
    ("edge-list", "a,b,\nb,c,2\n", "a-b b-c"),
    ("csv", "id1,id2\nDavid,Sid\n", "David-Sid"),
    ("csv", "Source,Target\nZoe\u0308,a\nZo\u00eb,b\n", "Zoë-a Zoë-b"),
    ("csv", "Source,Target\nZoë,a\nZoë,b\n".encode() + b"Zo\xeb,c", "Zoë-a Zoë-b Zoë-c"),
    ("snap", "007 08\n08 9\n", "007-08 08-9"),
    ("snap", "-1 2\n2 3\n", "-1-2 2-3"),
    ("snap", f"{10**21} 2\n2 {10**21 + 1}\n", f"{10**21}-2 {10**21 + 1}-2"),
    ("snap", "from, to\n1 2\n2 3\n", PATH),
    ("snap", "My little network\n\n1 2\n2 3\n", PATH),
    ("snap", "c made by hand\nc in a hurry\n1 2\n2 3\n", PATH),
    ("konect", "% sym unweighted\n% 2 4 4\n1 2\n2 3\n", PATH + " 4"),
    ("konect", "% asym positive\n1 2 1 99\n2 30 4 99\n", "1-2 2-30"),
    ("konect", "% sym unweighted\n% 2 3 3\n1 2\n2 30\n", "1-2 2-30"),
    ("konect", "% bip unweighted\n% 2 2 3\n1 1\n2 1\n", "L1-R1 L2-R1 R2 R3"),
    ("nr-edges", "1,2\n2,3\n", PATH),
    ("nr-edges", "1, 2, 5\n3, 2, 1\n", PATH),
    ("nr-edges", "1;2;0,5\n;;\n2;3;1,5\n", PATH),
    ("nr-edges", '"1","2"\n"2","3"\n', PATH),
    ("csv", "node_1,node_2\n1,2\n2,3\n", PATH),
    ("csv", "u,v,weight\n1,2,3\n2,3,\n", PATH),
    ("csv", ",source,target\n0,1,2\n1,2,3\n", PATH),
    ("csv", "Id,Start,End,TARGET,Source\n7,0,9,1,2\n8,0,9,2,3\n", PATH),
    ("csv", 'Source,Target\n"Lee, Ann",Bo\nBo , "Al ""X"""\n', 'Al "X"-Bo Bo-Lee, Ann'),
    ("csv", "sep=;\nFriends, 2020;;\n;;\nsource;target;w\na;b;1,5\n\n;;\nb;c;2\n", "a-b b-c"),
    ("csv", "Friends\nFrom\tTo\nAnn Lee\tBo\n", "Ann Lee-Bo"),
    ("csv", "Source,Target\n#a,#b\n# a remark, no more\nSource,Target\n#b,c\n", "#a-#b #b-c"),
    ("csv", "who,whom,weight\na,b,1\nc,d,2\n", "a-b c-d"),
    ("csv", "Source,Target\nZoë,Šárka\n".encode("cp1252"), "Zoë-Šárka"),
    ("csv", "Source,Target\n", ""),
    ("csv", "SOURCE_PAGE\tTARGET_PAGE\tPOST\na\tb\tx\nb\tc\ty\n", "a-b b-c"),
    ("csv", ",0,1\n0,1,2\n1,2,3\n", PATH),
    ("csv", '"","V1","V2"\n"1",2,1\n"2",2,3\n', PATH),
    ("csv", "time,i,j\n80,1,2\n90,2,3\n", PATH),
    ("edge-list", '"from" "to"\n"1" 2 1\n"2" 2 3\n', PATH),
    ("csv", "Mail from 2001 to 2002\nSource,Target,Type,Weight\na,b,x,1\n", "a-b"),
    ("csv", "Source target pairs\nSource,Target\na,b\n", "a-b"),
    ("snap", "Mail from Rome to Oslo\n1 2 5 5\n2 3 6 6\n", PATH),
    ("edge-list", "from to weight\nnode1 node2 1\nnode2 node3 1\n", "node1-node2 node2-node3"),
    ("csv", "Source,Target\nAnn\xa0Lee,a\nAnn Lee,b\n", "Ann Lee-a Ann Lee-b"),
    ("nr-edges", "5;1\xa0000\n1\u202f000;2\xa0000\n", "1000-2000 1000-5"),
    ("snap", "100\xa0200\n200\xa0300\n", "100-200 200-300"),
    ("pace-ds", "p;ds;4;2\n1;2;;\n2;3;;\n", PATH + " 4"),
    ("dimacs", "c a, b\np,edge,4,2\ne,1,2,\ne,2,3,\n", PATH + " 4"),
    ("mtx", "%%MatrixMarket matrix coordinate real general;;\n3;3;2\n1;2;0,5\n2;3;1\n", PATH),
    ("gml", r'graph [ node [ id 1 label "a \"b\" c" ] node [ label "C:\" id 2 x "y" ] ]',
     'a "b" c C:\\'),
    ("edge-list", "a b\nb c\nc d\n", "a-b b-c c-d"),
    ("edge-list", "p q 3\nq r 4\n", "p-q q-r"),
    ("edge-list", "n1 n2\nn3 n4\n", "n1-n2 n3-n4"),
    ("edge-list", "node1,node2\nnode2,node3\n", "node1-node2 node2-node3"),
    ("edge-list", "go on\nfrom to\non to\n", "from-to go-on on-to"),
    ("edge-list", '"Ann Lee" Bo\nBo Al\n', "Al-Bo Ann Lee-Bo"),
    ("csv", "# Source,Target\na,b\nc,d\n", "a-b c-d"),
    ("edge-list", "% time from to\n90 1 2\n91 2 3\n", PATH),
    ("counted-edges", "4\n1 2\n2 3\n", PATH + " 4"),
    ("counted-edges", "4 4 2\n1 2\n2 3\n", PATH + " 4"),
    ("counted-edges", "4 2\n0 1 1\n1 2 -1\n", "0-1 1-2 3"),
    ("adjacency-list", "# by NetworkX\n1 2\n2 3\n3\n4\n", PATH + " 4"),
    ("adjacency-matrix", "0,1,0\n1,0,1\n0,1,0\n", PATH),
    ("adjacency-matrix", "0.0 0.5 0.0\n0.5 0.0 2.0\n0.0 2.0 0.0\n", PATH),
    ("adjacency-matrix", "0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1 1-2"),
    ("adjacency-matrix", ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b b-c"),
    ("adjacency-matrix", ";b;a;c\na;2,5;;\nb;;2,5;1\nc;1;;\n", "a-b b-c"),
    ("adjacency-matrix", '"X1" "X2" "X3"\n"1" 0 1 0\n"2" 1 0 1\n"3" 0 1 0\n', PATH),
    ("adjacency-matrix", "3\n0 1 0\n1 0 1\n0 1 0\n", PATH),
    ("adjacency-list", "1: 2\n2: 1, 3\n3: 2\n4:\n", PATH + " 4"),
    ("adjacency-list", "a\tb\nb\ta,c\nc\tb\n", "a-b b-c"),
    ("adjacency-list", "b a c\na\nc\nd\n", "a-b b-c d"),
    ("adjacency-list", "0 1 3\n1 0 2\n2 1 3\n3 2 0\n", "0-1 0-3 1-2 2-3"),
    ("edge-list", "(1, 2)\n(2, 3)\n", PATH),
    ("edge-list", "{1, 2}\n{2, 3}\n", PATH),
    ("edge-list", "['a b', 'c']\n['c', 'd']\n", "a b-c c-d"),
    ("edge-list", "1 -- 2;\n2->3\n", PATH),
    ("edge-list", "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)"),
    ("edge-list", "GO:1 GO:2\nGO:2 GO:3\n", "GO:1-GO:2 GO:2-GO:3"),
    ("edge-list", "I: a,II: b\nII: b,III: c\n", "I: a-II: b II: b-III: c"),
    ("csv", '"from","to"\n"ZA","NA"\n', "NA-ZA"),
    ("graph6", ">>graph6<<Cg\n", "0-1 1-2 3"),
    ("pajek", "% c\n*Vertices 4\n2 \"Bo's\"\n*Arcs :1 x\n1 2\n*Edgeslist\n3 2 1\n",
     "1-3 1-Bo's 3-Bo's 4"),
    ("pajek", "*Vertices 3\n*Matrix\n0 1 0\n0 0 0.5\n0 0.0 0\n", PATH),
    ("node-link", '{"nodes": [{"name": "a"},{"name": "b"}], "links": [{"source": 0, "target": 1}]}',
     "a-b"),
    ("mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1 1\n3 2 1", PATH + " 4"),
    ("mtx", "%matrixmarket MATRIX coordinate real general\n%\n3 3 2\n1 2 .5\n2 3 1e9\n", PATH),
    ("metis", "% c\n5 2\n\n3\n% c\n2 4\n3\n\n\n", "2-3 3-4 1 5"),
    ("metis", "5 2\n2\n1 3\n2", PATH + " 4 5"),
    ("metis", "4 2\n\n\n\n3\n\n2 4\n\n3\n\n", "2-3 3-4 1"),
    ("metis", "4 2 011\n9 2 5\n9 1 5 3 6\n9 2 6\n9\n", PATH + " 4"),
    ("metis", "3 2 110 2\n1 8 9 2\n1 8 9 1 3\n1 8 9 2\n", PATH),
    ("gml", 'graph[node[id 5 label "a &amp; b"]node[id 6 label "]"]edge[source 5 target 6]]',
     "]-a & b"),
    ("gml", 'Creator "x"\nGraph [ edge [ source 1 target 2 ] # c\n node [id 1 label "x" g [id 9]]'
     ' node [ id 2 label "x" ] node [ id 3 ] edge [ source 2 target 1 ] ]', "1-2 3"),
    ("graphml", '<!DOCTYPE graphml SYSTEM "graphml.dtd"><graphml><graph><edge source="a b" '
     'target="c"/><node id="a b"><data><node id="no"/></data></node><node id="c"/><node id="d"/>'
     "</graph></graphml>", "a b-c d"),
    ("graphml", '<?xml version="1.0" encoding="ISO-8859-2"?><graphml><graph><node id="Ł"/></graph>'
     "</graphml>".encode("iso-8859-2"), "Ł"),
]  # fmt: skip


@pytest.mark.parametrize(("format", "content", "expected"), GRAPHS)
def test_graphs(load, format, content, expected):
    loaded = load(content)
    assert (loaded.format, picture(loaded)) == (format, expected)
    assert picture(load(content, format=format)) == expected


SETS = [[0], [0, 1], [0, 1], []]
COVERS = [
    ("pace-hs", "c x\np hs 4 2\n3 1 2\n2 3\n", SETS),
    ("pace-hs", "p;hs;4;2\n3;1;2;\n2;3;;\n", SETS),
    ("hmetis", "% x\n2 4\n3 1 2\n2 3\n", SETS),
    ("hmetis", "2 4 1\n9 3 1 2\n0 2 3\n", SETS),
    ("hmetis", "2 4 11\n9 3 1 2\n7 2 3\n5\n0\n5\n5\n", SETS),
    ("orlib-scp", "2 4\n5 5\n5 2.5 3 1\n2 3\n\n2\n2 3", SETS),
    ("orlib-rail", "2 4\n1 1 1\n2 2 2 1\n1 2 1 2\n1 0\n", SETS),
    ("steiner", "3 1\n  1   2   3\n", [[0], [0], [0]]),
    ("fimi", "10 20 30 40 \n10\n\n0 40\n", [[1, 2, 3, 4], [1], [0, 4]]),
    ("fimi", "1,2,3,4,5\n2,6\n3\n", [[0, 1, 2, 3, 4], [1, 5], [2]]),
]


@pytest.mark.parametrize(("format", "content", "expected"), COVERS)
def test_set_systems(load, format, content, expected):
    for loaded in load(content), load(content, format=format):
        assert (loaded.format, loaded.instance.to_sets()) == (format, expected)


@pytest.mark.parametrize(
    ("name", "content", "formats"),
    [
        ("a.dat", "1 2\n2 3\n", ["edge-list", "fimi"]),
        ("a.txt", "1 2 3\n2 3 4\n", ["edge-list", "fimi"]),
        ("a.txt", "5 2\n1 2 3\n2 4 5\n", ["steiner", "counted-edges"]),
        ("a.txt", "4 4\n1 2 3\n2 3 4\n1 2 4\n1 2 3\n", ["steiner", "counted-edges", "hmetis"]),
        ("a.txt", "4 2\n1 2\n2 3\n", ["counted-edges", "edge-list"]),
        ("a.txt", "2 4\n1 2\n2 3\n", ["hmetis", "edge-list"]),
        ("a.txt", "2 2\n1 1\n1 1\n1 2\n", ["orlib-scp", "edge-list"]),
        ("a.txt", "1 2 3\n2 3\n3\n", ["adjacency-list", "fimi"]),
        ("a.txt", "1 2\n2 3\n4\n5 6\n6 7\n", ["fimi"]),
        ("a.csv", "ann,bo\ncy,di\n", ["csv", "edge-list"]),
        ("a.txt", "from to\n1 7 8\n2 8 9\n", ["csv", "edge-list"]),
    ],
)
def test_two_readings_are_both_named(load, name, content, formats):
    with pytest.raises(InputError) as refusal:
        load(content, name)
    for format in formats:
        assert f"--format {format}" in str(refusal.value)
        assert load(content, name, format).format == format


@pytest.mark.parametrize(
    ("name", "content", "format"),
    [
        ("a.hgr", "2 4\n1 2\n2 3\n", "hmetis"),
        ("a.scp.gz", "2 2\n1 1\n1 1\n1 2\n", "orlib-scp"),
        ("a.graph", "3 3\n2 3\n1 3\n1 2\n", "metis"),
        ("a.DAT", "1 2 3\n2 3 4\n", "fimi"),
        ("a.edges", "1 2 3\n2 3 4\n", "nr-edges"),
        ("a.dat", "5 2\n2 5\n", "snap"),
        ("out.a", "1 2\n2 3\n", "konect"),
    ],
)
def test_the_name_chooses_among_readings_that_fit(load, name, content, format):
    assert load(content, name).format == format


GRAPH = nx.gnm_random_graph(30, 70, seed=3)
GRAPH.add_edges_from((v, (v + 1) % 30) for v in range(30))
NAMED = nx.relabel_nodes(GRAPH, lambda v: f"é{v}")
EDGE_LINES = "".join(f"{u} {v}\n" for u, v in GRAPH.edges())


def write_json(graph, stream):
    stream.write(json.dumps(nx.node_link_data(graph)).encode())


@pytest.mark.parametrize("graph", [GRAPH, NAMED], ids=["numbers", "names"])
@pytest.mark.parametrize(
    "write", [nx.write_edgelist, nx.write_weighted_edgelist, nx.write_gml, nx.write_graphml_xml]
)
def test_what_networkx_writes(load, graph, write):
    graph, stream = graph.copy(), io.BytesIO()
    nx.set_edge_attributes(graph, 1.5, "weight")
    write(graph, stream)
    loaded = load(stream.getvalue())
    assert nx.utils.edges_equal(
        [(loaded.labels[u], loaded.labels[v]) for u, v in loaded.instance.to_edges()], graph.edges()
    )
    assert sum("weights" in note for note in loaded.notes) == 1


@pytest.mark.parametrize("graph", [GRAPH, NAMED], ids=["numbers", "names"])
@pytest.mark.parametrize("write", [nx.write_adjlist, nx.write_pajek, nx.write_gexf, write_json])
def test_isolated_vertices_that_networkx_writes(load, graph, write):
    graph, stream = graph.copy(), io.BytesIO()
    graph.add_node(77)
    write(graph, stream)
    loaded = load(stream.getvalue())
    found = nx.relabel_nodes(loaded.instance.to_networkx(), lambda v: str(loaded.labels[v]))
    expected = nx.relabel_nodes(graph, str)
    assert set(found) == set(expected) and nx.utils.edges_equal(found.edges, expected.edges)


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("n", [5, 70])
def test_graph6_and_sparse6(load, n, encode, header):
    graph = nx.gnp_random_graph(n, 0.3, seed=n)
    instance = load(encode(graph, header=header)).instance
    assert (instance.n, instance.to_edges()) == (n, sorted(graph.edges))


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
def test_what_scipy_writes(load, form, symmetry):
    upper = np.triu(nx.to_numpy_array(GRAPH)) * 0.25
    stream = io.BytesIO()
    matrix = upper - upper.T if symmetry == "skew-symmetric" else upper + upper.T
    scipy.io.mmwrite(stream, form(matrix), symmetry=symmetry)
    assert load(stream.getvalue()).instance.to_edges() == sorted(GRAPH.edges())


def test_a_line_of_counts_is_no_edge(load):
    m = GRAPH.number_of_edges()
    loaded = load(f"30 {m}\n{EDGE_LINES}")
    assert (loaded.format, loaded.instance) == ("counted-edges", load(EDGE_LINES).instance)
    with pytest.raises(InputError, match=rf"ends after {m} of the {m + 5} edges.*edge-list"):
        load(f"30 {m + 5}\n{EDGE_LINES}")


def test_a_file_of_many_chunks(load):
    pairs = np.random.default_rng(0).integers(0, 10**12, (40_000, 2))
    text = "%d %d\n" * len(pairs) % tuple(pairs.ravel().tolist())
    loaded = load(text)
    edges = {(loaded.labels[u], loaded.labels[v]) for u, v in loaded.instance.to_edges()}
    assert edges == set(map(tuple, np.sort(pairs).tolist()))
    with pytest.raises(InputError, match=r"line 40001: .*'1x'"):
        load(text + "5 1x\n")


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("Source,Target\nAnn,Bo\nann,Cy\n", "'Ann' and 'ann' look alike"),
        ("Source,Target\nO'Neil,Bo\nO\u2019Neil,Cy\n", "look alike"),
        ("employee,manager\n1,2\n2,3\n", "under 'manager' are one vertex"),
        ("% sym\n% 2 3 3\n1 2\n2 30\n", "outside the declared sizes"),
        ("# Nodes: 3 Edges: 1\n1 2\n2 3\n", "declares 1 edges, but 2"),
        ("p edge 2 1\nv 1 7\nv 2 9\ne 1 2\n", "vertex weights"),
    ],
)
def test_doubts_are_said_once(load, content, note):
    assert sum(note in said for said in load(content).notes) == 1


@pytest.mark.parametrize("header", ["userId,movieId", "movie_id,user_id", "Student,Course"])
def test_people_and_things_that_share_numbers_are_not_taken_for_a_graph(load, header):
    content = f"{header},rating\n1,1,5\n1,2,4\n2,3,4\n"
    with pytest.raises(InputError, match=r"two kinds of thing.*max-cover.*partial-ds"):
        load(content)
    assert load(content, problem="max-cover").instance.set_sizes().tolist() == [2, 1]
    assert picture(load(content, problem="partial-ds")) == "1-2 2-3"


def test_a_first_column_that_counts(load):
    assert picture(load("from to\n1 7 8\n2 8 9\n", format="csv")) == "7-8 8-9"
    assert picture(load("from to\n1 7 8\n2 8 9\n", format="edge-list")) == "1-7 2-8"
    path = load("".join(f"{v} {v + 1} {v % 7}\n" for v in range(20)))
    assert path.instance.to_edges() == [(v, v + 1) for v in range(20)]


def test_format_names(load):
    assert load("p hs 2 1\n1 2\n", format="HGR").format == "pace-hs"
    assert load("1 2\n1 2\n", format="hgr").format == "hmetis"
    with pytest.raises(InputError, match="did you mean 'metis'"):
        load("", format="mettis")
