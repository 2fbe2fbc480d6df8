% Every mixture of one layout that meets the premises. Variables and DAGs are numbers.
%
% ordinary(V). mixing(T). dag(D).    differ(D,E,T): the contexts of D and E differ in T alone.
% kept(D,U,V): an edge that must be there.    apart(U,V): no edge may join them.
% wave(V,N). selected(V).    may_select(V): an added variable, latent unless it is selected.
% origin(C,U): the descendants of U are wanted, in the DAG C or in F.

#const f = -1.  % F, numbered as if it were one more DAG

pair(U,V) :- ordinary(U), ordinary(V), U != V, not apart(U,V).

{ edge(D,U,V) } :- dag(D), pair(U,V).
#edge ((D,U),(D,V)) : edge(D,U,V), dag(D), pair(U,V).  % each DAG is acyclic

% A mixing variable has no parents, and its edges hold in every DAG.
{ switches(T,V) } :- mixing(T), ordinary(V), not apart(T,V).
edge(D,T,V) :- switches(T,V), dag(D).

:- kept(D,U,V), not edge(D,U,V).
edge(f,U,V) :- edge(D,U,V), dag(D).

{ selected(V) } :- may_select(V).

% U <-> V is a latent common cause that needs no number of its own.
{ confounded(D,U,V) } :- dag(D), pair(U,V), U < V, confounders(N), N > 0.
confounded(D,V,U) :- confounded(D,U,V).
:- confounders(N), #count { U,V : confounded(_,U,V), U < V } > N.

% Premise 1. Premise 2 holds because there is a DAG for each context.
:- edge(D,U,V), differ(D,E,T), not edge(E,U,V), not switches(T,V).
:- confounded(D,U,V), differ(D,E,T), not confounded(E,U,V), not switches(T,V).

ancestor(C,U,U) :- origin(C,U).
ancestor(C,U,W) :- ancestor(C,U,V), edge(C,V,W).

% This follows from acyclicity, but the solver would find that out path by path.
acyclic(D) :- dag(D).
acyclic(f) :- not dag(1).
acyclic(f) :- cycles(0).
:- ancestor(C,U,V), ancestor(C,V,U), acyclic(C), U < V.
:- ancestor(C,U,V), edge(C,V,U), acyclic(C).

% Premise 3.
origin(f,U) :- wave(U,M), wave(_,N), M > N.
:- ancestor(f,U,V), wave(U,M), wave(V,N), M > N.

% The scope may demand a feedback loop, or forbid one.
origin(f,U) :- cycles(1), ordinary(U).
:- cycles(1), #count { U : ancestor(f,U,V), edge(f,V,U) } = 0.
#edge ((f,U),(f,V)) : edge(f,U,V), cycles(0).

% Where claims name DAGs by number, the solver decides which context is written as DAG K.
1 { numbered(K,D) : may_number(K,D) } 1 :- may_number(K,_).
:- dag(D), #count { K : numbered(K,D) } > 1.

#show.
#show edge(D,U,V) : edge(D,U,V), dag(D).
#show confounded(D,U,V) : confounded(D,U,V), dag(D), U < V.
#show selected/1.
#show numbered/2.
