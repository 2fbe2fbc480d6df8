% Claims, as clauses over numbered conditions. Each step s adds some of both.

#program step(s).

true(N) :- is_connected(s,N,W,V), reached(W,V).
true(N) :- is_ancestor(s,N,C,U,V), ancestor(C,U,V).
true(N) :- is_tail(s,N,U,V), ancestor(f,V,U).
true(N) :- is_tail(s,N,_,V), ancestor(f,V,S), selected(S).
true(N) :- is_edge(s,N,D,U,V), edge(D,U,V).
true(N) :- is_numbered_edge(s,N,K,U,V), numbered(K,D), edge(D,U,V).
true(N) :- is_selected(s,N,V), selected(V).

% The solver may assert any other condition, and must then meet the clauses that it implies.
{ true(N) } :- is_asserted(s,N).
#show asserted(N) : is_asserted(s,N), true(N).

% Some condition of each clause is as the clause wants it.
:- clause(s,C), not true(N) : wants(C,N,1); true(N) : wants(C,N,0).
