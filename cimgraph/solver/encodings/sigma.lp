% Sigma-separation in F is d-separation in its acyclification: there the members of a loop
% have the same parents from outside it, and are confounded with each other.

#const acyclified = -2.  % numbered as if it were one more DAG

origin(f,U) :- ordinary(U).
in_one_loop(U,V) :- ancestor(f,U,V), ancestor(f,V,U).

edge(acyclified,U,V) :- edge(f,U,W), in_one_loop(W,V), not in_one_loop(U,V).
confounded(acyclified,U,V) :- in_one_loop(U,V), U != V.
