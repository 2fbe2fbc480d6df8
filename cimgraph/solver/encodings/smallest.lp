% Of two models with one layout, the smaller has fewer edges in F.
#minimize { 1@3,U,V : edge(f,U,V) }.

% A tie goes to less selection, and then to edges that are in fewer DAGs.
#minimize { 1@2,V : selected(V), may_select(V) }.
#minimize { 1@1,D,U,V : edge(D,U,V), dag(D), pair(U,V) }.
