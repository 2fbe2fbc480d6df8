import json
import unicodedata
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.examples import example_text
from cimgraph.files import plain, write_file
from tests.support import for_random_cases, random_mixture


def edges(text):
    return " ".join(f"{u}>{v}" for u, v in cg.parse(text).edges)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dag {p -> q -> r}", "p>q q>r"),  # pgmpy issue 1955
        ("a->b;c<-b, d->d2", "a>b b>c d>d2"),
        ("DAG G { {a, b} -> c }", "a>c b>c"),
        ("a → b ← c  d --> e <-- f  g –> h", "a>b c>b d>e f>e g>h"),
        ("a -> o o -> b; o->c", "a>o o>b o>c"),
        ("a ↔ b  b <-> a", "U_a_b>a U_a_b>b"),
        ("U_a_b; a <-> b", "U_a_b_1>a U_a_b_1>b"),
        ('"q-r" -> "say \\"x\\"" # a -> b', 'q-r>say "x"'),
        ("Größe -> 体重 -> वज़न", "Größe>体重 体重>वज़न"),
        ("mixture { wave -> x -> dag  when -> expect }", "wave>x when>expect x>dag"),
        ('mixture { "dag" -> { a b } }', "dag>a dag>b"),
        ("mixture { dag { a <-> b } dag { } }", "T>a T>b U_a_b>a U_a_b>b"),
        ("g <- dagitty::dagitty('dag {\n a -> b }')", "a>b"),
        ('library(dagitty)\ndagitty("dag { a [pos=\\"1,2\\"] a -> b }")\n', "a>b"),
    ],
)
def test_edges_as_people_write_them(text, expected):
    assert edges(text) == expected


def test_nested_groups_stand_for_all_their_vertices():
    assert cg.parse("a->{b->{c->{d->e}}}").edges == tuple(combinations("abcde", 2))


def test_blocks_mean_the_constructors():
    listed = "mixture { a -> b  dag { b -> c }  dag { c -> b }  dag { } }"
    assert cg.parse(listed) == cg.Mixture(
        [[("a", "b"), *own] for own in ([("b", "c")], [("c", "b")], [])]
    )
    gated = """mixture { U [mixing, values="x, y,z", observed]  T [mixing]
        when U=y, T=1 { a -> b }  when U=x { a -> b } }"""
    assert cg.parse(gated) == cg.Mixture.from_gates(
        [("a", "b", {"U": "y", "T": 1}), ("a", "b", {"U": "x"})],
        mixing={"U": ["x", "y", "z"], "T": [0, 1]},
        observed_mixing="U",
    )
    assert cg.parse("mixture { dag { a <-> b } dag { } }").parents("a", 1) == ("T",)


def test_several_dags_with_no_mixing_variable_round_trip():
    m = cg.Mixture([[], [("A", "B"), ("A", "C")]], mixing=[])
    assert cg.parse(cg.dumps(m)) == m


def test_a_forgotten_mixing_option_draws_a_warning():
    with pytest.warns(cg.CimgraphWarning, match=r"write T \[mixing\]"):
        assert cg.parse("mixture { T -> B  dag { A -> B } dag { } }").mixing == ("T_1",)


def test_options():
    m = cg.parse('dag { bb="0,0,1,1" a [u] b [latent=0, pos="1e-3,2" shape=box] {c d} [s] e [e] }')
    assert (m.latent, m.selection, m.positions) == (("a",), ("c", "d"), {"b": (0.001, 2)})
    assert m.notes.variables["b"]["shape"] == "box"
    assert cg.parse(cg.dumps(m)).notes == m.notes
    assert cg.parse("a [wave=-1] b [wave=0.5]").waves == {"a": -1, "b": 0.5}


