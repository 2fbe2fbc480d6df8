"""A file is read as its writer meant, or the writer is told: the line, the cause, what to write."""

import re
import warnings

import pytest

import cimgraph as cg
from cimgraph.examples import example_text
from tests.support import for_random_cases, random_mixture


def told(text):
    """The model if there is one, and the errors and warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return cg.parse(text), [warning.message for warning in caught]
        except cg.CimgraphError as error:
            return None, [error]


def in_a_mixture(line):
    return f'mixture {{ T [mixing]; U [mixing, values="a,b,c"]\n{line}\n}}'


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("A -> B if T=1\nB -> C if T=0", "when T=1 { A -> B } when T=0 { B -> C }"),
        ("A -> B when T==1  B -> C | T=0", "when T=1 { A -> B } when T=0 { B -> C }"),
        ("A -> {B C} -> D IF T=1 and U=a, E -> F", "when T=1, U=a { A -> {B C} -> D } E -> F"),
        ("A -> B when T=1 { C -> D }", "A -> B; when T=1 { C -> D }"),
        ("A -> B if T=1\n{C D} -> E", "when T=1 { A -> B }; {C D} -> E"),
        ("when T!=1 { A -> B }", "when T=0 { A -> B }"),
        ("A -> B if U≠a", "when U=b { A -> B } when U=c { A -> B }"),
        ("when U!=a, U!=c { A -> B }", "when U=b { A -> B }"),
        ("dag G1 [T!=0, U=a] { A -> B }", "dag [T=1, U=a] { A -> B }"),
        ("X' -> X’’ ---> Crohn's", '"X\'" -> "X\'\'" -> "Crohn\'s"'),
        ("if -> when -> and; A -> if", '"if" -> "when" -> "and"; A -> "if"'),
    ],
)
def test_spellings_with_one_meaning(line, meant):
    assert told(in_a_mixture(line)) == (cg.parse(in_a_mixture(meant)), [])


@pytest.mark.parametrize(
    "text", ["strict dag { A -> B }", "dag G1 { A -> B }", "\n```dag\ndag { A -> B }\n```\n"]
)
def test_headers_and_fences(text):
    assert told(text) == (cg.parse("A -> B"), [])


CONDITIONS = """A -> B : T=1 ¦ T=1: A -> B ¦ A -> B (T=1) ¦ A -> B if T ¦ A -> B if T>0
    A -> B if not T=1 ¦ A -> B unless T=1 ¦ A -> B, if T=1 ¦ A -> B T=1 ¦ if T=1 then A -> B ¦ T=1
    when (T=1) { A -> B } ¦ A -> B [T=1] ¦ A -> B [t=1] ¦ A -> B [T!=1] ¦ A -> B [when="T=1"]
    A -> B [label="T=1"] ¦ A -> B [dag=0] ¦ A -[T=1]-> B ¦ B [T=1] ¦ A -> B [sex=1]
    A -> B [season=winter] ¦ A -> B [label="only when T is 1"] ¦ A -> B if T is 1
    A -> B [label="men only"] ¦ A -> B [label="(if treated)"] ¦ A -> B [label="only in winter"]
    A -> B [label=c] ¦ A -> B [label="in c"]"""
ADVICE = {
    "A -> B if T=1": CONDITIONS,
    "when T=1 { ... }": "A -> B, C -> D if T=1",
    "[latent]": """latent L ¦ L is hidden ¦ L (latent) -> A ¦ latent: L ¦ Latents ¦ (L) -> A
        L [type=latent] ¦ L [measured=no] ¦ L [observed=no] ¦ L1, L2 [latent] ¦ hidden="L"
        heart rate [latent] ¦ L [latent] -> A ¦ latent(L) ¦ L [label="unobserved"]
        L [style=dashed]""",
    "[selected]": "selection S ¦ S [conditioned] ¦ S [role=selection]",
    "[wave=1]": "X [time=1] ¦ X [tier=2]",
    "{A B}": "A, B -> C ¦ A B -> C ¦ A and B -> C ¦ C -> {A and B} ¦ A+B -> C ¦ (A, B) -> C",
    "{B C}": "A -> B, C ¦ A -> B C",
    "quotes": "diet -> blood pressure -> stroke ¦ X[t] -> Y ¦ X(t-1) -> Y ¦ 'A' -> B ¦ `a b` -> c",
    '"blood pressure"': "blood pressure -> stroke ¦ diet -> blood pressure",
    '"IL-6"': "IL-6->y",
    "X_1": r"X_{1} -> X_{2} ¦ A \to B ¦ $A$ -> $B$",
    "->": "A causes B ¦ A => B ¦ A=>B ¦ A - B ¦ A ~> B ¦ A ⇢ B ¦ A *-> B ¦ y = x ¦ y ~ x + z"
    " ¦ pa(C) = {A, B} ¦ A 🡪 B ¦ A ──> B",
    "remove": "1. A -> B ¦ 1) A -> B ¦ - A -> B",
    "comment": "% note ¦ /* note */ ¦ This is my model ¦ A -> B; sleep study",
    "expect {": "A _||_ B ¦ A indep B",
    "write out": "X1 -> ... -> X5",
    "spell them alike": """Smoking -> C; smoking -> D ¦ A -> В; B -> C ¦ A -> BMI; bmi -> C
        A -> X2; X_2 -> C ¦ A -> X2; X₂ -> C ¦ l [latent]; L -> A ¦ gene [latent]; gnee -> A
        A -> B; b -> C ¦ T -> A; t -> B""",
    "full stop": "A -> B. ; B -> C",
    "X [exposure]": "A -> B [exposure]",
    '"item#1"': "A -> item#1",
    "a block has braces": "dag 0; A -> B; dag 1; B -> C ¦ dag1; A -> B ¦ DAG 1; A -> B",
    "two words": "age -> drug A -> death; age -> drug B -> death",
    "wave 1 { A B }": 'waves="A;B"',
    "dag { ... }": "A -> B; {B -> C}",
    "the roles are": "L [confounder]",
}


@pytest.mark.parametrize(
    ("line", "advice"),
    [(line.strip(), advice) for advice, own in ADVICE.items() for line in re.split("[¦\n]", own)],
)
def test_slips_are_told_with_their_line_and_what_to_write(line, advice):
    _, (message,) = told(in_a_mixture(line))
    assert message.line == 2 and advice in message.reason
    assert ("part of a name" in message.reason) == (advice == '"IL-6"')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph TD\n A --> B", "line 1: .*Mermaid"),
        ("%% note\nflowchart LR\n A[Age] --> B(Weight)", "line 2: .*Mermaid"),
        ("@startuml\nA --> B\n@enduml", "PlantUML"),
        ("\\begin{tikzpicture}\n\\draw[->] (a) -- (b);\n\\end{tikzpicture}", "TikZ"),
        ("dag {\n A B\n B C\n}", "line 2, .*no edge"),
        ("A B", "no edge"),
        ("a -> b\nB -> c", "line 2, .*'b' and 'B' are read as two"),
        ("L1,\nL2 [latent]\nL2 -> A", "line 1, .*not to 'L1'"),
        ("A -> B,\nC", "line 2, .*'C' stands alone"),
        ("A\n  -> B\n  -> C", "line 3, .*several children"),
        ("C ->\nD -> E", "line 1, .*finish the edge"),
        ("A→B、B→C", "set apart by ;"),
        ("latent { L }", "a role as L .latent"),
        ("[blood pressure] -> [stroke]", "options follow their variable"),
        ("dag { A -> B; C; D } expect { A _||_ B given C and D }", "written with commas"),
        (r"dagitty('dag {\n\n A -> -> B }')", "line 3, .*expected a name"),
        ("dag { title=my model; A -> B }", "one pair of quotes"),
        ("dag {\n A -> B\n C\n [latent] L\n}", "line 4, .*belonging to line 3"),
        ("dag { G1 { A -> B }; G2 { B -> C } }", "inside mixture"),
        ("dag { A -> B if T=1 }", "inside mixture"),
        (in_a_mixture("A -> B if T=1 else B -> A"), "cycle.*On line 2, 'else'"),
        (in_a_mixture("A if T=1"), "follows an edge"),
        (in_a_mixture("when T!=0, T!=1 { }"), "no value left"),
        (in_a_mixture("dag [U!=a] { }"), "one value of U"),
    ],
)
def test_other_messages(text, message):
    assert re.search(message, str(told(text)[1][0]))


def test_faults_of_the_whole_model_have_a_line():
    assert told("dag {\n A -> B\n A <- B\n C -> D }")[1][0].line == 3
    assert told("mixture {\n wave 1 { A }\n A -> B }")[1][0].line == 3


def test_a_documented_reading_is_kept():
    assert told("dag { A, B -> C }")[0] == cg.parse("dag { A; B -> C }")


def test_warnings_stop_after_twenty_lines():
    _, messages = told("".join(f"A{i}, B -> C\n" for i in range(50)))
    assert len(messages) == 21 and "30 in all" in messages[-1].reason


QUIET = [
    "dag { A -> B; C }",
    "dag { A -> B C -> D }",
    "dag { A B C A -> B B -> C }",
    "dag { age sex }",
    "dag { X -> Y; x -> y }",
    'dag { A -> B; "b" -> C }',
    'mixture { T [mixing]  A -> B [label="1"]  B -> C [label="only weak", comment="men only"] }',
    "dag {\n A,\n B,\n L [latent],\n A -> B,\n L -> B\n}",
    "dag {\n A -> B\n   -> C\n   -> D\n E ->\n   F -> G\n}",
    "dag { x -> X  X1_1 -> X11  A -> B [beta=1, lag=1, evidence=weak] } #note",
    "dag { L [latent, style=dashed]  L -> A }",
    "dag { e [e] exposure [exposure] unit [unit=kg] }",
    "dag{ smoking->cancer age->cancer }",
    "dag { smoking -> tar tar -> cancer  age -> cancer }",
    'dag { bb="0,0,1,1" x [exposure] y [outcome] x -> y [beta=.3] OR -> x  X -> {OR IF} }',
    'dag { rankdir=LR; latent -> hidden  hidden [unit=kg, latent=0, label="latent class"] }',
    'mixture { T [mixing]  when T=1 { A -> B [label="T=1"] } }',
    'mixture { pos [mixing]  A -> B [pos="1,2"] }',
    'dag {\n "if"\n A -> B\n}',
]


@pytest.mark.parametrize("text", [*QUIET, *map(example_text, cg.example_names())])
def test_ordinary_files_are_quiet(text):
    assert told(text)[1] == []


def test_dagittys_own_files_are_quiet(outside_data):
    texts = [path.read_text() for path in (outside_data / "dagitty").glob("*.dagitty")]
    assert texts and not any(told(text)[1] for text in texts)


WORDS = ["if", "and", "or", "latent", "hidden", "mixing", "selection", "when", "wave", "dag"]
WORDS += ["Latent", "not", "is", "1.", "...", "given", "o"]


def test_what_dumps_writes_is_quiet_whatever_the_names():
    def check(rng, met):
        text = cg.dumps(random_mixture(rng))
        names = dict(zip("ABCDEFGHIJKL", rng.sample(WORDS, 12), strict=True))
        m, _ = told(re.sub(r"\b[A-L]\b", lambda found: f'"{names[found[0]]}"', text))
        assert told(f"# saved\n{cg.dumps(m)}") == (m, [])
        met["lone"] += bool(set(m.variables) - {v for edge in m.edges for v in edge})

    for_random_cases(check, 100, at_least={"lone": 20})


WRITTEN = """mixture { bb="0,0,1,1"
  T [mixing, values="a,b"]  U [mixing]  {L M} [latent]; K [latent=0]  S [s]
  L -> age -> B <- M  {B C} -> S -> {D E} -> K [label="x"]
  C <-> D  age -> D if T=a, U!=0
  when T=b { D -> age2 -> E }
}"""
TOKEN = re.compile(r'#.*|"[^"]*"|<?->|<-|!=|[\w.]+|\S')


def facts(m, without):
    """The edges of each DAG, the roles and the waves, leaving out one variable."""
    roles = map(zip, (m.observed, m.latent, m.selection, m.mixing))
    return [[x for x in part if without not in x] for part in (*m.dags, *roles, m.waves.items())]


def insert_everywhere(text, word, met):
    """Only as one more member of a list in braces can the word get an edge or a role unremarked."""
    graph = text.partition("expect {")[0]
    before, messages = told(graph)
    assert not messages
    for token in TOKEN.finditer(graph):
        for at in {token.start(), token.end()}:
            left, right = graph[:at].rstrip(" "), graph[at:].lstrip(" ")
            m, messages = told(f"{left} {word} {right}")
            met["told" if messages else "harmless"] += 1
            if not messages:
                assert facts(m, word) == facts(before, word), f"{left} {word} {right}"
                listed = re.search(r"\{[\w\s]*\Z", left) and re.match(r"[\w\s]*\}", right)
                assert listed or word not in {*m.latent, *m.selection, *m.mixing, *sum(m.edges, ())}


@pytest.mark.parametrize("word", ["stray", "if", "latent", "and"])
def test_a_stray_word_never_changes_a_written_file_silently(word):
    met = {"told": 0, "harmless": 0}
    # Inside brackets, latent is no stray word.
    for text in (WRITTEN, example_text("feedback-loop")) if word != "latent" else ("a -> b <- c",):
        insert_everywhere(text, word, met)
    assert met["told"] > met["harmless"]


def test_a_stray_word_never_changes_a_random_file_silently():
    def check(rng, met):
        word = rng.choice(["stray", "then", "if", "when", "wave", "dag", "of", "Größe"])
        insert_everywhere(cg.dumps(random_mixture(rng, 4)), word, met)

    for_random_cases(check, 12, at_least={"told": 500, "harmless": 50})
