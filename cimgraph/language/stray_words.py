"""Words that became variables, though they were probably written as something else.

Spaces separate statements, so the grammar takes any word for a variable. The sign of a stray one
is its company: it shares a line with an edge or a role, and no semicolon sets it apart.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from cimgraph.language.doubts import Doubt
from cimgraph.language.hints import CONDITION
from cimgraph.language.options import FLAGS, MODEL_OPTIONS, role_meant, usual_name
from cimgraph.language.syntax import (
    Block,
    Chain,
    Conditional,
    Document,
    Group,
    Option,
    Statement,
    chain_of,
    first_word,
    groups_of,
    last_word,
    names_in,
    walk,
)
from cimgraph.language.tokens import Word
from cimgraph.language.writer import spell_name

_ADVICE = {
    "if when unless where while whenever given for only then else otherwise iff": CONDITION,
    "or": "write each edge in a statement of its own, once for each condition",
    "and with plus both": "several variables go in braces, with only spaces between: {A B}",
    "causes cause affects influences to from into implies leads": "an edge is written A -> B",
    "not no": "an edge that is not written is absent",
    "wave waves": "a wave is written wave 1 { A B }",
    "mixture dag": "a block has braces: mixture { dag { ... } dag { ... } }",
    "expect indep ancestor": "claims go in an expect { ... } block after the graph",
    "node nodes edge edges vertices variables arcs var let begin end is are the of in": (
        "variables and edges need no such word, and a comment begins with #"
    ),
}
_ADVICE_FOR = {word: advice for words, advice in _ADVICE.items() for word in words.split()}
# A, X1 or T_2 is no word of a sentence.
_SYMBOL = re.compile(r"[^\W\d_]?[\d_'′]*")


def stray_words(document: Document) -> Iterator[Doubt]:
    """The doubts about a document's names, the most telling first."""
    return _Search(document).doubts()


