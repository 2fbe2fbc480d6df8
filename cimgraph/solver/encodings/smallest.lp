% Of two models with one layout, the smaller has fewer edges in F, and then less selection.

#minimize { 1@2,U,V : edge(f,U,V) }.
#minimize { 1@1,V : selected(V), may_select(V) }.