def test_claims_know_keywords_from_names():
    m = cg.parse(
        """dag { not -> in -> of; ancestor }
        expect {
          not _||_ of | in
          not not _||_ in in fused
          not ancestor of of; not ancestor ancestor of in IN Mixture
          {not in}_||_ancestor|{}
        }"""
    )
    assert [(e.negated, e.kind, e.where, e.line) for e in m.expectations] == [
        (False, "independent", "mixture", 3),
        (True, "independent", "fused", 4),
        (False, "ancestor", "fused", 5),
        (True, "ancestor", "mixture", 5),
        (False, "independent", "mixture", 6),
    ]
    assert all(outcome.holds for outcome in cg.check_expectations(m))
    assert cg.parse(cg.dumps(m)).expectations == m.expectations


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the text is empty"),
        ("dag {p -> q-r}", 'line 1, column 12: .*write "q-r"'),  # CausalQueries issue 306
        ("dag {\n  a [latnet] }", "line 2, column 6: .*did you mean 'latent'"),
        ("a [selection]", "did you mean 'selected'"),
        ("a [latent=maybe]", "takes no value"),
        ("a -> b [latent]", "belong to the edge"),
        ("a [latent, selected]", "both latent and selected"),
        ('a [pos="1"]', "two numbers"),
        ("a [wave=nan]", "must be a number"),
        ("a [wave=1] a [wave=2]", "contradicts"),
        ("dag { a -> }", "column 12: unexpected '}'; expected a name or '{'"),
        ("dag { a -> b", "column 5: this '{' is never closed"),
        ('dag { "a -> b }', "quote is not closed"),
        ("T [mixing, values=0,1,2]", "values go in quotes"),
        ('T [mixing, values="a,b,"]', "is blank"),
        ("a [observed=false]", r"is written \[latent\]"),
        ("a -> b [dir=back]", "that of its arrow"),
        ("a o-> b", "circle mark"),
        ("a o->b", "circle mark"),
        ("a <-o b", "circle mark"),
        ("mixture { dag { }\n c ->\n dag { b -> c } }", "line 2, .*leads into the dag block"),
        ("mixture { T [mixing]\n T=0\n { a -> b } }", "unknown block"),
        ("mixture { T [mixing] when T=0 { } else\n { a -> b } }", "unknown block"),
        ("mixture { dag [T=0]\n a -> b }", "did you mean dag"),
        ("mixture { wave 1 a b }", "did you mean wave 1"),
        ("dag { latent { L } L -> a }", "a role goes after"),
        ("mixture { mixing=none T [mixing] }", "contradicts"),
        ("a ⇒ b", "unexpected '⇒'"),
        ("a -- b", "not a -- b"),
        ("a <-> a", "to itself"),
        ("pag { a -> b }", "a model is a dag or a mixture"),
        ("mixtrue { a -> b }", "did you mean 'mixture'"),
        ("mixture { dga { a -> b } }", "did you mean dag"),
        ("mixture { T [mixing] when T { a -> b } }", "did you mean when T=0"),
        ("mixture { wav 1 { a } }", "did you mean wave 1"),
        ("mixture { if T=0 { a -> b } }", "unknown block"),
        ("dag { a -> b } dag { b -> a }", "several DAGs go inside mixture"),
        ("dag { wave 1 { a } }", "belongs inside mixture"),
        ("mixture { dag { dag { } } }", "do not nest"),
        ("mixture { T [mixing] dag { } when T=0 { } }", "not both"),
        ("mixture { when T=0 { a -> b } }", r"not declared with T \[mixing\]"),
        ("mixture { T [mixing] when T=2 { } }", "no value '2'"),
        ("mixture { T [mixing] when T=0, T=1 { } }", "two values at once"),
        ("mixture { a -> b expect { a b } }", "after the closing brace"),
        (
            "a -> b expect {\n a _||_ B }",
            "line 2, column 9: unknown variable 'B'; did you mean 'b'",
        ),
        ("a -> b expect { a _||_ b | a }", "must not overlap"),
        ("a -> b expect { a ancestor of b in contextual }", "choose from fused, mixture"),
        ("a -> b expect { a _||_\n b }", "the line ends"),
        ("dagitty('a -> b')\nplot(g)", "line 2: R code follows"),
    ],
)
def test_mistakes_are_errors_with_their_place(text, message):
    with pytest.raises(cg.ParseError, match=message):
        cg.parse(text)


def test_dumps_round_trips_random_models():
    def check(rng, met):
        m = random_mixture(rng)
        again = cg.parse(cg.dumps(m))
        assert again == m and again.mixing == m.mixing
        assert cg.dumps(again) == cg.dumps(m)
        met["gated" if m.gates is not None else "listed"] += 1

    for_random_cases(check, 200, at_least={"gated": 50, "listed": 50})


@pytest.mark.parametrize("name", cg.example_names())
def test_dumps_keeps_an_examples_expectations_and_options(name):
    m = cg.example(name)
    again = cg.parse(cg.dumps(m))
    assert (again, again.notes) == (m, m.notes)


AWKWARD = [
    "dag",
    "Wave",
    "in",
    "a\\",
    '\\"',
    "“q”",
    "_||_",
    "#",
    "a,b",
    "-1",
    "1e-3",
    "a\u200bb",
    " x",
]
NAMES = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["Cc", "Cs", "Zl", "Zp"]), min_size=1, max_size=4
).map(lambda text: f"{text}x")


@settings(max_examples=300)
@given(st.lists(NAMES, min_size=5, max_size=5, unique_by=lambda n: plain(n).strip()))
def test_dumps_round_trips_any_names_and_values(names):
    a, b, t, *values = names
    m = cg.Mixture.from_gates([(a, b, {t: values[0]})], mixing={t: values}, waves=[[a], [b]])
    m = m.expecting([cg.Expectation("independent", (m.variable(a),), (m.variable(b),))])
    again = cg.parse(cg.dumps(m))
    assert (again, again.expectations) == (m, m.expectations)


