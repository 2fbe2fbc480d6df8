% Of the models that are renamings of each other, those that come first in one fixed order.
%
% swap(S,I,D,U,V,E,X,Y): the I-th edge that the renaming S moves is U -> V in D, and it changes
% places with X -> Y in E. At the first such edge on which they differ, the model must have it.

tied(S,0) :- swap(S,0,_,_,_,_,_,_).
:- tied(S,I), swap(S,I,D,U,V,E,X,Y), not edge(D,U,V), edge(E,X,Y).
tied(S,I+1) :- tied(S,I), swap(S,I,D,U,V,E,X,Y), not edge(D,U,V).
tied(S,I+1) :- tied(S,I), swap(S,I,D,U,V,E,X,Y), edge(E,X,Y).
