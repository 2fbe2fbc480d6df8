% Bayes ball. Each step s adds walks, and leaves the earlier ones as they are.
%
% walk(s,W,G): W rolls on the graph G.    source(W,V). given(W,V).
% in_oracle(W): the selection variables are given too.
% optional(W,V): the solver decides whether V is given; if proper(W), not all of them are.
% copy(G,D,K): G holds the DAG D, and shares its mixing variables with the others of group K.

#program step(s).

given(W,V) :- walk(s,W,_), in_oracle(W), selected(V).
{ given(W,V) } :- walk(s,W,_), optional(W,V).
:- walk(s,W,_), proper(W), given(W,V) : optional(W,V).

% At V in the DAG D, the ball `climbs` on to the parents, or `falls` on to the children.
climbs(s,W,V,D) :- walk(s,W,G), source(W,V), copy(G,D,_).

% It passes a variable that is not given, unless that is a collider,
climbs(s,W,U,D) :- climbs(s,W,V,D), edge(D,U,V), not given(W,U).
falls(s,W,V,D) :- climbs(s,W,V,D), not given(W,V).
falls(s,W,V,D) :- falls(s,W,U,D), edge(D,U,V), not given(W,V).
falls(s,W,V,D) :- climbs(s,W,U,D), confounded(D,U,V), not given(W,V).

% it bounces off a collider that is given,
climbs(s,W,V,D) :- falls(s,W,U,D), edge(D,U,V), given(W,V).
climbs(s,W,V,D) :- climbs(s,W,U,D), confounded(D,U,V), given(W,V).

% and at a mixing variable it may change DAG.
crosses(s,W,T,K) :- climbs(s,W,T,D), mixing(T), walk(s,W,G), copy(G,D,K).
falls(s,W,T,D) :- crosses(s,W,T,K), walk(s,W,G), copy(G,D,K).

reached(W,V) :- falls(s,W,V,_).
