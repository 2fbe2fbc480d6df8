% Of two models with one layout, the smaller has fewer edges in F, and then less selection.

#minimize { 1@3,U,V : edge(f,U,V) }.
#minimize { 1@2,V : selected(V), may_select(V) }.

% Once the condition N has fixed those, each edge goes in as few DAGs as will do. To ask this of
% every F at once would take half as long again.
#program step(s).

#minimize { 1@1,N,D,U,V : fixes(s,N), true(N), edge(D,U,V), dag(D), pair(U,V) }.