class _Search:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.statements = list(walk(document.statements))
        self.mentions = Counter(word.text for word in names_in(document.statements))
        self.lone = Counter(word.text for word in map(_lone_name, self.statements) if word)
        self.has_edges = any(map(_is_edge, self.statements))
        self.claimed = {word.text for word in document.claims}

    def doubts(self) -> Iterator[Doubt]:
        # In an end of an edge, in a wave or before options, a list of lone names is the rule.
        lists = [(self.document.statements, False)]
        for statement in self.statements:
            listing = not isinstance(statement, Block)
            lists += [(group.statements, listing) for group in groups_of(statement)]
        phrases = [(phrase, listing) for own, listing in lists for phrase in _phrases(own)]
        for phrase, listing in phrases:
            yield from self._words_of_syntax(phrase, listing)
        for phrase, _ in phrases:
            yield from self._neighbours(phrase)
        yield from self._broken_chains([pair for phrase, _ in phrases for pair in pairwise(phrase)])
        yield from self._loose_brackets()
        yield from self._loose_arrows()
        yield from self._no_edges()
        for phrase, listing in phrases:
            yield from () if listing else self._prose(phrase)

    def _only_here(self, word: Word) -> bool:
        return self.mentions[word.text] == 1 and word.text not in self.claimed

    def _words_of_syntax(self, phrase: list[Statement], listing: bool) -> Iterator[Doubt]:
        """A lone `latent`, `if` or `and`. In capitals, as `OR`, a short one is taken for a name."""
        lone = [_lone_name(statement) for statement in phrase]
        for word in sorted(filter(None, lone), key=lambda word: not role_meant(word.text)):
            if word.kind != "NAME" or (
                word.text.isupper() and len(word.text) < 4 and word.text != "DAG"
            ):
                continue
            advice = _ADVICE_FOR.get(re.sub(r"(?<=^dag)_?\d+$", "", word.text.lower()))
            if not listing and (role := role_meant(word.text)):
                others = (w for w in lone if w and w is not word and not w.is_keyword("is"))
                other = next(others, None)
                advice = f"a role is written {spell_name(other.text) if other else 'X'} [{role}]"
            is_always_lone = self.lone[word.text] == self.mentions[word.text]
            if advice and is_always_lone and word.text not in self.claimed:
                reason = f"'{word.text}' is read as a variable; {advice}"
                yield Doubt(word, f"{reason}. If it is one, put it in quotes")

    def _neighbours(self, phrase: list[Statement]) -> Iterator[Doubt]:
        declared: set[str] = set()
        for left, right in pairwise(phrase):
            start, end = first_word(right), last_word(left)
            if _is_lone(left) and _is_edge(right):
                # `A B A -> B` lists its variables first, as dagitty does.
                if start.text not in declared or start.after or self._only_here(end):
                    yield _beside_an_edge(left, start, "{A B} -> C")
            elif _is_edge(left) and _is_lone(right):
                yield _beside_an_edge(right, end, "A -> {B C}")
            elif _is_lone(left) and (roles := _options(right) & {*MODEL_OPTIONS, "adjusted"}):
                yield Doubt(
                    first_word(left),
                    f"[{min(roles)}] belongs only to what is just before it, and not to "
                    f"{_shown(left)}. Write {{A B}} [{min(roles)}] for several variables, put a "
                    "name of two words in quotes, or end the statement before with ;",
                )
            elif (
                _is_edge(left)
                and isinstance(left, Chain)
                and isinstance(right, Conditional)
                and start.after
            ):
                yield Doubt(
                    right.keyword,
                    "this condition holds only for what follows the comma. For several edges, "
                    "write when T=1 { ... }; otherwise put a ; between them",
                )
            elif _is_unquoted_option(left) and _is_lone(right) and self._only_here(start):
                reason = f"'{start.text}' is read as a variable"
                yield Doubt(start, f"{reason}; an option's text goes in one pair of quotes")
            if not _is_edge(left):
                declared.add(first_word(left).text)

    def _broken_chains(self, pairs: list[tuple[Statement, Statement]]) -> Iterator[Doubt]:
        """`a -> heart rate -> b` is two edges. Symbols, wide gaps and `a->b c->d` mean as much."""
        joints = []
        for left, right in pairs:
            before, after = chain_of(left), chain_of(right)
            if not (before is left and before and before.arrows and not before.options and after):
                continue
            end, start = last_word(before), first_word(after)
            tight = end.gap == 0 and not any(arrow.gap for arrow in after.arrows[:1])
            goes_on = after.arrows or not _options(after) & {*FLAGS, *MODEL_OPTIONS}
            if goes_on and start.gap == 1 and not (tight or start.after or end.text == start.text):
                joints.append((end, start))
        ends = Counter(end.text for end, _ in joints)
        starts = Counter(start.text for _, start in joints)
        for end, start in joints:
            if any(
                _is_wordy(word)
                and word.text not in self.claimed
                and self.mentions[word.text] == times[word.text]
                for word, times in ((end, ends), (start, starts))
            ):
                yield Doubt(
                    start,
                    f"an edge ends at '{end.text}', and a new statement begins at '{start.text}'. "
                    "Put a name of two words in quotes, or a ; between two statements",
                )

    def _loose_brackets(self) -> Iterator[Doubt]:
        for chain in self.statements:
            if not isinstance(chain, Chain):
                continue
            term = chain.terms[-1]
            end = term.close if isinstance(term, Group) else term
            if chain.brackets and chain.brackets[0].line > end.line:
                yield Doubt(
                    chain.brackets[0],
                    f"these options are read as belonging to line {end.line}; write options "
                    "after their variable and on its line, as in L [latent]",
                )
            if isinstance(term, Group) and _is_lone(chain) and any(map(_is_edge, term.statements)):
                yield Doubt(
                    term.brace,
                    "these braces are read as nothing, so their edges are in every DAG; one DAG "
                    "of a mixture is written dag { ... }, inside mixture { ... }",
                )

    def _loose_arrows(self) -> Iterator[Doubt]:
        """A chain may run over several lines, but so do an outline and an unfinished edge."""
        for chain in filter(None, map(chain_of, self.statements)):
            start = first_word(chain)
            if len(chain.arrows) < 2:
                continue
            first, second = chain.arrows[:2]
            if start.line < first.line < second.line:
                yield Doubt(
                    second,
                    "this arrow is read as leaving the variable just before it. Write A -> {B C} "
                    "for several children, or begin a chain on one line: A -> B",
                )
            steps = zip(pairwise(chain.arrows), pairwise(chain.terms[1:]), strict=True)
            for (arrow, onward), terms in steps:
                head, last = (t.brace if isinstance(t, Group) else t for t in terms)
                if arrow.line < head.line == onward.line == last.line and (
                    head.column <= start.column
                ):
                    yield Doubt(
                        arrow,
                        "this arrow is read as leading into the next line; finish the edge, or "
                        "indent that line if the chain goes on there",
                    )

    def _no_edges(self) -> Iterator[Doubt]:
        lone = [word for word in map(_lone_name, self.document.statements) if word]
        if self.has_edges or len(lone) < max(len(self.document.statements), 2):
            return
        repeated = len({word.text for word in lone}) < len(lone)
        if repeated or not (self.document.header or self.claimed):
            yield Doubt(
                lone[0],
                "this is read as a list of variables with no edge; an edge is written A -> B. "
                "For no edges, name each variable once, inside dag { ... }",
            )

    def _prose(self, phrase: list[Statement]) -> Iterator[Doubt]:
        if len(phrase) > 1 and self.has_edges:
            for word in filter(None, map(_lone_name, phrase)):
                if _is_wordy(word) and self._only_here(word):
                    yield Doubt(
                        word,
                        f"'{word.text}' is read as a variable with no edges. A comment begins "
                        "with #, and a name of two words goes in quotes; if it is a variable, "
                        "give it a line of its own",
                    )