def test_dagittys_examples_load_with_its_edges_and_implications(outside_data):
    folder = outside_data / "dagitty"
    expected = json.loads((folder / "expected.json").read_text())
    assert {file.stem for file in folder.glob("*.dagitty")} == set(expected)
    compared = 0
    for name, theirs in expected.items():
        m = cg.load(folder / f"{name}.dagitty")
        causes = set(m.variables) - set(theirs["nodes"])
        ours = {(u, "Directed", v) for u, v in m.edges if u not in causes}
        for cause in causes:
            left, right = (v for u, v in m.edges if u == cause)
            ours.add((left, "Bidirected", right))
        assert ours == set(map(tuple, theirs["edges"])), name
        assert set(m.variables) - causes == set(theirs["nodes"])
        assert set(m.latent) - causes == set(theirs["latent"])
        assert set(m.selection) == set(theirs.get("selected", ()))
        assert cg.parse(cg.dumps(m)) == m
        if (implied := theirs.get("minimal_implications")) is not None:
            listed = {
                (*sorted((i["x"], i["y"])), frozenset(w)) for i in implied for w in i["separators"]
            }
            assert set(cg.independencies(m)) == listed, name
            compared += len(listed)
    assert compared > 100


SAVED = (
    'mixture {\n  "âge moyen" [latent]\n  "âge moyen" -> Größe\n'
    "  dag { Größe -> y }\n  dag { }\n}\n"
)


@pytest.mark.parametrize(
    "data",
    [
        *(SAVED.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        SAVED.replace("\n", "\r\n").encode(),
        SAVED.replace("\n", "\r").encode(),
        SAVED.replace("  ", "\t").encode(),
        SAVED.replace(" ", "\xa0").encode(),
        SAVED.replace("->", "→").encode(),
        SAVED.replace('"âge moyen"', "“âge moyen”").encode(),
        SAVED.replace("mixture", "Mixture")
        .replace("dag", "DAG")
        .replace("latent", "Latent")
        .encode(),
        unicodedata.normalize("NFD", SAVED).encode(),
        f"dagitty('{SAVED}')".encode(),
    ],
)
def test_a_file_gives_one_model_however_it_was_saved(tmp_path, data):
    (path := tmp_path / "my model.dag").write_bytes(data)
    assert cg.load(path) == cg.parse(SAVED)
    assert cg.load(path).latent == ("T", "âge moyen")


def test_a_code_page_is_read_with_a_warning_or_by_name(tmp_path):
    (path := tmp_path / "m.dag").write_bytes(SAVED.encode("cp1252"))
    with pytest.warns(cg.CimgraphWarning, match="Windows-1252"):
        assert cg.load(path) == cg.parse(SAVED)
    path.write_bytes("“CAFÉ” -> “Fuß”".encode("cp1252"))
    with pytest.warns(cg.CimgraphWarning, match="Windows-1252"):
        assert cg.load(path).variables == ("CAFÉ", "Fuß")
    path.write_bytes("вес -> рост".encode("cp1251"))
    assert cg.load(path, encoding="cp1251").variables == ("вес", "рост")
    path.write_bytes("Größe -> ".encode() + "âge".encode("cp1252"))
    with pytest.raises(cg.ParseError, match="one known encoding"):
        cg.load(path)


PIECES = [
    *'{}[]=,;|"\\#\n-<>@ \0é²',
    "->",
    "<->",
    "_||_",
    "dag",
    "when",
    "wave",
    "expect",
    "not",
    "in",
]
PIECES += ["ancestor of", "[mixing]", '[values=""]', "wave=1e999", "T=0", "9" * 5000, "dagitty('"]


@pytest.mark.filterwarnings("ignore::cimgraph.CimgraphWarning")
def test_damaged_text_gives_a_model_or_one_of_our_errors():
    def check(rng, met):
        text = example_text(rng.choice(cg.example_names())).split("\n", 1)[1]
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(["", *PIECES]) + text[at + rng.choice([0, 0, 1, 3, 20]) :]
        data = bytearray(text.encode(rng.choice(["utf-8", "utf-8", "utf-16"])))
        if rng.random() < 0.1:
            data[rng.randrange(len(data))] = 0x81
        try:
            m = cg.parse(bytes(data))
        except cg.CimgraphError:
            met["refused"] += 1
        else:
            assert cg.parse(cg.dumps(m)) == m
            met["read"] += 1

    for_random_cases(check, 2000, at_least={"refused": 500, "read": 100})


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "m.dag").write_text("old")
    monkeypatch.setattr("os.replace", full)
    with pytest.raises(cg.FileError, match="no space left"):
        write_file(path, "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