def _phrases(statements: Sequence[Statement]) -> Iterator[list[Statement]]:
    """The runs of statements with no line end or semicolon between them.

    A comma carries a run over a line end, unless the writer ends whole statements with commas.
    """
    commas_end = any(
        first_word(right).after == "," and not (_is_lone(left) or _is_lone(right))
        for left, right in pairwise(statements)
    )
    phrase: list[Statement] = []
    for statement in statements:
        start = first_word(statement)
        goes_on = start.after == "," and not commas_end
        if (
            phrase
            and not goes_on
            and (start.after == ";" or start.line > last_word(phrase[-1]).line)
        ):
            yield phrase
            phrase = []
        phrase.append(statement)
    yield phrase


def _beside_an_edge(lone: Statement, neighbour: Word, several: str) -> Doubt:
    word = first_word(lone)
    if advice := _ADVICE_FOR.get(word.text):
        return Doubt(word, f"'{word.text}' is read as a variable, beside an edge; {advice}")
    left, right = sorted((word, neighbour), key=lambda w: (w.line, w.column))
    joined = spell_name(f"{left.text} {right.text}")
    two_words = left.kind == right.kind == "NAME" and not right.after
    return Doubt(
        word,
        f"{_shown(lone)} stands alone, and is no part of the edge beside it. Write {several} for "
        f"several variables, {f'{joined} for one name, ' if two_words else ''}or a ; between "
        "two statements",
    )


def _shown(lone: Statement) -> str:
    word = _lone_name(lone)
    return f"'{word.text}'" if word else "the group in braces"


def _is_wordy(word: Word) -> bool:
    return word.kind == "NAME" and not _SYMBOL.fullmatch(word.text)


def _is_edge(statement: Statement) -> bool:
    return isinstance(statement, Conditional) or (
        isinstance(statement, Chain) and bool(statement.arrows)
    )


def _is_lone(statement: Statement) -> bool:
    return isinstance(statement, Chain) and not (statement.arrows or statement.options)


def _is_unquoted_option(statement: Statement) -> bool:
    is_option = isinstance(statement, Option) and not statement.key.is_keyword("mixing")
    return is_option and last_word(statement).kind == "NAME"


def _lone_name(statement: Statement) -> Word | None:
    word = first_word(statement)
    return word if _is_lone(statement) and word.kind != "OPEN" else None


def _options(statement: Statement) -> set[str]:
    """The options that a statement gives to variables."""
    own: Sequence[Option] = ()
    if isinstance(statement, Chain) and not statement.arrows:
        own = statement.options
    return {usual_name(option.key.text) for option in own}
